"""From a table of costs to a result: which tests are run, and on what."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import InputError, suggestion
from workbench.stats import omnibus
from workbench.stats.data import Runs, read_runs
from workbench.stats.friedman import friedman, rank_rows
from workbench.stats.pairs import METHODS, mann_whitney, unconfirmed
from workbench.stats.results import Comparison, OneInstance, SeveralInstances
from workbench.stats.sample import Moments, Sample

MAX_INSTANCES = 10_000  # with repeated runs, where each gets its own tests
MAX_PAIRS = 1_000_000  # over all of those instances
MAX_CELLS = 10_000_000  # instances times algorithms


def compare(
    data: Mapping[str, Any] | pd.DataFrame,
    *,
    alpha: float = 0.05,
    pairs: str = "games-howell",
    maximize: bool | Mapping[str, bool] = False,
) -> Comparison:
    """Test which algorithms are best. The result has `best`, `verdict` and `warnings`.

    `data` is {name: costs}, a DataFrame with a column for each algorithm, or one with a row for
    each run: `algorithm`, `cost`, and optionally `instance`, `feasible` and `status`. A run has
    failed if its cost is not finite, it is not feasible, or its status is not "ok".
    `pairs` is "games-howell" or "tukey". `maximize` is one flag, or a flag by instance.
    """
    if not isinstance(alpha, Real) or not 1e-12 <= alpha < 1:
        raise InputError(f"alpha: should lie between 0 and 1, such as 0.05, but is {alpha!r:.40}")
    if pairs not in METHODS:
        raise InputError(f"pairs: unknown method '{pairs}'; {suggestion(pairs, METHODS)}")
    runs = read_runs(data)
    directions = {
        name: bool(maximize.get(name, False) if isinstance(maximize, Mapping) else maximize)
        for name in runs.instances
    }
    if len(runs.instances) > 1:
        return _several(runs, float(alpha), pairs, directions)
    [(name, samples)] = _samples(runs).items()
    return _one(name, samples, float(alpha), pairs, directions[name], runs.notes)


def _samples(runs: Runs) -> dict[str, dict[str, Sample]]:
    """By instance, then by algorithm."""
    cells = iter(np.split(runs.cost[np.argsort(runs.cell, kind="stable")], np.cumsum(runs.counts)))
    return {
        instance: {algorithm: Sample(next(cells)) for algorithm in runs.algorithms}
        for instance in runs.instances
    }


def _one(
    name: str,
    samples: dict[str, Sample],
    alpha: float,
    pairs: str,
    maximize: bool,
    notes: list[str],
) -> OneInstance:
    sign = -1 if maximize else 1
    with_results = [algorithm for algorithm, sample in samples.items() if sample.n]
    ranking = sorted(with_results, key=lambda algorithm: sign * samples[algorithm].mean)
    ranked = [samples[algorithm] for algorithm in ranking]
    moments = Moments.of(ranked)
    p = METHODS[pairs](moments)
    rank_p, rank_signs = mann_whitney(ranked)
    shapiro, differs = omnibus.shapiro(ranked), p < alpha
    if shapiro.rejects:
        differs &= ~unconfirmed(moments, rank_p, alpha)
    return OneInstance(
        algorithms=list(samples),
        ranking=ranking,
        differs=differs,
        failures={algorithm: (s.failed, s.runs) for algorithm, s in samples.items()},
        alpha=alpha,
        pairs_method=pairs,
        notes=notes,
        instances={},
        name=name,
        maximize=maximize,
        samples=samples,
        anova=omnibus.one_way(moments),
        welch=omnibus.welch(moments),
        levene=omnibus.levene(ranked),
        kruskal=omnibus.kruskal(ranked),
        shapiro=shapiro,
        differences=moments.differences,
        p=p,
        rank_p=rank_p,
        rank_signs=rank_signs,
    )


def _several(runs: Runs, alpha: float, pairs: str, maximize: dict[str, bool]) -> SeveralInstances:
    _check_limit(runs, len(runs.instances) * len(runs.algorithms), MAX_CELLS, "means")
    counts = pd.DataFrame(runs.counts, runs.instances, runs.algorithms)
    means = np.full(counts.shape, np.nan)
    instances = {}
    if counts.to_numpy().max() > 1:
        _check_limit(runs, len(runs.instances), MAX_INSTANCES, "instances with repeated runs")
        _check_limit(runs, len(counts) * math.comb(len(runs.algorithms), 2), MAX_PAIRS, "pairs")
        for row, (name, samples) in enumerate(_samples(runs).items()):
            instances[name] = _one(name, samples, alpha, pairs, maximize[name], [])
            means[row] = [sample.mean for sample in samples.values()]
    else:
        means[runs.instance, runs.algorithm] = runs.cost
    table = pd.DataFrame(means, counts.index, counts.columns)
    ranks = _ranks(table.mul(np.where(list(maximize.values()), -1, 1), axis=0), counts)
    test = friedman(ranks.to_numpy(), list(ranks.columns), alpha)
    ranking = sorted(test.mean_ranks, key=test.mean_ranks.__getitem__)
    failed = np.bincount(runs.algorithm, np.isnan(runs.cost), len(runs.algorithms))
    return SeveralInstances(
        algorithms=runs.algorithms,
        ranking=ranking,
        differs=test.differs(ranking, alpha),
        failures={
            name: (int(failed[at]), int(counts[name].sum())) for at, name in enumerate(counts)
        },
        alpha=alpha,
        pairs_method=pairs,
        notes=runs.notes,
        instances=instances,
        maximize=maximize,
        means=table,
        ranks=ranks,
        friedman=test,
    )


def _ranks(costs: pd.DataFrame, counts: pd.DataFrame) -> pd.DataFrame:
    """Failing all of several runs ranks last. Any other gap leaves the instance out."""
    usable = costs.dropna(how="all").dropna(axis=1, how="all")
    usable = usable.mask(usable.isna() & (counts.reindex_like(usable) > 1), np.inf).dropna()
    if usable.empty:
        return usable
    return pd.DataFrame(rank_rows(usable.to_numpy()), usable.index, usable.columns)


def _check_limit(runs: Runs, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"{len(runs.algorithms):,} algorithms on {len(runs.instances):,} instances make "
            f"{count:,} {what}, more than the limit of {limit:,}; check the column that names "
            f"the instances, or compare a part of them"
        )
