"""The twin of gossip in twin_test.go."""

import driftsim


class Gossip(driftsim.Protocol):
    def on_start(self):
        self.rounds = self.saved or 0
        self.best = self.id
        self.set_timer("tick", (self.id + 1) / 100)

    def on_link_up(self, neighbour):
        self.send(neighbour, "hello", size=3000, best=self.best)

    def on_send_failed(self, message):
        self.count("failed")

    def on_message(self, message):
        self.best = max(self.best, message.body["best"])
        self.observe("neighbours", len(self.neighbours))
        if message.kind == "news" and message.hops < 2:
            self.relay(self.id * 100e-6, enough=2)
        self.set_timer("quiet", 400e-6)
        self.show("informed", label=self.best)

    def on_timer(self, name):
        if name == "quiet":
            self.observe("best", self.best)
            return
        self.rounds += 1
        self.save(self.rounds)
        self.observe("rounds", self.rounds)
        self.broadcast("news", size=64, best=self.best)
        self.set_timer("tick", 2)
