"""An instance's fronts, cleaned and scaled by the non-dominated set of all its runs."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from workbench.errors import InputError
from workbench.run_table import RunTable
from workbench.stats.sample import Flags, Floats, within_rounding

MAX_OBJECTIVES = 10
MAX_VALUES = 5_000_000  # points times objectives, on one instance
SEED = 0  # of every estimate, so that it repeats
_FARTHEST = 1e100  # squared distances stay finite


@dataclass(frozen=True, eq=False)
class PooledFront:
    """One instance, with all objectives minimised and scaled to span 0 to 1 on its pooled front.

    Attributes:
        points: The non-dominated set of all the runs' points.
        rows: The places of the instance's successful runs in the table.
        fronts: The distinct non-dominated points of each of those runs, sorted.
        on_pooled: For each front, which of its points are among `points`.
        constant: The objectives that do not vary on the pooled front. They span 0 to 1 over all
            the fronts instead, so that a run which is worse on one does not tie with the best.
        computed: The indicators' values so far, by name, with one for each front.
    """

    instance: str
    points: Floats
    rows: NDArray[np.intp]
    fronts: list[Floats]
    on_pooled: list[Flags]
    constant: list[str]
    computed: dict[str, Floats] = field(default_factory=dict)

    @property
    def sizes(self) -> NDArray[np.intp]:
        return np.array([len(front) for front in self.fronts])

    @property
    def objectives(self) -> int:
        return self.points.shape[1]


_POOLED: WeakKeyDictionary[RunTable, list[PooledFront]] = WeakKeyDictionary()


def pooled_fronts(runs: RunTable) -> list[PooledFront]:
    """One for each instance with a successful run. They are kept as long as the table is."""
    if runs not in _POOLED:
        fronts, done = runs_fronts(runs), np.flatnonzero(runs.succeeded)
        instances = runs.instance_index[done]
        ends = np.cumsum(np.bincount(instances, minlength=len(runs.instances)))
        parts = np.split(done[np.argsort(instances, kind="stable")], ends)
        rows = {name: part for name, part in zip(runs.instances, parts, strict=False) if len(part)}
        for name, part in rows.items():
            _check(name, list(fronts[part]), len(runs.objectives))
        _POOLED[runs] = [_pooled(runs, name, part) for name, part in rows.items()]
    return _POOLED[runs]


def runs_fronts(runs: RunTable) -> NDArray[np.object_]:
    """Each run's points as it gave them."""
    if not runs.objectives:
        raise InputError(
            "indicators of fronts need several objectives, but these runs have one cost each; "
            "use a response such as 'cost' or 'rpd'"
        )
    return runs.frame["front"].to_numpy()


def objective_signs(runs: RunTable) -> Floats:
    """What turns each objective to minimising, and back."""
    return np.where(list(runs.objectives.values()), -1.0, 1.0)


def non_dominated(points: Floats) -> Floats:
    """The distinct non-dominated points, in an order that does not depend on the one given."""
    import moocore

    kept = points[moocore.is_nondominated(points)]
    return kept[np.lexsort(kept.T[::-1])]


def sampled(points: np.ndarray, most: int) -> np.ndarray:
    """All the points, or a seeded sample of `most` of them."""
    if len(points) <= most:
        return points
    return points[np.random.default_rng(SEED).choice(len(points), most, replace=False)]


def _check(instance: str, fronts: list[Floats], objectives: int) -> None:
    whose = f"the runs on {instance}" if instance else "the runs"
    if not 2 <= objectives <= MAX_OBJECTIVES:
        raise InputError(f"fronts need 2 to {MAX_OBJECTIVES} objectives, but have {objectives}")
    if any(np.shape(front)[1:] != (objectives,) for front in fronts):
        raise InputError(f"{whose} should have a row of {objectives} numbers for each point")
    if (count := sum(map(len, fronts))) * objectives > MAX_VALUES:
        raise InputError(
            f"{whose} have {count:,} points, more than the limit of {MAX_VALUES // objectives:,} "
            f"for {objectives} objectives; keep fewer points of each run, or fewer runs"
        )


def _pooled(runs: RunTable, instance: str, rows: NDArray[np.intp]) -> PooledFront:
    import moocore

    signs = objective_signs(runs)
    fronts = [non_dominated(signs * front) for front in runs_fronts(runs)[rows]]
    every, ends = np.concatenate(fronts), np.cumsum([len(front) for front in fronts])[:-1]
    on_pooled = moocore.is_nondominated(every, keep_weakly=True)
    pooled = np.unique(every[on_pooled], axis=0)
    ideal = pooled.min(axis=0)
    constant = within_rounding(np.ptp(pooled, axis=0), ideal)
    span = np.where(constant, np.ptp(every, axis=0), np.ptp(pooled, axis=0))
    span[within_rounding(span, ideal)] = np.inf  # every point is then at 0
    with np.errstate(over="ignore"):
        scaled = np.minimum((every - ideal) / span, _FARTHEST)
    return PooledFront(
        instance,
        points=(pooled - ideal) / span,
        rows=rows,
        fronts=np.split(scaled, ends),
        on_pooled=np.split(on_pooled, ends),
        constant=[name for name, flag in zip(runs.objectives, constant, strict=True) if flag],
    )
