"""Taguchi rounds against Optuna's TPE and random search, on narrow grids and with few runs.

python benchmarks/narrow_grids.py [--pairs first|second] [--repeats N] [--jobs N]
"""

import argparse
from functools import partial

import joblib
import numpy as np
import optuna
from common import STUDIES, cost, header, row, standard
from scipy import stats

import workbench as wb
from workbench.models import load_instance

RUNS, EVALUATIONS, VARIABLES = 126, 5000, 15
FRESH_SEEDS = range(2**31, 2**31 + 30)  # above every seed that a tuner can use

# Three levels for Taguchi; the other tuners get the whole range, on a log scale for counts.
LEVELS = {
    wb.GA: {
        "population": [10, 45, 200],
        "crossover_rate": [0.1, 0.55, 1.0],
        "mutation_rate": [0.1, 0.55, 1.0],
    },
    wb.PSO: {  # inertia and the two pulls interact: together they decide if the swarm is stable
        "population": [10, 45, 200],
        "inertia": [0.3, 0.6, 0.9],
        "cognitive": [0.5, 1.5, 2.5],
        "social": [0.5, 1.5, 2.5],
    },
    wb.ABC: {"colony": [6, 35, 200], "limit": [10, 100, 1000]},
    wb.SA: {"chains": [1, 5, 25], "neighbours": [4, 12, 36]},  # their product sets the iterations
    wb.ICA: {
        "population": [25, 70, 200],
        "empires": [2, 6, 18],
        "revolution_rate": [0.05, 0.45, 0.85],
        "assimilation": [1.0, 2.0, 3.0],
    },
}
PAIRS = {
    "first": [
        (wb.GA, "rastrigin"),
        (wb.GA, "multiplant"),
        (wb.PSO, "sphere"),
        (wb.PSO, "rastrigin"),
        (wb.ABC, "griewank"),
        (wb.SA, "ackley"),
        (wb.ICA, "rosenbrock"),
        (wb.ICA, "multiplant"),
    ],
    "second": [
        (wb.GA, "ackley"),
        (wb.GA, "zakharov"),
        (wb.PSO, "levy"),
        (wb.PSO, "multiplant"),
        (wb.ABC, "schwefel"),
        (wb.SA, "griewank"),
        (wb.ICA, "rastrigin"),
        (wb.ICA, "zakharov"),
    ],
}


def taguchi(problem: wb.Problem, method: type, repeat: int, **procedure: int) -> dict:
    limits = {name: [levels[0], levels[-1]] for name, levels in LEVELS[method].items()}
    calibration = wb.tuning.calibrate(
        problem,
        method,
        LEVELS[method],
        limits=limits,
        evaluations=EVALUATIONS,
        seed=repeat,
        **procedure,
    )
    assert calibration.runs <= RUNS
    return calibration.best


def sampled(problem: wb.Problem, method: type, repeat: int, sampler: type) -> dict:
    """One run a trial, each on a seed of its own. Like Taguchi, it gets to try the defaults."""

    def objective(trial: optuna.Trial) -> float:
        settings = {
            name: trial.suggest_int(name, low, high, log=True)
            if isinstance(low, int)
            else trial.suggest_float(name, low, high)
            for name, (low, _, high) in LEVELS[method].items()
        }
        seed = 1000 * repeat + trial.number
        return wb.minimize(problem, method(**settings), evaluations=EVALUATIONS, seed=seed).cost

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=sampler(seed=repeat))
    defaults = {name: getattr(method(), name) for name in LEVELS[method]}
    study.enqueue_trial({name: value for name, value in defaults.items() if value is not None})
    study.optimize(objective, n_trials=RUNS)
    return study.best_params


TUNERS = {
    "Defaults": lambda *_: {},
    "Random": partial(sampled, sampler=optuna.samplers.RandomSampler),
    "TPE": partial(sampled, sampler=optuna.samplers.TPESampler),
    "One round": partial(taguchi, replicates=11, confirmations=9),
    "Three rounds": partial(taguchi, replicates=3, confirmations=5, rounds=3),
}


def score(tuner: str, method: type, name: str, repeat: int) -> float:
    """The mean cost of the tuner's pick on the fresh seeds."""
    if name == "multiplant":
        problem = load_instance(STUDIES / "instances" / "multiplant.toml").problem()
    else:
        problem = standard(name, VARIABLES)
    pick = method(**TUNERS[tuner](problem, method, repeat))
    costs = [wb.minimize(problem, pick, evaluations=EVALUATIONS, seed=s).cost for s in FRESH_SEEDS]
    return float(np.mean(costs))


def against(ours: list[float], theirs: list[float]) -> str:
    """By one-sided Mann-Whitney tests at 0.05 over the repeats."""
    for outcome, side in (("better", "less"), ("worse", "greater")):
        if stats.mannwhitneyu(ours, theirs, alternative=side).pvalue < 0.05:
            return outcome
    return "level"


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--pairs", choices=list(PAIRS), default="first")
    parser.add_argument("--repeats", type=int, default=10)
    parser.add_argument("--jobs", type=int, default=-1)
    options = parser.parse_args()
    header("Pair", *TUNERS, "One round to TPE", "Three rounds to TPE")
    with joblib.Parallel(options.jobs) as parallel:
        for method, name in PAIRS[options.pairs]:
            scores = {
                tuner: parallel(
                    joblib.delayed(score)(tuner, method, name, repeat + 1)
                    for repeat in range(options.repeats)
                )
                for tuner in TUNERS
            }
            medians = [cost(float(np.median(values))) for values in scores.values()]
            outcomes = [against(scores[t], scores["TPE"]) for t in ("One round", "Three rounds")]
            row([f"{method.__name__}, {name}", *medians, *outcomes])


if __name__ == "__main__":
    main()
