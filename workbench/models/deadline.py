"""The clock of an exact method."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

_SPARED = 5.0  # seconds that compiling never takes from a search


class Deadline:
    """The time at which a search must stop."""

    def __init__(self, seconds: float) -> None:
        self._end = time.perf_counter() + seconds

    @property
    def left(self) -> float:
        return self._end - time.perf_counter()

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """A first run compiles its kernels, which may take longer than a short limit."""
        spared = min(self.left, _SPARED)
        yield
        self._end = max(self._end, time.perf_counter() + spared)
