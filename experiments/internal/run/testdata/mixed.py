"""A protocol of each kind, for the random mixtures."""

import driftsim


class Flood(driftsim.Protocol):
    def on_created(self, message):
        self.broadcast("data", size=100, about=message, message=message)

    async def on_message(self, message):
        self.arrived(message.body["message"], message.hops)
        self.relay(self.random.uniform(0, 0.01), enough=2)
        await self.sleep(0.0002)
        self.observe("neighbours", len(self.neighbours))


class Greedy(driftsim.Policy):
    def on_obtained(self, event):
        self.keep(event.item, worth=lambda item: -item)
        if self.random.random() < 0.3:
            self.fetch((event.item + 1) % self.item_count)

    def on_overheard(self, event):
        self.keep(event.item)


class Halving(driftsim.Router):
    offer_depends_on = ("tickets",)

    def tickets(self, copy):
        return 4

    def offer(self, copy, to):
        return copy.tickets > 1

    def split(self, copy, to):
        return copy.tickets - copy.tickets // 2, copy.tickets // 2

    def evict(self, incoming):
        return max(self.copies, key=lambda copy: copy.hops, default=None)


class Dice(driftsim.Rule):
    def successors(self, load):
        return self.random.randrange(3)
