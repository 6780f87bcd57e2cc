"""How often the verdict finds a difference where there is none.

python benchmarks/false_positives.py [STUDIES]
"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from workbench.stats import compare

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


def one_instance(draw: Draw, sizes: list[int], sds: list[int], random: np.random.Generator) -> dict:
    groups = enumerate(zip(sizes, sds, strict=True))
    return {f"A{at}": 100 + sd * draw(random, size) for at, (size, sd) in groups}


def several(algorithms: int, instances: int, random: np.random.Generator) -> pd.DataFrame:
    costs = random.normal(size=(instances, algorithms))
    return pd.DataFrame(costs).assign(instance=range(instances))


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
}


def rates(
    simulate: Callable[[np.random.Generator], object], studies: int, pairs: str = "games-howell"
) -> tuple[str, str]:
    """The share of verdicts that find a difference, and of those that do so without a caveat."""
    random, found, bare = np.random.default_rng(1), 0, 0
    for _ in range(studies):
        result = compare(simulate(random), pairs=pairs)
        excludes = len(result.best) < len(result.algorithms)
        if excludes or "is significantly better" in result.verdict:
            found += 1
            bare += "with care" not in result.verdict
    return f"{found / studies:.1%}", f"{bare / studies:.1%}"


def main(studies: int) -> None:
    print("| Costs | Default | Default, no caveat | `--pairs tukey` |\n|---|--:|--:|--:|")
    for name, case in ONE_INSTANCE.items():
        simulate = partial(one_instance, *case)
        found, bare = rates(simulate, studies)
        print(f"| {name} | {found} | {bare} | {rates(simulate, studies, 'tukey')[0]} |", flush=True)
    for algorithms, instances in ((4, 10), (2, 8)):
        found, _ = rates(partial(several, algorithms, instances), studies)
        print(f"| Ranks of {algorithms} algorithms on {instances} instances | {found} | | |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3000)
