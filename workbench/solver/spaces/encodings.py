"""Real vectors that stand for the points of a discrete space."""

from typing import ClassVar

import numpy as np

from workbench.solver.arrays import Floats, Indices
from workbench.solver.spaces.box import Box


class Encoding(Box):
    """The unit box, for an algorithm that needs real vectors. `description` is for reports."""

    description: ClassVar[str]

    def __init__(self, size: int) -> None:
        super().__init__(np.zeros(size), np.ones(size), np.zeros(size, dtype=np.bool_))


class RandomKeys(Encoding):
    """A key for each element; the permutation lists the elements by rising key."""

    description = "random keys, whose order gives the permutation"

    def decode(self, points: Floats) -> Indices:
        return points.argsort(axis=1, kind="stable").astype(np.int64, copy=False)


class Thresholds(Encoding):
    """A number for each bit."""

    description = "numbers from 0 to 1, of which those above a threshold of 0.5 give the ones"

    def decode(self, points: Floats) -> Indices:
        return (points > 0.5).astype(np.int64)
