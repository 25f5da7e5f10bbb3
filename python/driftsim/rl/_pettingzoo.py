"""A PettingZoo environment in which every node is an agent."""

from __future__ import annotations

import copy

import gymnasium
import numpy
import pettingzoo

from .._bodies import Fields, Value
from .._client import PathLike
from .._keys import Settings
from .._node import Node
from .._results import Result
from .._waiting import Choice
from ._episodes import Episodes
from ._gymnasium import LARGEST_SEED


class AgentsEnv(pettingzoo.AECEnv):  # type: ignore[misc]
    """The agent whose turn it is, is the node that awaits `self.choose(observation)`.

    Agents are named "node_" and a node's label. A node that has crashed or left stays an agent, and has no turn until it
    returns. The end of the run truncates all. Each agent gets its node's own rewards, or with `team` the sum of all.
    """

    metadata = {"name": "driftsim_v0", "render_modes": [], "is_parallelizable": False}
    render_mode = None

    def __init__(
        self,
        agent: type[Node],
        observation_space: gymnasium.Space[Value],
        action_space: gymnasium.Space[Value],
        scenario: PathLike | None = None,
        set: Settings | None = None,
        *,
        team: bool = False,
    ) -> None:
        super().__init__()
        self._episodes, self._team = Episodes(agent, scenario, set), team
        self._seeds = numpy.random.default_rng()
        # Only a run knows its nodes, since a trace may decide them.
        self._episodes.begin(1)
        self.possible_agents = [f"node_{label}" for label in self._episodes.engine.host.labels]
        self.observation_spaces = {name: copy.deepcopy(observation_space) for name in self.possible_agents}
        self.action_spaces = {name: copy.deepcopy(action_space) for name in self.possible_agents}
        self._blank = _placeholder(observation_space)
        self._observations: Fields = {}

    @property
    def result(self) -> Result | None:
        """That of the episode, once it has ended."""
        return self._episodes.result

    def observation_space(self, agent: str) -> gymnasium.Space[Value]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> gymnasium.Space[Value]:
        return self.action_spaces[agent]

    def observe(self, agent: str) -> Value:
        """What the agent saw at its latest choice. Before its first, that is a placeholder."""
        return self._observations.get(agent, self._blank)

    def reset(self, seed: int | None = None, options: Fields | None = None) -> None:
        """Begins the run of a seed."""
        if seed is None:
            seed = int(self._seeds.integers(LARGEST_SEED))
        else:
            self._seeds = numpy.random.default_rng(seed)
        self.agents = list(self.possible_agents)
        self.rewards = dict.fromkeys(self.agents, 0.0)
        self._cumulative_rewards = dict.fromkeys(self.agents, 0.0)
        self.terminations = dict.fromkeys(self.agents, False)
        self.truncations = dict.fromkeys(self.agents, False)
        self.infos: dict[str, Fields] = {name: {} for name in self.agents}
        self._observations = {}
        self._offer(self._episodes.begin(seed))

    def step(self, action: Value) -> None:
        agent = self.agent_selection
        if self.truncations[agent]:
            self._was_dead_step(action)
            return
        choice = self._episodes.answer(action)
        earned = self._episodes.take_rewards()
        self.rewards = dict.fromkeys(self.agents, float(sum(earned.values())) if self._team else 0.0)
        if not self._team:
            self.rewards.update((self.possible_agents[node], reward) for node, reward in earned.items())
        self._cumulative_rewards[agent] = 0.0
        self._accumulate_rewards()
        if choice is None:
            self.truncations = dict.fromkeys(self.agents, True)
        else:
            self._offer(choice)

    def _offer(self, choice: Choice) -> None:
        agent = self.agent_selection = self.possible_agents[choice.node]
        self._observations[agent] = choice.observation
        self.infos[agent] = {"time": choice.now}

    def render(self) -> None:
        """Draws nothing. `driftsim demo` shows a trained agent at work."""

    def close(self) -> None:
        self._episodes.close()


def _placeholder(space: gymnasium.Space[Value]) -> Value:
    """A fixed point of a space: for a Box, the one nearest to zero."""
    if isinstance(space, gymnasium.spaces.Box):
        return numpy.clip(numpy.zeros(space.shape, space.dtype), space.low, space.high)
    seeded = copy.deepcopy(space)
    seeded.seed(0)
    return seeded.sample()
