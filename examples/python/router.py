"""A router for delay-tolerant networks: a single copy moves toward whoever met its addressee last."""

import driftsim


class Fresh(driftsim.Router):
    """hands a message to a neighbour that has met its addressee more recently"""

    defaults = {"network.nodes": 30, "network.density": 60, "mobility.speed": 5, "duration": "20m"}
    offer_depends_on = ("destination",)

    def on_start(self) -> None:
        self.met: dict[int, float] = {}
        self.set_summary(self.met)

    def on_meet(self, neighbour: driftsim.Neighbour) -> None:
        self.met[neighbour.id] = self.now
        self.set_summary(self.met, size=8 * len(self.met))

    def offer(self, copy: driftsim.Copy, to: driftsim.Neighbour) -> bool:
        destination = copy.message.destination
        theirs: float = to.summary.get(destination, -1)
        return theirs > self.met.get(destination, -1)

    def split(self, copy: driftsim.Copy, to: driftsim.Neighbour) -> tuple[int, int]:
        return 0, 1
