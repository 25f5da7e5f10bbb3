"""Learns a linear policy in each environment by the cross-entropy method, and compares it on unseen seeds.

python learn.py [GENERATIONS]      needs: pip install gymnasium pettingzoo
"""

import sys
import warnings
from collections.abc import Callable
from typing import TypeAlias

import gymnasium
import numpy
from numpy.typing import NDArray

import driftsim
import driftsim.rl

Vector: TypeAlias = NDArray[numpy.float64]
Agent: TypeAlias = Callable[[Vector], int]
Episode: TypeAlias = Callable[[Agent, int], tuple[float, driftsim.Result]]

GENERATIONS = int(sys.argv[1]) if len(sys.argv) > 1 else 8
POPULATION, ELITE, ACTIONS = 12, 3, 3
# Training uses the seeds from 0, one for each generation.
UNSEEN_SEEDS = range(1000, 1010)
CELLULAR_COST = 10


def linear(weights: Vector) -> Agent:
    return lambda observation: int(numpy.argmax(weights[:, :-1] @ observation + weights[:, -1]))


def at_random() -> Agent:
    draw = numpy.random.default_rng(0)
    return lambda observation: int(draw.integers(ACTIONS))


def train(episode: Episode, inputs: int) -> Agent:
    draw = numpy.random.default_rng(0)
    mean, spread = numpy.zeros((ACTIONS, inputs + 1)), numpy.ones((ACTIONS, inputs + 1))
    for generation in range(GENERATIONS):
        candidates = draw.normal(mean, spread, (POPULATION, *mean.shape))
        rewards = [episode(linear(weights), generation)[0] for weights in candidates]
        elite = candidates[numpy.argsort(rewards)[-ELITE:]]
        mean, spread = elite.mean(axis=0), elite.std(axis=0) + 0.5 / (generation + 1)
    return linear(mean)


def cost(result: driftsim.Result, hops_per_copy: float) -> float:
    """Hops for each request, from the run's metrics, so that built-in protocols are judged in the same way."""
    metrics = result.metrics
    hops = metrics["hops"]["count"] * (metrics["hops"]["mean"] or 0) + CELLULAR_COST * metrics["outcomes"]["cellular"]
    return float((hops + hops_per_copy * sum(metrics["replicas"])) / metrics["requests"])


def compare(title: str, hops_per_copy: float, rivals: dict[str, Callable[[int], driftsim.Result]]) -> None:
    print(f"{title}: hops for each request on {len(UNSEEN_SEEDS)} unseen seeds, with the standard error")
    for name, run in rivals.items():
        costs = [cost(run(seed), hops_per_copy) for seed in UNSEEN_SEEDS]
        print(f"  {name:12} {numpy.mean(costs):.3f} ± {numpy.std(costs, ddof=1) / len(costs) ** 0.5:.3f}")


def learn_to_cache() -> None:
    env = gymnasium.make("driftsim/Cache-v0")

    def episode(agent: Agent, seed: int) -> tuple[float, driftsim.Result]:
        observation, info = env.reset(seed=seed)
        total = 0.0
        while "result" not in info:
            observation, reward, _, _, info = env.step(agent(observation))
            total += float(reward)
        return total, info["result"]

    learnt, random = train(episode, inputs=5), at_random()
    rivals: dict[str, Callable[[int], driftsim.Result]] = {
        "learnt": lambda seed: episode(learnt, seed)[1],
        "random": lambda seed: episode(random, seed)[1],
        "LRU": lambda seed: episode(lambda _: driftsim.rl.CacheAgent.KEEP, seed)[1],
        "by requests": lambda seed: episode(lambda _: driftsim.rl.CacheAgent.KEEP_IF_POPULAR, seed)[1],
    }
    compare("Caching", 0, rivals)
    env.close()


def learn_to_replicate() -> None:
    scenario = driftsim.rl.REPLICATION_SCENARIO
    env = driftsim.rl.replication_env()

    def episode(agent: Agent, seed: int) -> tuple[float, driftsim.Result]:
        env.reset(seed=seed)
        total = 0.0
        while env.result is None:
            name = env.agent_selection
            env.step(agent(env.observe(name)))
            total += env.rewards[name]
        return total, env.result

    learnt, random = train(episode, inputs=4), at_random()
    rivals: dict[str, Callable[[int], driftsim.Result]] = {
        "learnt": lambda seed: episode(learnt, seed)[1],
        "random": lambda seed: episode(random, seed)[1],
        "the paper's": lambda seed: driftsim.run(set={**scenario, "seed": seed}),
        "steered": lambda seed: driftsim.run(set={**scenario, "seed": seed, "protocol.name": "steered"}),
    }
    # A copy costs its budget of 5 MB, at a hop each, in each of the hour's 36 storage times.
    compare("Replication", 5 * 36, rivals)
    env.close()


# Every episode starts from one copy on purpose, so the warning that the count had not settled says nothing new.
warnings.simplefilter("ignore", driftsim.ScenarioWarning)
learn_to_cache()
learn_to_replicate()
