"""Node 0 keeps a lock, which the other nodes take in turn."""

import driftsim

SERVER = 0


class Lock(driftsim.Protocol):
    """a lock that one node keeps for the others"""

    def on_start(self) -> None:
        if self.id == SERVER:
            self.holder: list[int] | None = None
            self.show("server")
        else:
            self.ticket: int = self.saved or 0
            self.rest()

    def on_message(self, message: driftsim.Message) -> None:
        ticket = message.body["ticket"]
        if self.id == SERVER:
            self.serve(message.kind, [message.sender, ticket])
        elif ticket != self.ticket:
            self.send(SERVER, "release", ticket=ticket)
        elif self.state == "waiting":
            self.enter("inside")
            self.cancel_timer("ask")
            self.set_timer("leave", 2)

    def serve(self, kind: str, client: list[int]) -> None:
        if kind == "release" and client == self.holder:
            self.holder = None
        if kind == "request":
            self.holder = self.holder or client
            # A holder that has left the lock answers with a release.
            node, ticket = self.holder
            self.send(node, "grant", ticket=ticket)

    def on_timer(self, name: str) -> None:
        if name == "ask":
            self.enter("waiting")
            self.send(SERVER, "request", ticket=self.ticket)
            self.set_timer("ask", self.random.uniform(0.5, 1))
        else:
            self.send(SERVER, "release", ticket=self.ticket)
            self.rest()

    def rest(self) -> None:
        # A ticket is used once, so a late grant does no harm.
        self.ticket += 1
        self.save(self.ticket)
        self.enter("resting")
        self.set_timer("ask", self.random.uniform(1, 3))

    def enter(self, state: str) -> None:
        self.state = state
        self.show(state)
        self.expose(state=state)

    @driftsim.invariant("at most one node has the lock")
    def exclusive(self, states: dict[int, dict[str, str]]) -> driftsim.Violation | None:
        inside = [node for node in states if states[node]["state"] == "inside"]
        if len(inside) > 1:
            return driftsim.Violation("both are inside", inside)
        return None
