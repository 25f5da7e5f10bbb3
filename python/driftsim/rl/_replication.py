"""The paper's decision as an environment: a holder drops its copy, hands it over or replicates it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import gymnasium
import numpy

from .._client import PathLike
from .._keys import Settings, key
from .._node import CELLULAR, observer
from .._rule import Load, Rule

if TYPE_CHECKING:
    from ._pettingzoo import AgentsEnv

REPLICATION_SCENARIO: Settings = {
    "network.nodes": 40,
    "warmup": 0,
    "duration": "1h",
    "channel.model": "ideal",
    "content.items": 1,
    "protocol.budget": "5MB",
}

# A load beyond this many budgets, or a node with more neighbours than this, looks like the greatest.
_MOST_LOAD, _MOST_NEIGHBOURS = 4, 50


class ReplicationAgent(Rule):
    """asks an agent whether to drop, hand over or replicate each copy"""

    hops_per_mb: float = key(1.0, "hops that a megabyte of a holder's budget counts as, for one storage time", range="0..")
    cellular_cost: float = key(10.0, "hops that an answer over the cellular link, or none, counts as", range="0..")

    @observer
    def on_answered(self, server: int | None, hops: int) -> None:
        self.reward(-(self.cellular_cost if server in (CELLULAR, None) else hops))

    async def successors(self, load: Load) -> int:
        self.reward(-self.hops_per_mb * load.budget / 1e6)
        observation = (
            min(load.load / load.budget / _MOST_LOAD, 1),
            load.served / load.served_in_all if load.served_in_all else 0,
            load.copies / self.item_count,
            min(len(self.neighbours) / _MOST_NEIGHBOURS, 1),
        )
        action: int = await self.choose(numpy.array(observation, numpy.float32))
        return action


def replication_env(scenario: PathLike | None = None, set: Settings | None = None, *, team: bool = True) -> AgentsEnv:
    """Makes the environment on a scenario file, or on a small network. `set` changes keys of either."""
    from ._pettingzoo import AgentsEnv

    settings = {**(REPLICATION_SCENARIO if scenario is None else {}), **(set or {})}
    spaces = gymnasium.spaces.Box(0, 1, (4,)), gymnasium.spaces.Discrete(3)
    return AgentsEnv(ReplicationAgent, *spaces, scenario, settings, team=team)
