"""Evaluations a second against pygmo, pymoo and mealpy, side by side on one core.

python benchmarks/speed.py [multiplant] [rastrigin] [python] [--seeds N]
"""

import argparse
import math
import time
from collections.abc import Callable
from dataclasses import replace

import numba
import numpy as np
from common import STUDIES, cost, header, row
from peers import PEERS, Objective
from threadpoolctl import threadpool_limits

import workbench as wb
from workbench.models import load_instance
from workbench.solver.problem import BatchProblem

POPULATION, EVALUATIONS = 100, 20_000
OURS = {
    "ga": wb.GA(population=POPULATION),
    "pso": wb.PSO(population=POPULATION),
    "abc": wb.ABC(colony=2 * POPULATION),  # the peers count sources, not bees
    "sa": wb.SA(chains=10, neighbours=10),
    "ica": wb.ICA(population=POPULATION),
}


@numba.njit
def rastrigin(x: np.ndarray) -> float:
    total = 0.0
    for value in x:
        total += value * value + 10 - 10 * math.cos(2 * math.pi * value)
    return total


@numba.njit
def rastrigin_rows(points: np.ndarray) -> np.ndarray:
    return np.array([rastrigin(point) for point in points])


@numba.njit
def first(x: np.ndarray) -> float:
    return x[0]


def sphere(x: np.ndarray) -> float:
    return sum(value * value for value in x.tolist())


def multiplant_case() -> tuple[wb.Problem, Objective]:
    problem = load_instance(STUDIES / "instances" / "multiplant.toml").problem()

    def batch(points: np.ndarray) -> np.ndarray:
        costs, violations = problem.evaluate(points)
        return costs + 1e6 * violations

    def one(x: np.ndarray) -> float:
        costs, violations = problem.evaluate(x[None])
        return costs[0] + 1e6 * violations[0]

    return problem, Objective(one, batch, problem.lower, problem.upper)


def rastrigin_case() -> tuple[wb.Problem, Objective]:
    problem = wb.Problem(rastrigin_rows, [-5.12] * 50, [5.12] * 50, vectorized=True)
    return problem, Objective(rastrigin, rastrigin_rows, problem.lower, problem.upper)


def python_case() -> tuple[wb.Problem, Objective]:
    def batch(points: np.ndarray) -> np.ndarray:
        return np.array([sphere(point) for point in points])

    problem = wb.Problem(sphere, [-100] * 30, [100] * 30)
    return problem, Objective(sphere, batch, problem.lower, problem.upper)


CASES = {"multiplant": multiplant_case, "rastrigin": rastrigin_case, "python": python_case}


def timed(function: Callable, *arguments: object, **options: object) -> tuple[float, object]:
    start = time.process_time()
    value = function(*arguments, **options)
    return time.process_time() - start, value


def bare_seconds(
    problem: wb.Problem, objective: Objective, method: wb.Algorithm, seed: int
) -> float:
    """The objective alone, on the very batches of this run: its speed depends on the points."""
    batches = []

    def recording(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        batches.append(points.copy())
        return problem.evaluate(points)

    spy = BatchProblem(recording, problem.lower, problem.upper)
    wb.minimize(spy, method, evaluations=EVALUATIONS, seed=seed)
    bare = problem.evaluate if isinstance(problem, BatchProblem) else objective.batch
    return timed(lambda: [bare(batch) for batch in batches])[0]


def measure(name: str, problem: wb.Problem, objective: Objective, seed: int) -> dict:
    """Seconds an evaluation, and the final cost, of each contender on one seed."""
    bare = bare_seconds(problem, objective, OURS[name], seed) / EVALUATIONS
    seconds, result = timed(wb.minimize, problem, OURS[name], evaluations=EVALUATIONS, seed=seed)
    found = {"bare": (bare, math.nan), "workbench": (seconds / result.evaluations, result.cost)}
    for peer, runners in PEERS.items():
        if name in runners:
            seconds, best = timed(runners[name], objective, POPULATION, EVALUATIONS, seed)
            found[peer] = (seconds / objective.evaluations, best)
    if isinstance(problem, BatchProblem) and name in ("ga", "abc", "sa"):
        # Our evaluator is slow on single points, so also credit pygmo with its speed on batches.
        free = replace(objective, one=first)
        seconds, _ = timed(PEERS["pygmo"][name], free, POPULATION, EVALUATIONS, seed)
        found["pygmo, credited"] = (seconds / free.evaluations + bare, math.nan)
    return found


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("cases", nargs="*", default=list(CASES))
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    first(np.zeros(1))
    for case in options.cases:
        problem, objective = CASES[case]()
        objective.one(problem.lower)
        header(case, "Library", "Evaluations/s", "Share of bare", "We are faster", "Median cost")
        for name in OURS:
            runs = [measure(name, problem, objective, seed + 1) for seed in range(options.seeds)]
            medians = {who: np.median([run[who] for run in runs], axis=0) for who in runs[0]}
            bare, ours = medians.pop("bare")[0], medians["workbench"][0]
            for who, (seconds, best) in medians.items():
                speed = [f"{1 / seconds:,.0f}", f"{bare / seconds:.0%}"]
                ratio = "" if who == "workbench" else f"{seconds / ours:.1f}×"
                row([name.upper(), who, *speed, ratio, "" if math.isnan(best) else cost(best)])


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
