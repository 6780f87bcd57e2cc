"""The studentized range distribution, for many values at once.

SciPy's takes about 10 ms a value, or half a minute for 15 algorithms on 30 instances. Here the
tail of the range of k normal values is tabulated once, and averaged over the distribution of the
SD by the trapezoid rule. The tests hold the result to SciPy's.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import interpolate, optimize, special

from workbench.stats.sample import Floats

_WIDEST = 52.0  # the chance of a wider range is below 1e-290
# Nodes in standard deviations of log(SD): dense at the peak, and far into the long left tail.
_STEPS = np.linspace(-4.4, 3.0, 200)
_NODES, _WEIGHTS = np.sinh(_STEPS), np.cosh(_STEPS)


def tail(q: ArrayLike, groups: int, df: ArrayLike) -> Floats:
    """P(Q > q), for finite degrees of freedom."""
    ranges = np.minimum(np.asarray(q, dtype=np.float64), 1e150)[..., None]
    freedom = np.asarray(df, dtype=np.float64)[..., None]
    around_one = _NODES / np.sqrt(2 * freedom)
    # A large q is reached mostly when the SD came out small, so the nodes move there.
    log_sd = around_one - np.log1p(ranges**2 / (2 * freedom)) / 2
    widths = ranges * np.exp(log_sd)
    log_tail = np.where(
        widths < _WIDEST, _log_range_tail(groups)(np.minimum(widths, _WIDEST)), -np.inf
    )
    mass = np.exp(_log_density(log_sd, freedom) + log_tail) @ _WEIGHTS
    return np.minimum(mass / (np.exp(_log_density(around_one, freedom)) @ _WEIGHTS), 1)


def quantile(alpha: float, groups: int, df: float) -> float:
    """The q with P(Q > q) = alpha."""
    log_q = optimize.brentq(lambda x: float(tail(np.exp(x), groups, df)) - alpha, -40, 40)
    return float(np.exp(log_q))


def critical_range(alpha: float, groups: int) -> float:
    """The q with P(Q > q) = alpha, for infinite degrees of freedom."""
    log_tail = _log_range_tail(groups)
    return float(optimize.brentq(lambda q: log_tail(q) - np.log(alpha), 0, _WIDEST))


def _log_density(log_sd: Floats, df: Floats) -> Floats:
    """Of the logarithm of a sample's SD, up to a constant."""
    return df * (log_sd - np.expm1(2 * log_sd) / 2)


@cache
def _log_range_tail(groups: int) -> interpolate.CubicSpline:
    widths = np.concatenate([np.arange(0, 10, 0.025), np.linspace(10, _WIDEST, 211)])[:, None]
    step = 0.125
    largest = widths / 2 + np.arange(-8, 8, step)
    below = special.ndtr(largest)
    far_below = np.minimum(special.ndtr(largest - widths) / below, 1)
    with np.errstate(divide="ignore"):
        some_far_below = -np.expm1((groups - 1) * np.log1p(-far_below))
    density = groups * np.exp(-(largest**2) / 2) / np.sqrt(2 * np.pi) * below ** (groups - 1)
    return interpolate.CubicSpline(
        widths[:, 0], np.log((density * some_far_below).sum(axis=1) * step)
    )
