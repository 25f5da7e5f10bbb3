"""Tunes the storage budget with Optuna. Run it again, and it reads every run from the folder instead of making it.

python tune.py [FOLDER [TRIALS]]      needs: pip install optuna pandas
"""

import sys

import optuna

import driftsim

FOLDER = sys.argv[1] if len(sys.argv) > 1 else "out/tune"
TRIALS = int(sys.argv[2]) if len(sys.argv) > 2 else 20
SCENARIO = {"network.nodes": 60, "content.items": 1, "duration": "30m", "warmup": "15m", "channel.model": "ideal"}
# What a second of mean delay is worth, in copies.
PRICE_OF_DELAY = 10


def cost(trial: optuna.Trial) -> float:
    budget = trial.suggest_int("budget_mb", 1, 60, log=True)
    # A run is stored under a hash of its settings, so all trials can share one folder.
    sweep = driftsim.sweep(set={**SCENARIO, "protocol.budget": f"{budget}MB"}, runs=3, out=FOLDER, progress=False)
    point = sweep.summary.iloc[0]
    return float(point["replicas_mean"] + PRICE_OF_DELAY * point["access_delay.mean_mean"])


# With a seeded sampler, a second call asks for the same trials, and so resumes where the first one stopped.
study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1, n_startup_trials=5))
study.optimize(cost, n_trials=TRIALS)
print(f"The best budget is {study.best_params['budget_mb']} MB, at a cost of {study.best_value:.2f}.")
