"""What straight-line code can wait for. There is no event loop: the simulator resumes each coroutine."""

from __future__ import annotations

from collections.abc import Callable, Coroutine, Generator
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar

from ._bodies import Value

Outcome = TypeVar("Outcome")
Task: TypeAlias = "Coroutine[object, Value, Value]"


class Pause(Generic[Outcome]):
    """Awaiting it hands it to the host, which sends back the outcome."""

    def __await__(self) -> Generator[object, Outcome, Outcome]:
        return (yield self)


@dataclass
class Wait(Pause[Outcome]):
    """Simulated time passes until a wanted message, or until the timeout."""

    wanted: Callable[[Value], bool] | None
    timeout: float | None


@dataclass
class Choice(Pause[Value]):
    """A node asks a learning agent for an action. No simulated time passes."""

    node: int
    now: float
    observation: Value


@dataclass
class Resume:
    """What a handler returns to go on with a task that was waiting."""

    task: Task
    outcome: Value


def without_agent(steps: Generator[Choice, Value, Outcome]) -> Outcome:
    """Runs steps to their end, and refuses any choice."""
    try:
        next(steps)
        while True:
            steps.throw(RuntimeError("choose needs an environment of driftsim.rl; to run without one, override it"))
    except StopIteration as stop:
        outcome: Outcome = stop.value
        return outcome
