"""The indicators that set points against points. Past a limit, they use seeded samples."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from workbench.stats.pooled_front import PooledFront, sampled
from workbench.stats.sample import Floats

MOST_PAIRS = 1_000_000_000  # of points of two objectives, for one indicator on one instance
_FEW_OBJECTIVES = 4  # up to here, a tree finds a point's neighbours at once
_LEAST_SAMPLE = 20


def _most_pairs(pooled: PooledFront) -> int:
    """As many as take the same time, whatever the number of objectives."""
    return 4 * MOST_PAIRS // (pooled.objectives + 2)


def to_pooled(name: str) -> Callable[[PooledFront], list[float]]:
    """moocore's indicator of this name, with the same reference set for every run."""

    def compute(pooled: PooledFront) -> list[float]:
        import moocore

        reference = sampled(pooled.points, reference_size(pooled))
        return [getattr(moocore, name)(front, ref=reference) for front in pooled.fronts]

    return compute


def reference_size(pooled: PooledFront) -> int:
    """How many of the pooled front's points IGD, IGD+ and epsilon are measured to."""
    return min(len(pooled.points), _most_pairs(pooled) // int(pooled.sizes.sum()))


def generational_distances(pooled: PooledFront) -> list[float]:
    tree, most = KDTree(pooled.points, leafsize=128), _most_for_gd(pooled)
    return [
        0.0 if on.all() else (~on).mean() * tree.query(sampled(front[~on], most))[0].mean()
        for front, on in zip(pooled.fronts, pooled.on_pooled, strict=True)
    ]


def gd_is_sampled(pooled: PooledFront) -> bool:
    return max((~on).sum() for on in pooled.on_pooled) > _most_for_gd(pooled)


def _most_for_gd(pooled: PooledFront) -> int:
    return max(_most_pairs(pooled) // (len(pooled.points) * len(pooled.fronts)), _LEAST_SAMPLE)


def spacings(pooled: PooledFront) -> list[float]:
    most = _most_for_spacing(pooled)
    return [
        spread(KDTree(front).query(sampled(front, most), k=2, p=1)[0][:, 1])
        for front in pooled.fronts
    ]


def spacing_is_sampled(pooled: PooledFront) -> bool:
    return pooled.sizes.max() > _most_for_spacing(pooled)


def _most_for_spacing(pooled: PooledFront) -> int:
    total = int(pooled.sizes.sum())
    return total if pooled.objectives <= _FEW_OBJECTIVES else _most_pairs(pooled) // total


def spread(distances: Floats) -> float:
    """The SD, and 0 for a single point, or where it is only the rounding of the scaled points."""
    sd = float(np.std(distances, ddof=1)) if len(distances) > 1 else 0.0
    return sd if sd > 1e-14 else 0.0
