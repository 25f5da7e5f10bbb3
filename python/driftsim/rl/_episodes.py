"""Runs of one scenario, each as a sequence of choices. Both kinds of environment are views of this."""

from __future__ import annotations

from collections.abc import Generator

from .._bodies import Fields, Value
from .._client import PathLike, order_to_run
from .._engine import Engine
from .._errors import InputError
from .._keys import Settings
from .._node import Node
from .._results import Result
from .._waiting import Choice


class Episodes:
    """One simulator process serves every episode. While a choice is open, that process waits for its action."""

    def __init__(self, agent: type[Node], scenario: PathLike | None, settings: Settings | None) -> None:
        self.engine = Engine(agent)
        self.result: Result | None = None
        self._scenario, self._settings = scenario, dict(settings or {})
        self._run: Generator[Choice, Value, Fields] | None = None

    def begin(self, seed: int, settings: Settings | None = None) -> Choice:
        """Abandons any run, begins another, and returns its first choice."""
        self._abandon()
        self.result = None
        self._run = self.engine.converse(order_to_run(self._scenario, {**self._settings, **(settings or {}), "seed": seed}))
        first = self.answer(None)
        if first is None:
            raise InputError(
                f"with seed {seed} the run ends before any node has a choice; give it more demand or a longer duration"
            )
        return first

    def answer(self, action: Value) -> Choice | None:
        """Gives the open choice its action, and returns the next. After the last, the result is set."""
        if self._run is None:
            raise RuntimeError("no episode is under way; call reset")
        try:
            return self._run.send(action)
        except StopIteration as end:
            self._run, self.result = None, Result(end.value["result"])
            return None
        except BaseException:
            self._run = None
            raise

    def take_rewards(self) -> dict[int, float]:
        """What each node has been rewarded since the last call."""
        host = self.engine.host
        rewards, host.rewards = host.rewards, {}
        return rewards

    def close(self) -> None:
        self.engine.close()
        self._abandon()

    def _abandon(self) -> None:
        if self._run is not None:
            self._run.close()
            self._run = None
