"""Coverage: the share of one algorithm's points that another's dominate or equal."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.run_table import RunTable
from workbench.stats.front_notes import on_instances
from workbench.stats.pooled_front import SEED, PooledFront, pooled_fronts
from workbench.stats.sample import Floats

MOST_EXACT = 50_000  # points on one instance
_TARGETS_AT_ONCE = 2048
_POINTS_AT_ONCE = 20_000
_LEAST_SAMPLE = 100


def coverage(runs: RunTable) -> pd.DataFrame:
    """`instance, a, b, share`: the share of b's points that a covers, over all pairs of runs.

    Joining each algorithm's runs first would favour the one that has more of them.
    """
    rows = []
    for pooled in pooled_fronts(runs):
        present, owners = np.unique(runs.algorithm_index[pooled.rows], return_inverse=True)
        names = [runs.algorithms[at] for at in present]
        shares = _shares(pooled, owners) if len(names) > 1 else np.ones((1, 1))
        rows += [
            (pooled.instance, names[a], names[b], min(share, 1.0))
            for (a, b), share in np.ndenumerate(shares.round(12))
            if a != b
        ]
    return pd.DataFrame(rows, columns=["instance", "a", "b", "share"]).astype({"share": float})


def coverage_notes(runs: RunTable) -> list[str]:
    large = [pooled for pooled in pooled_fronts(runs) if pooled.sizes.sum() > MOST_EXACT]
    if not large or len(runs.algorithms) < 2:
        return []
    return [f"Coverage is an estimate{on_instances(large)}, from a seeded sample of the points."]


def _shares(pooled: PooledFront, owners: NDArray[np.intp]) -> Floats:
    points, sizes, counts = np.concatenate(pooled.fronts), pooled.sizes, np.bincount(owners)
    run_of = np.repeat(np.arange(len(sizes)), sizes)
    owner_of = owners[run_of]
    targets, weights = np.arange(len(points)), 1 / (sizes * counts[owners])[run_of]
    if len(points) > MOST_EXACT:
        each = max(MOST_EXACT**2 // (len(points) * len(counts)), _LEAST_SAMPLE)
        random, own = np.random.default_rng(SEED), [owner_of == at for at in range(len(counts))]
        targets = np.concatenate([random.choice(targets[of], each, p=weights[of]) for of in own])
        weights = np.full(len(points), 1 / each)
    covered = np.zeros((len(sizes), len(counts)))
    for some in np.array_split(targets, -(-len(targets) // _TARGETS_AT_ONCE)):
        by_owner = np.eye(len(counts))[owner_of[some]] * weights[some, None]
        bits = _covered_bits(points, run_of, points[some]).view(np.uint8)
        for start in range(0, len(bits), _TARGETS_AT_ONCE):
            part = slice(start, start + _TARGETS_AT_ONCE)
            covered[part] += np.unpackbits(bits[part], axis=1, count=len(some)) @ by_owner
    return pd.DataFrame(covered).groupby(owners).mean().to_numpy()


def _covered_bits(points: Floats, run_of: NDArray[np.intp], targets: Floats) -> NDArray[np.uint64]:
    """A row for each run, with a bit for each target that one of its points dominates or equals.

    As bits, 64 comparisons take one step, whatever the number of objectives.
    """
    count = len(targets)
    own_bit = np.packbits(np.eye(count + 1, -(-count // 64) * 64, dtype=bool), axis=1)
    own_bit[count] = 0
    ordered, no_better = [], []
    for values in targets.T:
        order = np.argsort(values)
        ordered.append(values[order])
        from_worst = own_bit.view(np.uint64)[[count, *order[::-1]]]
        no_better.append(np.bitwise_or.accumulate(from_worst)[::-1])
    covered = np.zeros((run_of[-1] + 1, no_better[0].shape[1]), np.uint64)
    for start in range(0, len(points), _POINTS_AT_ONCE):
        part = slice(start, start + _POINTS_AT_ONCE)
        masks = (
            table[sorted_values.searchsorted(values)]
            for table, sorted_values, values in zip(no_better, ordered, points[part].T, strict=True)
        )
        bits = next(masks)
        for mask in masks:
            bits &= mask
        runs, firsts = np.unique(run_of[part], return_index=True)
        covered[runs] |= np.bitwise_or.reduceat(bits, firsts)
    return covered
