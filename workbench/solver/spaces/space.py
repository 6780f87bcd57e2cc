"""The protocol of a search space."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from workbench.solver.arrays import Flags, Floats, Solutions
from workbench.solver.operators import Crossover, Move


class Space(ABC):
    """The set of points that an algorithm searches.

    In every space a point is a row of floats, so that the loop, the history and the store serve
    all alike. `lower`, `upper` and `integer` give each variable's range, and whether it is whole.
    `crossovers` and `moves` are the operators that it offers by name, its default first.
    """

    name: ClassVar[str] = "a box"
    crossovers: ClassVar[Mapping[str, Crossover]] = {}
    moves: ClassVar[Mapping[str, Move]] = {}
    lower: Floats
    upper: Floats
    integer: Flags

    @abstractmethod
    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        """`count` rows that `repair` turns into uniformly random points of the space."""

    @abstractmethod
    def repair(self, points: Floats) -> None:
        """Turn each row of a C-contiguous matrix into a point of the space, in place."""

    def decode(self, points: Floats) -> Solutions:
        """Repaired rows as the cost function takes them."""
        return points

    def solution(self, point: Any) -> Solutions:
        """A point that a user's function returned, as a new array that lies in the space.

        Raises ValueError where it cannot stand for a point. This checks its length, and a space
        adds its own rules.
        """
        x = np.array(point, dtype=np.float64)
        if x.shape != self.lower.shape:
            raise ValueError(f"x should hold {len(self.lower)} numbers, but holds {x.size}")
        return x
