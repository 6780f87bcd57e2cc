"""What a reader should know about indicators: where a special rule or an estimate was used."""

from collections.abc import Callable, Collection, Iterator

import numpy as np

from workbench.run_table import RunTable
from workbench.stats.distances import gd_is_sampled, reference_size, spacing_is_sampled
from workbench.stats.hypervolume import REFERENCE_POINT, estimate_directions
from workbench.stats.indicators import INDICATORS, indicator_values
from workbench.stats.pooled_front import PooledFront, pooled_fronts
from workbench.stats.sample import Flags
from workbench.wording import listed


def front_notes(runs: RunTable, names: Collection[str]) -> list[str]:
    """The notes that bear on these indicators. Each reads the same whichever others are named."""
    return [*_on_scales(runs), *_on_runs(runs, names), *estimate_notes(runs, names)]


def _on_scales(runs: RunTable) -> Iterator[str]:
    if single := _where(runs, lambda pooled: len(pooled.points) == 1):
        yield (
            f"The pooled front is a single point{on_instances(single)}, so the objectives do not "
            "conflict there. Each is scaled by its range over all the runs' fronts instead."
        )
    if flat := _where(runs, lambda pooled: len(pooled.points) > 1 and pooled.constant):
        names = listed(dict.fromkeys(f"'{name}'" for one in flat for name in one.constant))
        yield (
            f"The pooled front does not vary in {names}{on_instances(flat)}. Such an objective is "
            "scaled by its range over all the runs' fronts instead."
        )


def _on_runs(runs: RunTable, names: Collection[str]) -> Iterator[str]:
    if "hv" in names and (zero := indicator_values(runs, ["hv"])["hv"].to_numpy() == 0).any():
        yield (
            f"The hypervolume is 0 in {_shares(runs, zero)}, as no point lies within "
            f"{REFERENCE_POINT} in every scaled objective. It cannot tell such runs apart, but "
            "the response igd_plus can."
        )
    single = indicator_values(runs, ["nps"])["nps"].to_numpy() == 1
    if single.any() and {"dm", "sns", "spacing"} & set(names):
        yield (
            f"The front is a single point in {_shares(runs, single)}. Its DM, SNS and spacing "
            "count as 0, which for spacing is the best value."
        )


def estimate_notes(runs: RunTable, names: Collection[str] = INDICATORS) -> Iterator[str]:
    """A sentence for each kind of value that is not exact."""
    if "hv" in names and (large := _where(runs, estimate_directions)):
        yield (
            f"The hypervolume is a Monte Carlo estimate{on_instances(large)}, as the fronts are "
            f"too large for an exact one. It used {_at_least(large, estimate_directions)} seeded "
            "directions, the same for every run."
        )
    large = _where(runs, lambda pooled: reference_size(pooled) < len(pooled.points))
    if large and {"igd_plus", "igd", "epsilon"} & set(names):
        yield (
            f"IGD+, IGD and epsilon are estimates{on_instances(large)}, measured to a seeded "
            f"sample of {_at_least(large, reference_size)} points of the pooled front."
        )
    for name, is_sampled in (("gd", gd_is_sampled), ("spacing", spacing_is_sampled)):
        if name in names and (large := _where(runs, is_sampled)):
            yield (
                f"The {INDICATORS[name].label} is an estimate{on_instances(large)}, from a seeded "
                "sample of each run's points."
            )


def on_instances(pooled: list[PooledFront]) -> str:
    return f" on {listed((one.instance for one in pooled), 3)}" if pooled[0].instance else ""


def _where(runs: RunTable, applies: Callable[[PooledFront], object]) -> list[PooledFront]:
    return list(filter(applies, pooled_fronts(runs)))


def _at_least(pooled: list[PooledFront], count: Callable[[PooledFront], int]) -> str:
    counts = set(map(count, pooled))
    return f"{'at least ' * (len(counts) > 1)}{min(counts):,}"


def _shares(runs: RunTable, flags: Flags) -> str:
    """Such as "3 of 30 runs of A and all 30 runs of B"."""
    counts, totals = (
        np.bincount(runs.algorithm_index[rows], minlength=len(runs.algorithms))
        for rows in (flags, runs.succeeded)
    )

    def share(count: int, total: int) -> str:
        if count < total:
            return f"{count:,} of {total:,} runs"
        return f"all {total:,} runs" if total > 1 else "the one run"

    rows = zip(runs.algorithms, counts, totals, strict=True)
    return listed((f"{share(count, total)} of {name}" for name, count, total in rows if count), 4)
