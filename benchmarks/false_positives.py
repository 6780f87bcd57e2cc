"""How often the verdict finds a difference where there is none, and finds a real one.

python benchmarks/false_positives.py [one|set] [STUDIES]
"""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd

from workbench.stats import compare
from workbench.stats.paired import InstanceMeans, paired_t, signed_ranks
from workbench.stats.pairs import games_howell, tukey
from workbench.stats.sample import Moments, Sample

ALPHA = 0.05
Draw = Callable[[np.random.Generator, int], np.ndarray]


def normal(random: np.random.Generator, size: int) -> np.ndarray:
    return random.normal(size=size)


def skewed(random: np.random.Generator, size: int) -> np.ndarray:
    """Exponential, with mean 0 and SD 1."""
    return random.exponential(size=size) - 1


def lognormal(random: np.random.Generator, size: int) -> np.ndarray:
    return random.lognormal(size=size)


def failing(random: np.random.Generator, size: int) -> np.ndarray:
    return np.where(random.random(size) < 0.2, np.nan, random.normal(size=size))


EQUAL, UNEQUAL = [1, 1, 1, 1], [1, 2, 3, 4]
ONE_INSTANCE = {
    "Normal, equal SDs; 20 runs": (normal, [20] * 4, EQUAL),
    "Normal, equal SDs; 5 runs": (normal, [5] * 4, EQUAL),
    "Normal, equal SDs; 30, 20, 10 and 5 runs": (normal, [30, 20, 10, 5], EQUAL),
    "Normal, SDs 1 to 4; 20 runs": (normal, [20] * 4, UNEQUAL),
    "Normal, SDs 1 to 4; 30, 20, 10 and 5 runs": (normal, [30, 20, 10, 5], UNEQUAL),
    "Normal, 15 algorithms; 20 runs": (normal, [20] * 15, [1] * 15),
    "Normal, a fifth of all runs fail; 20 runs": (failing, [20] * 4, EQUAL),
    "Exponential, one shape; 20 runs": (skewed, [20] * 4, EQUAL),
    "Exponential, one shape; 30, 20, 10 and 5 runs": (skewed, [30, 20, 10, 5], EQUAL),
    "Lognormal, one shape; 20 runs": (lognormal, [20] * 4, EQUAL),
    "Lognormal, one shape; 30, 20, 10 and 5 runs": (lognormal, [30, 20, 10, 5], EQUAL),
    "Exponential, SDs 1 to 4; 20 runs": (skewed, [20] * 4, UNEQUAL),
    "Exponential, SDs 1 to 4; 30, 20, 10 and 5 runs": (skewed, [30, 20, 10, 5], UNEQUAL),
    "Exponential, SDs 1 to 4; 5 runs": (skewed, [5] * 4, UNEQUAL),
    "Exponential, SDs 1 to 4; 3 runs": (skewed, [3] * 4, UNEQUAL),
    "Power: normal, one leads by 1 SD; 20 runs": (normal, [20] * 4, EQUAL, 1),
    "Power: exponential, by 1 SD; 20 runs": (skewed, [20] * 4, EQUAL, 1),
    "Power: normal, by 2.5 SDs; 5 runs": (normal, [5] * 4, EQUAL, 2.5),
    "Power: normal, by 1 SD; 30, 20, 10 and 5 runs": (normal, [30, 20, 10, 5], EQUAL, 1),
}
SETS = {
    "Normal, SDs 1 to 4; 12 instances, 1 run": (normal, 12, 1, UNEQUAL),
    "Exponential, equal SDs; 12 instances, 1 run": (skewed, 12, 1, EQUAL),
    "Exponential, SDs 1 to 4; 12 instances, 1 run": (skewed, 12, 1, UNEQUAL),
    "Exponential, SDs 1 to 4; 60 instances, 5 runs": (skewed, 60, 5, UNEQUAL),
    "Exponential, two algorithms, SDs 1 and 4; 12 instances, 1 run": (skewed, 12, 1, [1, 4]),
    "Power: normal, one leads by 1.5 SDs; 12 instances, 1 run": (normal, 12, 1, EQUAL, 1.5),
}


def on_one_instance(
    random: np.random.Generator, draw: Draw, sizes: list[int], sds: list[int], lead: float = 0
) -> list[bool]:
    groups = enumerate(zip(sizes, sds, strict=True))
    costs = {at: 100 + sd * draw(random, n) - lead * (at == 0) for at, (n, sd) in groups}
    moments = Moments.of([Sample(own) for own in costs.values()])
    alone = (games_howell(moments) < ALPHA).any()
    # Only a pair that Games-Howell finds can be confirmed, which spares most of the work.
    return [alone and compare(costs).differs.any(), alone, (tukey(moments) < ALPHA).any()]


def on_a_set(
    random: np.random.Generator, draw: Draw, count: int, runs: int, sds: list[int], lead: float = 0
) -> list[bool]:
    """Only each instance's means enter these tests, so they stand in for its runs."""
    noise = draw(random, count * len(sds) * runs).reshape(count, len(sds), runs).mean(axis=2)
    rpd = pd.DataFrame(10 + noise * sds - lead * (np.arange(len(sds)) == 0))
    means = InstanceMeans(rpd, rpd, tolerance=0)
    pairs = paired_t(means, rpd.mean(), ALPHA)
    return [
        any(pair.significant for pair in pairs),
        any(pair.p < ALPHA for pair in pairs),
        any(pair.significant for pair in signed_ranks(means, ALPHA)),
    ]


TABLES = {
    "one": (on_one_instance, ONE_INSTANCE, ["Default", "Games-Howell alone", "`--pairs tukey`"]),
    "set": (on_a_set, SETS, ["`--response rpd`", "Paired t alone", "Signed ranks"]),
}


def main(table: str = "one", studies: str = "2000") -> None:
    simulate, cases, header = TABLES[table]
    print(f"| Costs | {' | '.join(header)} |\n|---|--:|--:|--:|")
    for name, case in cases.items():
        random = np.random.default_rng(1)
        count = int(studies) // (4 if name.startswith("Power") else 1)
        rates = np.mean([simulate(random, *case) for _ in range(count)], axis=0)
        print(f"| {name} | {' | '.join(f'{rate:.1%}' for rate in rates)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
