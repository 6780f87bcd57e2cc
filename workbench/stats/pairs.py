"""Tests of each pair. Each gives a symmetric matrix of p-values, NaN where there is no test."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from workbench.stats import studentized
from workbench.stats.sample import Flags, Floats, Moments, Sample, within_rounding

_LOPSIDED = 1.5  # the ratio of two groups' sizes


def games_howell(moments: Moments) -> Floats:
    a, b = np.triu_indices(len(moments.n), 1)
    errors = moments.sd / np.sqrt(moments.n)
    error = np.hypot(errors[a], errors[b])
    with np.errstate(all="ignore"):
        shares = (errors[a] / error) ** 2, (errors[b] / error) ** 2
        df = 1 / (shares[0] ** 2 / (moments.n[a] - 1) + shares[1] ** 2 / (moments.n[b] - 1))
    return _range_test(moments, error, df)


def tukey(moments: Moments) -> Floats:
    """With Kramer's standard error for groups of unequal size."""
    a, b = np.triu_indices(len(moments.n), 1)
    error = moments.pooled_sd * np.sqrt(1 / moments.n[a] + 1 / moments.n[b])
    return _range_test(moments, error, np.full(len(a), moments.df_within))


METHODS: dict[str, Callable[[Moments], Floats]] = {"games-howell": games_howell, "tukey": tukey}


def _range_test(moments: Moments, error: Floats, df: Floats) -> Floats:
    groups = len(moments.n)
    a, b = np.triu_indices(groups, 1)
    difference = np.abs(moments.differences[a, b])
    # Without any variance the test's limit is taken: costs that differ at all differ surely.
    p = np.where(error == 0, 0.0, np.nan)
    varies = error > 0
    if varies.any():
        with np.errstate(over="ignore"):
            q = difference[varies] / error[varies] * np.sqrt(2)
        p[varies] = studentized.tail(q, groups, df[varies])
    p[within_rounding(difference, moments.mean[a]) & ~np.isnan(p)] = 1
    return _symmetric(p, groups)


def mann_whitney(samples: list[Sample]) -> tuple[Floats, Floats]:
    """The p-values, and a matrix that is 1 where i's values tend to lie above j's, and -1 below.

    Two-sided, by the normal approximation with tie and continuity corrections, then Holm's.
    """
    signs = np.zeros((len(samples), len(samples)))
    tallies = [np.unique(sample.ordered, return_counts=True) for sample in samples]
    own_ties = [(counts**3.0 - counts).sum() for _, counts in tallies]
    scores = []
    for a, b in zip(*np.triu_indices(len(samples), 1), strict=True):
        values, counts = tallies[a]
        below = samples[b].ordered.searchsorted(values, "left")
        equal = samples[b].ordered.searchsorted(values, "right") - below
        ties = own_ties[a] + own_ties[b] + (3.0 * counts * equal) @ (counts + equal)
        product, total = samples[a].n * samples[b].n, samples[a].n + samples[b].n
        variance = product / 12 * (total + 1 - ties / (total * (total - 1)))
        excess = counts @ (below + equal / 2) - product / 2
        signs[a, b] = np.sign(excess)
        scores.append((abs(excess) - 0.5) / variance**0.5 if abs(excess) > 0.5 else 0.0)
    return _symmetric(holm(2 * special.ndtr(-np.array(scores))), len(samples)), signs - signs.T


def unconfirmed(moments: Moments, rank_p: Floats, alpha: float) -> Flags:
    """Pairs of very unequal size that neither Tukey's test nor the ranks tell apart.

    A few runs from a skewed distribution often miss its tail, and so show both a low mean and a
    low variance. Games-Howell takes that for a difference; the other two tests do not.
    """
    lopsided = np.maximum.outer(moments.n, moments.n) >= _LOPSIDED * np.minimum.outer(
        moments.n, moments.n
    )
    if not lopsided.any():
        return lopsided
    return lopsided & (tukey(moments) >= alpha) & (rank_p >= alpha)


def fails_more_often(failed: NDArray[np.int_], runs: NDArray[np.int_], alpha: float) -> Flags:
    """Whether i fails significantly more often than j.

    By Fisher's exact test with its smaller tail doubled, and Holm's correction.
    """
    if not failed.any():
        return np.zeros((len(runs), len(runs)), dtype=bool)
    rate = failed / np.maximum(runs, 1)
    a, b = np.triu_indices(len(runs), 1)
    worse = np.where(rate[a] > rate[b], a, b)
    tail = stats.hypergeom.sf(
        failed[worse] - 1, runs[a] + runs[b], failed[a] + failed[b], runs[worse]
    )
    p = _symmetric(holm(2 * np.nan_to_num(tail, nan=1)), len(runs))
    return (p < alpha) & (rate[:, None] > rate)


def holm(p: Floats) -> Floats:
    """statsmodels' version collects garbage on each call, which is too slow for many instances."""
    order = np.argsort(p)
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1)


def _symmetric(upper: Floats, size: int) -> Floats:
    matrix = np.ones((size, size))
    a, b = np.triu_indices(size, 1)
    matrix[a, b] = matrix[b, a] = upper
    return matrix
