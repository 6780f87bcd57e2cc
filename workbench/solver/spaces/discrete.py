"""What permutations and bit strings share."""

from numbers import Integral
from typing import Any, ClassVar

import numpy as np

from workbench.errors import InputError
from workbench.solver.arrays import Floats, Indices
from workbench.solver.spaces.encodings import Encoding
from workbench.solver.spaces.space import Space

MAX_SIZE = 1_000_000


class DiscreteSpace(Space):
    """A space whose solutions are integer arrays.

    Attributes:
        keyword: The argument of `Problem` that gives its size.
        encoding: What stands in for it where an algorithm needs real vectors.
    """

    keyword: ClassVar[str]
    encoding: ClassVar[type[Encoding]]

    def __init__(self, size: Any) -> None:
        if (
            not isinstance(size, Integral)
            or isinstance(size, bool)
            or not 0 < int(size) <= MAX_SIZE
        ):
            raise InputError(
                f"{self.keyword}: should be the number of variables, a whole number from 1 to "
                f"{MAX_SIZE:,}, but is {size!r:.60}"
            )
        self.lower, self.upper = np.zeros(int(size)), np.ones(int(size))
        self.integer = np.ones(int(size), dtype=np.bool_)

    def decode(self, points: Floats) -> Indices:
        return points.astype(np.int64)
