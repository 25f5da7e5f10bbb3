"""driftsim/Cache-v0: whether a node keeps each item that reaches it, and what it evicts."""

from __future__ import annotations

from collections import Counter

import gymnasium
import numpy

from .._client import PathLike
from .._keys import Settings, key
from .._node import CELLULAR, observer
from .._policy import CacheEvent, Policy
from ._gymnasium import Env

CACHE_SCENARIO: Settings = {
    "network.nodes": 30,
    "network.density": 200,
    "warmup": 0,
    "duration": "10m",
    "channel.model": "ideal",
    "content.items": 50,
    "content.size": "10kB",
    "content.zipf": 0.9,
    "content.total_rate": 0.1,
    "storage.capacity": "50kB",
}


class CacheAgent(Policy):
    """asks an agent whether to keep each item that it obtains or forwards"""

    PASS, KEEP, KEEP_IF_POPULAR = range(3)

    cellular_cost: float = key(10.0, "hops that an answer over the cellular link counts as", range="0..")

    def __init__(self) -> None:
        # requests counts what this node has seen asked for: by its user, of its copies, or through it.
        self.requests: Counter[int] = Counter()
        self.most = 1

    @observer
    def on_hit(self, event: CacheEvent) -> None:
        self._note(event.item)

    @observer
    def on_missed(self, event: CacheEvent) -> None:
        self._note(event.item)

    def _note(self, item: int) -> None:
        self.requests[item] += 1
        self.most = max(self.most, self.requests[item])

    async def on_obtained(self, event: CacheEvent) -> None:
        self.reward(-(self.cellular_cost if event.server == CELLULAR else event.hops))
        await self._consider(event)

    async def on_passing(self, event: CacheEvent) -> None:
        self._note(event.item)
        await self._consider(event)

    async def _consider(self, event: CacheEvent) -> None:
        requests = self.requests
        rarest = min((requests[item] for item in self.items), default=0)
        own = event.requester == self.id
        observation = (requests[event.item] / self.most, rarest / self.most, event.fits, own, min(event.hops / 10, 1))
        action = await self.choose(numpy.array(observation, numpy.float32))
        if action == self.KEEP:
            self.keep(event.item)
        elif action == self.KEEP_IF_POPULAR:
            self.keep(event.item, worth=requests.__getitem__)
        elif action != self.PASS:
            raise ValueError(f"the action is 0, 1 or 2, not {action!r}")


def cache_env(scenario: PathLike | None = None, set: Settings | None = None, render_mode: None = None) -> Env:
    """Makes the environment on a scenario file, or on a small network. `set` changes keys of either."""
    settings = {**(CACHE_SCENARIO if scenario is None else {}), **(set or {})}
    return Env(CacheAgent, gymnasium.spaces.Box(0, 1, (5,)), gymnasium.spaces.Discrete(3), scenario, settings)
