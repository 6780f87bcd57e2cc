"""Tests of means that allow for skewed values, by a parametric bootstrap.

A few runs of a skewed cost often miss its tail, and so show both a low mean and a low variance.
A t test takes that for a difference. Here its statistic is judged against draws from gamma
distributions of equal means. Resampling the runs themselves could not draw the tail they missed.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from workbench.stats.sample import Floats, Moments, Sample

_MOST_SKEWED = 4.0
_LARGEST_DRAWN = 100
_CHUNK = 100_000  # numbers held at once


def max_t(samples: Sequence[Sample], moments: Moments, alpha: float) -> Floats:
    """For each pair, how often the largest Welch statistic of any pair exceeds its own.

    The draws depend on the sizes, the SDs and the skewness alone, never on the order of the data.
    """
    errors, p = moments.sd / np.sqrt(moments.n), np.full(moments.differences.shape, np.nan)
    # Sorted, so that each sample meets the same draws wherever it stands.
    usable = np.array([at for at in np.lexsort((errors, moments.n)) if errors[at] >= 0], np.intp)
    a, b = np.triu_indices(len(usable), 1)
    errors, sizes = errors[usable], moments.n[usable]
    scale = np.hypot(errors[a], errors[b])
    a, b, scale = a[scale > 0], b[scale > 0], scale[scale > 0]
    if not len(a):
        return p
    # Few runs understate their skewness, most of all when they miss the tail: hence the margin.
    skewness, count = 0.75 + 2 * _skewness(samples), _draws_for(alpha)
    drawn = [_draw(stream, int(n), _on_grid(skewness), count) for stream, n in enumerate(sizes)]
    means, variances = np.stack(drawn, axis=1)
    df = np.maximum(sizes - 1, 1)[:, None]
    first, second = (errors[a] / scale)[:, None], (errors[b] / scale)[:, None]
    largest = np.zeros(count)
    for part in np.array_split(np.arange(len(a)), -(-len(a) * count // _CHUNK)):
        i, j, u, v = a[part], b[part], first[part], second[part]
        difference = u * means[i] - v * means[j]
        scores = _score(difference, u**2 * variances[i], v**2 * variances[j], df[i], df[j])
        largest = np.fmax(largest, np.fmax.reduce(scores, axis=0, initial=0))
    with np.errstate(over="ignore"):
        t = (moments.differences[usable[a], usable[b]] / scale)[:, None]
    observed = _score(t, first**2, second**2, df[a], df[b]).ravel()
    p[usable[a], usable[b]] = p[usable[b], usable[a]] = _share_above(np.sort(largest), observed)
    return p


def one_sample(sample: Sample, alpha: float) -> float:
    """The p-value for a mean of 0, to be judged at the level `alpha`. The sample must vary."""
    skewness = _on_grid(2 * _skewness([sample]))
    t = abs(sample.mean) / sample.sd * sample.n**0.5
    return float(_share_above(_t_values(sample.n, skewness, _draws_for(alpha)), np.array(t)))


def _skewness(samples: Sequence[Sample]) -> float:
    """The size of the pooled skewness. Two runs cannot show any, so then some is assumed."""
    shown = [sample for sample in samples if sample.n > 2 and sample.sd > 0]
    if not shown:
        return 1.25
    cubes = sum(((s.residuals / s.sd) ** 3).sum() * s.n / (s.n - 1) for s in shown)
    return abs(float(cubes)) / sum(sample.n - 2 for sample in shown)


def _on_grid(skewness: float) -> float:
    """In steps of a quarter, so that many instances share their draws."""
    return min(max(round(4 * skewness), 1) / 4, _MOST_SKEWED)


def _draws_for(alpha: float) -> int:
    return int(min(max(100 / alpha, 2000), 20_000))


@lru_cache(maxsize=256)
def _draw(stream: int, size: int, skewness: float, count: int) -> Floats:
    """The means of `count` samples and their squared standard errors, in true standard errors."""
    drawn = min(max(size, 2), _LARGEST_DRAWN)
    shape = 4 / skewness**2 * size / drawn  # a large sample is drawn as sums of several runs
    values = np.random.default_rng([stream, size]).standard_gamma(shape, (count, drawn))
    means = (values.mean(axis=1) - shape) * (drawn / shape) ** 0.5
    return np.stack([means, values.var(axis=1, ddof=1) / shape])


@lru_cache(maxsize=64)
def _t_values(size: int, skewness: float, count: int) -> Floats:
    means, variances = _draw(0, size, skewness, count)
    with np.errstate(divide="ignore"):
        return np.sort(np.abs(means) / np.sqrt(variances))


def _score(difference: Floats, one: Floats, other: Floats, df: Floats, other_df: Floats) -> Floats:
    """Welch's t as a squared normal score, so that a pair with few runs does not drown the rest."""
    with np.errstate(all="ignore"):
        variance = one + other
        share = one / variance
        freedom = 1 / (share**2 / df + (1 - share) ** 2 / other_df)
        return (freedom - 0.5) * np.log1p(difference**2 / (variance * freedom))


def _share_above(ordered: Floats, observed: Floats) -> Floats:
    return 1 - ordered.searchsorted(observed, "left") / len(ordered)
