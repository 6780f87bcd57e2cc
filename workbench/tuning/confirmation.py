"""Which of the confirmed settings goes on."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.runs.job import Settings
from workbench.tuning.sn import Floats

LEVEL = 0.05
PICK, BEST_ROW, DEFAULTS, LAST_ROUND = "pick", "best row", "defaults", "last round"


@dataclass(frozen=True)
class Candidate:
    """`roles` has several entries where, say, the pick is the best row too."""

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


def winner(losses: Floats, failures: Sequence[int]) -> int:
    """The first row, or the best of those that beat it: significantly, or by failing less."""
    sounder = [
        count < failures[0] and row.mean() < losses[0].mean()
        for row, count in zip(losses, failures, strict=True)
    ]
    better = [row for row, p in enumerate(beats_first(losses)) if p < LEVEL or sounder[row]]
    return min(better, key=lambda row: np.mean(losses[row]), default=0)
