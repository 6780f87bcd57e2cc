"""How often two copies of one algorithm are found to differ, each tuned on its own.

python benchmarks/tuning_luck.py [STUDIES]

The real L9 tuner calibrates a noisy made-up method 200 times. Each simulated study draws its picks
from those, and makes 20 or 21 runs of each copy on each instance.
"""

import sys

import numpy as np
import pandas as pd

import workbench as wb
from workbench.run_table import RunTable
from workbench.stats.analysis import compare_runs
from workbench.stats.responses import COST

FACTORS = {name: [0, 1, 2] for name in "abcd"}


def true_mean(settings: dict[str, int]) -> float:
    a, b, c, d = (settings[name] for name in FACTORS)
    return 100 + 0.5 * a + 0.3 * (b - 1) ** 2 + 0.2 * c * d + 0.4 * (a == c)


def method(settings: dict[str, int], problem: wb.Problem, seed: int, budget: object) -> float:
    return true_mean(settings) + np.random.default_rng([seed, *settings.values()]).exponential()


def differ(random: np.random.Generator, means: np.ndarray, repeats: int, instances: int) -> bool:
    runs = -(-20 // repeats) * repeats
    copy, instance, run = np.indices((2, instances, runs)).reshape(3, -1)
    costs = random.choice(means, (2, repeats))[copy, run % repeats]
    costs = (costs + random.exponential(size=len(run))) * (1 + instance)
    frame = pd.DataFrame({"algorithm": copy, "instance": instance, "run": run, "cost": costs})
    if repeats > 1:
        frame["repeat"] = run % repeats
    return len(compare_runs(RunTable(frame), COST, 0.05, "games-howell").best) == 1


def main(studies: str = "1000") -> None:
    problem = wb.Problem(sum, [0], [1])
    picks = (
        wb.tuning.calibrate(problem, method, FACTORS, evaluations=1, seed=n) for n in range(200)
    )
    means = np.array([true_mean(pick.best) for pick in picks])
    print("| Repeats | One instance | Ten instances |\n|--:|--:|--:|")
    for repeats in (1, 3, 5, 10):
        random, count = np.random.default_rng(1), int(studies) // (5 if repeats == 1 else 1)
        rates = (
            np.mean([differ(random, means, repeats, n) for _ in range(count)]) for n in (1, 10)
        )
        print(f"| {repeats} | {' | '.join(f'{rate:.1%}' for rate in rates)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
