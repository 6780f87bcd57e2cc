"""Confirmation: which of the candidates becomes the incumbent."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.runs.job import Settings
from workbench.stats.sample import Floats, within_rounding

LEVEL = 0.05
FEWEST_PAIRS = math.ceil(-math.log2(LEVEL))  # n pairs give no p below 2⁻ⁿ
PICK, BEST_ROW, DEFAULTS, LAST_ROUND = "pick", "best row", "defaults", "last round"


@dataclass(frozen=True)
class Candidate:
    """A configuration to confirm. It has several `roles` if, say, the pick is the best row."""

    roles: list[str]
    settings: dict[str, Any]


def candidates(proposals: Mapping[str, Settings | None]) -> list[Candidate]:
    """The distinct settings among the proposals, in their order."""
    found: list[Candidate] = []
    for role, settings in proposals.items():
        same = next((one for one in found if one.settings == settings), None)
        if same:
            same.roles.append(role)
        elif settings is not None:
            found.append(Candidate([role], dict(settings)))
    return found


def beats_first(losses: Floats) -> list[float]:
    """For each row, p of Wilcoxon's one-sided signed-rank test that it is below the first row.

    Ranks, because costs are often so skewed that one bad run would blunt a t-test.
    """
    from scipy import stats

    def p(differences: Floats) -> float:
        differences = differences[differences != 0]
        if not differences.size:
            return 1.0
        return float(stats.wilcoxon(differences, alternative="less").pvalue)

    return [math.nan, *(p(row - losses[0]) for row in losses[1:])]


def testable(losses: Floats) -> list[bool]:
    """For each row, whether enough of its runs differ from the first row's for p < LEVEL."""
    return [int(np.count_nonzero(row != losses[0])) >= FEWEST_PAIRS for row in losses]


def choose(losses: Floats, failures: Sequence[int]) -> int:
    """The first row, or the best of those that beat it.

    A row beats it significantly, or else by a better mean where it fails less often or the test
    cannot reject whatever the runs show.
    """
    if not losses.size:
        return 0
    means, tests = losses.mean(axis=1), zip(beats_first(losses), testable(losses), strict=True)
    clearly_lower = (means < means[0]) & ~within_rounding(means - means[0], means[0])
    better = [
        row
        for row, (p, can_reject) in enumerate(tests)
        if p < LEVEL or (clearly_lower[row] and (failures[row] < failures[0] or not can_reject))
    ]
    return min(better, key=lambda row: means[row], default=0)
