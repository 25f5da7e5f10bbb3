import subprocess

import gymnasium
import numpy
import pytest
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import api_test, seed_test

import driftsim
import driftsim.rl

SHORT = {"duration": "1m"}


def play(env, seed, agent):
    observation, info = env.reset(seed=seed)
    seen = []
    while "result" not in info:
        observation, reward, _, _, info = env.step(agent(observation))
        seen.append((observation.tolist(), reward))
    return seen, info["result"]


def test_gymnasiums_own_check_passes():
    with gymnasium.make("driftsim/Cache-v0", set=SHORT) as env:
        check_env(env.unwrapped)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_pettingzoos_own_checks_pass():
    api_test(driftsim.rl.replication_env(set={"duration": "20m"}), num_cycles=100)
    seed_test(lambda: driftsim.rl.replication_env(set={"duration": "20m"}, team=False), num_cycles=100)


def test_reset_repeats_exactly_even_after_half_an_episode_and_starts_no_process(monkeypatch):
    with gymnasium.make("driftsim/Cache-v0", set=SHORT) as env:
        monkeypatch.setattr(subprocess, "Popen", None)
        first, result = play(env, 5, lambda _: 1)
        env.reset(seed=6)
        env.step(0)
        again, repeated = play(env, 5, lambda _: 1)
        assert (first, result.digest) == (again, repeated.digest)
        assert play(env, 6, lambda _: 1)[0] != first


def test_the_rewards_add_up_to_the_runs_own_metrics():
    with gymnasium.make("driftsim/Cache-v0", set={**SHORT, "network.density": 600}) as env:
        seen, result = play(env, 1, lambda _: 2)
    hops, outcomes = result.metrics["hops"], result.metrics["outcomes"]
    assert sum(reward for _, reward in seen) == pytest.approx(-hops["count"] * hops["mean"] - 10 * outcomes["cellular"], rel=0.02)


def test_an_episode_is_the_run_of_the_same_choices_without_an_environment():
    class Always(driftsim.rl.CacheAgent):
        async def choose(self, observation):
            return self.KEEP

    with gymnasium.make("driftsim/Cache-v0", set=SHORT) as env:
        episode = play(env, 3, lambda _: 1)[1]
    assert driftsim.run(protocol=Always, set={**driftsim.rl.CACHE_SCENARIO, **SHORT, "seed": 3}).digest == episode.digest


@pytest.mark.parametrize("mode", ["sync", "async"])
def test_vector_environments_run_past_an_episodes_end(mode):
    envs = gymnasium.make_vec("driftsim/Cache-v0", 2, vectorization_mode=mode, set={"duration": 5})
    observations, _ = envs.reset(seed=1)
    ended = sum(envs.step(numpy.array([1, 2]))[3] for _ in range(200))
    envs.close()
    assert observations.shape == (2, 5)
    assert min(ended) >= 2


@pytest.mark.filterwarnings("ignore::driftsim.ScenarioWarning")
def test_a_crashed_node_stays_an_agent():
    schedule = [{"at": 1, "crash": [3]}, {"at": 900, "recover": [3]}]
    env = driftsim.rl.replication_env(set={"network.nodes": 6, "duration": "30m", "faults.schedule": schedule})
    env.reset(seed=1)
    turns = []
    while env.result is None:
        assert len(env.agents) == 6
        if env.agent_selection == "node_3":
            turns.append(env.infos["node_3"]["time"])
        env.step(2)
    env.close()
    assert min(turns) > 900


def test_an_environment_survives_a_refused_scenario_and_a_wrong_action():
    env = driftsim.rl.cache_env(set=SHORT)
    with pytest.raises(driftsim.InputError, match="unknown key"):
        env.reset(options={"set": {"no.such": 1}})
    env.reset(seed=1)
    with pytest.raises(driftsim.RunError, match="0, 1 or 2"):
        env.step(7)
    assert env.reset(seed=1)[0] in env.observation_space
    env.close()
