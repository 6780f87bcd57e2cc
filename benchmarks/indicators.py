"""CPU time of the indicators on large fronts, and the error of the estimated hypervolume.

python benchmarks/indicators.py [limits] [large]
"""

import sys
import time
from collections.abc import Callable

import moocore
import numpy as np
import pandas as pd
from common import header, row

from workbench.run_table import RunTable
from workbench.stats.attainment import attainment_surfaces
from workbench.stats.coverage import coverage
from workbench.stats.hypervolume import MOST_EXACT
from workbench.stats.indicators import INDICATORS, indicator_values
from workbench.stats.pooled_front import pooled_fronts

LARGE = [(2, 30, 10_000), (2, 5000, 100), (10, 30, 10_000)]  # objectives, runs and points


def table(objectives: int, runs: int, points: int, shape: str = "sphere") -> RunTable:
    """Three algorithms. One finds the true front, and the others stay up to 20% behind it."""
    random, fronts = np.random.default_rng(1), []
    for run in range(runs):
        front = np.abs(random.normal(size=(points, objectives)))
        front /= np.linalg.norm(front, 1 if shape == "plane" else 2, axis=1, keepdims=True)
        fronts.append((1 - front if shape == "inverted" else front) * (1 + run % 3 / 10))
    frame = pd.DataFrame({"algorithm": np.arange(runs) % 3, "cost": np.nan})
    frame["front"] = pd.Series(fronts, dtype=object)
    return RunTable(frame, objectives={f"f{at}": False for at in range(objectives)})


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def limits() -> None:
    """The worst of three shapes of front, at the limit and one point past it."""
    header("Objectives", "Points", "Exact (s)", "Estimate (s)", "Error (%)")
    for objectives, most in MOST_EXACT.items():
        figures = []
        for shape in ("sphere", "plane", "inverted"):
            pair = [table(objectives, 1, points, shape) for points in (most, most + 1)]
            pooled = [pooled_fronts(runs)[0] for runs in pair]
            times = [seconds(indicator_values, runs, ["hv"]) for runs in pair]
            exact = moocore.hypervolume(pooled[1].fronts[0], ref=1.1)
            figures.append([*times, 100 * abs(pooled[1].computed["hv"][0] / exact - 1)])
        row([objectives, most, *(f"{worst:.2f}" for worst in np.max(figures, axis=0))])


def large() -> None:
    header("Objectives, runs, points", "pooling", *INDICATORS, "coverage", "attainment", "All")
    for case in LARGE:
        runs = table(*case)
        times = [
            seconds(pooled_fronts, runs),
            *(seconds(indicator_values, runs, [name]) for name in INDICATORS),
            seconds(coverage, runs),
            seconds(attainment_surfaces, runs, "") if case[0] == 2 else 0,
        ]
        row([case, *(f"{one:.1f}" for one in (*times, sum(times)))])


if __name__ == "__main__":
    for part in sys.argv[1:] or ["limits", "large"]:
        {"limits": limits, "large": large}[part]()
