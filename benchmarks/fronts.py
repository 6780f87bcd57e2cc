"""NSGA-II and MOPSO beside pymoo's and pygmo's NSGA-II, with the defaults on all sides.

python benchmarks/fronts.py [--seeds 25] [--timed 3] [--saved peers.json]
"""

import argparse
import json
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pygmo
import pymoo.optimize
from common import header, row
from front_problems import CASES, Case
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem

import workbench as wb

POPULATION, EVALUATIONS = 100, 25_000
Runner = Callable[[Case, int], np.ndarray]  # from a case and a seed to a front


def ours(name: str, case: Case, seed: int) -> np.ndarray:
    problem = wb.Problem(
        case.batch, case.lower, case.upper, objectives=len(case.nadir), vectorized=True
    )
    method = getattr(wb, name)(population=POPULATION)
    return wb.minimize(problem, method, evaluations=EVALUATIONS, seed=seed).front


def by_pymoo(case: Case, seed: int) -> np.ndarray:
    class Batched(Problem):
        def _evaluate(self, points: np.ndarray, out: dict, *_: object, **__: object) -> None:
            out["F"] = case.batch(points)

    lower, upper = np.array([case.lower, case.upper], dtype=float)
    problem = Batched(n_var=len(lower), n_obj=len(case.nadir), xl=lower, xu=upper)
    method = NSGA2(pop_size=POPULATION)
    return pymoo.optimize.minimize(problem, method, ("n_eval", EVALUATIONS), seed=seed).F


def by_pygmo(case: Case, seed: int) -> np.ndarray:
    class Batched:
        def fitness(self, x: np.ndarray) -> np.ndarray:
            return case.batch(x[None])[0]

        def batch_fitness(self, flat: np.ndarray) -> np.ndarray:
            return case.batch(flat.reshape(-1, len(case.lower))).ravel()

        def get_bounds(self) -> tuple[list[float], list[float]]:
            return case.lower, case.upper

        def get_nobj(self) -> int:
            return len(case.nadir)

    method = pygmo.nsga2(gen=EVALUATIONS // POPULATION - 1, seed=seed)
    method.set_bfe(pygmo.bfe(pygmo.member_bfe()))
    start = pygmo.population(Batched(), POPULATION, seed=seed)
    return pygmo.algorithm(method).evolve(start).get_f()


OURS: dict[str, Runner] = {"NSGA-II": partial(ours, "NSGA2"), "MOPSO": partial(ours, "MOPSO")}
PEERS: dict[str, Runner] = {"pymoo": by_pymoo, "pygmo": by_pygmo}


def measured(runner: Runner, case: Case, seed: int) -> tuple[float, float]:
    """A run's hypervolume and its CPU seconds."""
    started = time.process_time()
    front = runner(case, seed)
    seconds = time.process_time() - started
    return case.hypervolume(front), seconds


def peer_runs(seeds: range, saved: Path | None) -> dict[str, tuple[float, float]]:
    """The peers' runs by "peer case seed". They take minutes, so a file may keep them."""
    runs = json.loads(saved.read_text(encoding="utf-8")) if saved and saved.exists() else {}
    for name, case in CASES.items():
        for peer, runner in PEERS.items():
            for seed in seeds:
                if (key := f"{peer} {name} {seed}") not in runs:
                    runs[key] = measured(runner, case, seed)
            if saved:
                saved.write_text(json.dumps(runs), encoding="utf-8")
    return runs


def quality(seeds: range, saved: Path | None) -> None:
    theirs = peer_runs(seeds, saved)
    header("Median hypervolume", *OURS, *PEERS, "NSGA-II / pymoo")
    for name, case in CASES.items():
        runs = {one: [measured(OURS[one], case, seed) for seed in seeds] for one in OURS}
        runs |= {peer: [theirs[f"{peer} {name} {seed}"] for seed in seeds] for peer in PEERS}
        medians = {one: np.median(found, axis=0)[0] for one, found in runs.items()}
        ratio = medians["NSGA-II"] / medians["pymoo"]
        row([name, *(f"{value:.4f}" for value in (*medians.values(), ratio))])


def speed(seeds: range) -> None:
    runners = OURS | PEERS
    for runner in OURS.values():  # loads the kernels
        runner(CASES["ZDT1"], 0)
    header("CPU ms a run", *runners, *(f"{peer} / NSGA-II" for peer in PEERS))
    for name, case in CASES.items():
        seconds = [[measured(one, case, seed)[1] for one in runners.values()] for seed in seeds]
        medians = dict(zip(runners, np.median(seconds, axis=0), strict=True))
        ratios = [f"{medians[peer] / medians['NSGA-II']:.1f}×" for peer in PEERS]
        row([name, *(f"{1000 * value:,.0f}" for value in medians.values()), *ratios])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=25, help="for the hypervolumes")
    parser.add_argument("--timed", type=int, default=3, help="seeds that are timed side by side")
    parser.add_argument("--saved", type=Path, help="a file that keeps the peers' hypervolumes")
    given = parser.parse_args()
    if given.seeds:
        quality(range(1, given.seeds + 1), given.saved)
    if given.timed:
        speed(range(1, given.timed + 1))


if __name__ == "__main__":
    main()
