"""Ranks in which values tie if they differ by rounding alone, or by less than a tolerance."""

import numpy as np
from numpy.typing import NDArray

from workbench.stats.sample import ROUNDING, Flags, Floats


def within_tolerance(first: Floats, second: Floats, tolerance: float) -> Flags:
    return np.abs(first - second) <= _margin(np.maximum(np.abs(first), np.abs(second)), tolerance)


def _margin(values: Floats, tolerance: float) -> Floats:
    rounding = ROUNDING * np.abs(values)
    # Values exactly a tolerance apart differ, however their difference was rounded.
    return np.maximum(np.nextafter(tolerance, 0) - rounding, rounding)


def below_and_tied(
    ordered: Floats, values: Floats, tolerance: float
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each of the finite `values`, how many of `ordered` lie below it, and tie with it."""
    margin = _margin(values, tolerance)
    below = ordered.searchsorted(values - margin, "left")
    return below, ordered.searchsorted(values + margin, "right") - below


def tied_ranks(values: Floats, tolerance: float = 0.0) -> Floats:
    """1 for the lowest, and half a place for each tie.

    Counting ties pair by pair keeps a chain of small steps from tying its two ends.
    """
    below, tied = below_and_tied(np.sort(values), values, tolerance)
    return below + (tied + 1) / 2
