"""A Gymnasium environment in which one agent makes the choices of all nodes."""

from __future__ import annotations

import copy

import gymnasium

from .._bodies import Fields, Value
from .._client import PathLike
from .._keys import Settings
from .._node import Node
from .._results import Result
from ._episodes import Episodes

LARGEST_SEED = 2**31


class Env(gymnasium.Env[Value, Value]):
    """Each `await self.choose(observation)` of a node is a step, and each run an episode.

    A step's reward is the sum of what all nodes gave to `self.reward` until the next choice. The end of the run
    truncates the episode, and its info then has the run's "result".
    """

    def __init__(
        self,
        agent: type[Node],
        observation_space: gymnasium.Space[Value],
        action_space: gymnasium.Space[Value],
        scenario: PathLike | None = None,
        set: Settings | None = None,
    ) -> None:
        self.observation_space, self.action_space = observation_space, action_space
        self._episodes = Episodes(agent, scenario, set)
        self._observation: Value = None

    @property
    def result(self) -> Result | None:
        """That of the episode, once it has ended."""
        return self._episodes.result

    def reset(self, *, seed: int | None = None, options: Fields | None = None) -> tuple[Value, Fields]:
        """Begins the run of a seed. options={"set": {...}} changes keys for this episode."""
        super().reset(seed=seed)
        if seed is None:
            seed = int(self.np_random.integers(LARGEST_SEED))
        choice = self._episodes.begin(seed, (options or {}).get("set"))
        self._observation = choice.observation
        return choice.observation, {"node": choice.node, "time": choice.now}

    def step(self, action: Value) -> tuple[Value, float, bool, bool, Fields]:
        choice = self._episodes.answer(action)
        reward = float(sum(self._episodes.take_rewards().values()))
        if choice is None:
            return copy.deepcopy(self._observation), reward, False, True, {"result": self.result}
        self._observation = choice.observation
        return choice.observation, reward, False, False, {"node": choice.node, "time": choice.now}

    def close(self) -> None:
        self._episodes.close()
