"""Grades that join several responses into one number a row. Higher is always better."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workbench.tuning.sn import Floats

_DISTINGUISHING = 0.5  # the coefficient ζ of grey relational analysis


@dataclass(frozen=True)
class Grading:
    """A way to join responses.

    Attributes:
        label: What its grade is called.
        method: How it is computed, for a methods section.
        grades: Takes a column for each response, signed so that higher is better, and weights that
            add up to 1. Each column is divided by its largest size, and varies or is constant.
    """

    label: str
    method: str
    grades: Callable[[Floats, Floats], Floats]


def _grey(gains: Floats, weights: Floats) -> Floats:
    """Every row of a constant response is its best row."""
    span = np.ptp(gains, axis=0)
    shortfall = (gains.max(axis=0) - gains) / np.where(span > 0, span, 1)
    return _DISTINGUISHING / (_DISTINGUISHING + shortfall) @ weights


def _topsis(gains: Floats, weights: Floats) -> Floats:
    """A row that is at the best corner has the grade 1, even if that is the worst one too."""
    norms = np.linalg.norm(gains, axis=0)
    points = weights * gains / np.where(norms > 0, norms, 1)
    to_best = np.linalg.norm(points - points.max(axis=0), axis=1)
    to_worst = np.linalg.norm(points - points.min(axis=0), axis=1)
    return np.divide(to_worst, to_worst + to_best, out=np.ones(len(gains)), where=to_best > 0)


GRADINGS = {
    "grey": Grading(
        "grey relational grade",
        "Each measure was scaled so that its best row is 1 and its worst 0. Its grey relational "
        "coefficient is 0.5/(1.5 − scaled), and a row's grade is the weighted mean of these.",
        _grey,
    ),
    "topsis": Grading(
        "TOPSIS grade",
        "Each measure was divided by its root sum of squares, and weighted. A row's grade is its "
        "distance to the worst corner, over the sum of its distances to the worst and the best.",
        _topsis,
    ),
}
