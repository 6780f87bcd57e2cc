"""The hypervolume of an instance's fronts: exact where that is quick, and otherwise estimated."""

import numpy as np

from workbench.stats.pooled_front import SEED, PooledFront

REFERENCE_POINT = 1.1
# By the number of objectives, the points of a front whose exact value takes about 0.1 s.
MOST_EXACT = {4: 10_000, 5: 2_000, 6: 300, 7: 110, 8: 65, 9: 45, 10: 30}
_MOST_FULL_FRONTS = 300  # on one instance
_MOST_DIRECTIONS = 100_000
_WORK = 4_000_000_000  # directions times points, on one instance


def hypervolumes(pooled: PooledFront) -> list[float]:
    """All exact, or all estimated along the same directions, so no dominated front gains."""
    import moocore

    inside = [front[(front < REFERENCE_POINT).all(axis=1)] for front in pooled.fronts]
    count = estimate_directions(pooled)

    def volume(points: np.ndarray) -> float:
        if not count:
            return moocore.hypervolume(points, ref=REFERENCE_POINT)
        return moocore.hv_approx(
            points, ref=REFERENCE_POINT, nsamples=count, seed=SEED, method="DZ2019-MC"
        )

    return [volume(points) if len(points) else 0.0 for points in inside]


def estimate_directions(pooled: PooledFront) -> int:
    """The number of random directions behind each estimate, and 0 where the values are exact."""
    sizes, most = pooled.sizes, MOST_EXACT.get(pooled.objectives, np.inf)
    if sizes.max() <= most and sizes.sum() <= _MOST_FULL_FRONTS * most:
        return 0
    # Drawing a direction costs each run about as much as a hundred points do.
    return int(min(_WORK // (sizes + 100).sum(), _MOST_DIRECTIONS))
