"""The orders of n things."""

from typing import Any

import numpy as np

from workbench.solver.arrays import Floats, Indices
from workbench.solver.compiled import kernel
from workbench.solver.operators.permutations import CROSSOVERS, MOVES
from workbench.solver.spaces.discrete import DiscreteSpace
from workbench.solver.spaces.encodings import RandomKeys


class Permutations(DiscreteSpace):
    """The arrays that hold 0 … n − 1 once each."""

    keyword, name = "permutation", "permutations"
    crossovers, moves, encoding = CROSSOVERS, MOVES, RandomKeys

    def __init__(self, size: Any) -> None:
        super().__init__(size)
        self.upper *= size - 1

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        rows = np.tile(np.arange(len(self.lower), dtype=np.float64), (count, 1))
        return rng.permuted(rows, axis=1, out=rows)

    def repair(self, points: Floats) -> None:
        """Replace each row by its ranks, which leaves a permutation as it is."""
        if not _are_permutations(points):
            points[:] = points.argsort(axis=1, kind="stable").argsort(axis=1)

    def solution(self, point: Any) -> Indices:
        x = super().solution(point)
        missing = np.setdiff1d(np.arange(len(x)), x)
        if missing.size:
            raise ValueError(
                f"x should be a permutation that holds 0 to {len(x) - 1} once each, "
                f"but lacks {missing[0]}"
            )
        return self.decode(x)


@kernel
def _are_permutations(points: Floats) -> bool:
    size = points.shape[1]
    last_seen_in = np.full(size, -1)
    for row in range(len(points)):
        for at in range(size):
            value = points[row, at]
            if not 0 <= value < size or value != int(value) or last_seen_in[int(value)] == row:
                return False
            last_seen_in[int(value)] = row
    return True
