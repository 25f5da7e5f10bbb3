"""The shortest protocol: every node broadcasts once a period, and counts what it hears."""

import driftsim


class Ping(driftsim.Protocol):
    """broadcasts once a period, and counts what it hears"""

    period: driftsim.Seconds = driftsim.key(1.0, "time between two pings", range="1ms..")

    def on_start(self) -> None:
        self.set_timer("tick", self.random.uniform(0, self.period))

    def on_timer(self, name: str) -> None:
        self.broadcast("ping", sent=self.now)
        self.set_timer("tick", self.period)

    def on_message(self, message: driftsim.Message) -> None:
        self.count("heard")
        self.observe("delay", self.now - message.body["sent"])
