"""A caching policy: a node keeps the items that its own user asks for most."""

from collections import Counter

import driftsim


class Favourites(driftsim.Policy):
    """keeps what its own user has asked for most often"""

    defaults = {
        "network.nodes": 50,
        "duration": "10m",
        "content": {"items": 100, "size": "10kB", "zipf": 0.8, "total_rate": 0.05},
        "storage.capacity": "100kB",
    }

    def __init__(self) -> None:
        self.asked: Counter[int] = Counter()

    @driftsim.observer
    def on_hit(self, event: driftsim.CacheEvent) -> None:
        if event.requester == self.id:
            self.asked[event.item] += 1

    def on_obtained(self, event: driftsim.CacheEvent) -> None:
        self.asked[event.item] += 1
        self.keep(event.item, worth=lambda item: self.asked[item])
