"""Times the learning environments for the benchmark, and prints the seconds that each kind of work takes."""

import json
import time
from collections.abc import Callable

import gymnasium

import driftsim.rl


def seconds_each(work: Callable[[], object], count: int) -> float:
    """The quickest of three rounds, since others on a shared host only ever slow one down."""
    rounds = []
    for _ in range(3):
        began = time.perf_counter()
        for _ in range(count):
            work()
        rounds.append((time.perf_counter() - began) / count)
    return min(rounds)


cache, replication = gymnasium.make("driftsim/Cache-v0"), driftsim.rl.replication_env()
cache.reset(seed=1)
replication.reset(seed=1)


def step_cache() -> None:
    if cache.step(1)[3]:
        cache.reset()


def step_replication() -> None:
    replication.step(2 if replication.observe(replication.agent_selection)[0] > 0.25 else 0)
    if replication.result is not None:
        replication.reset()


works: list[tuple[str, Callable[[], object], int]] = [
    ("steps of Cache-v0", step_cache, 20_000),
    ("steps of replication_env", step_replication, 2000),
    ("resets of Cache-v0", cache.reset, 100),
]
print(json.dumps([{"work": name, "seconds": seconds_each(work, count)} for name, work, count in works]))
