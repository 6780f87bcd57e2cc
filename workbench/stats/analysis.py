"""From the table of runs to a comparison: which tests are run, and on what."""

import math
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from workbench.errors import InputError, suggestion
from workbench.names import ByName
from workbench.run_table import RunTable
from workbench.stats import omnibus, verdict, warnings
from workbench.stats.comparison import Comparison, OneInstance, SeveralInstances
from workbench.stats.data import run_table
from workbench.stats.friedman import friedman, rank_rows
from workbench.stats.pairs import METHODS, mann_whitney, unconfirmed
from workbench.stats.responses import COST, Response
from workbench.stats.sample import Floats, Moments, Sample
from workbench.wording import listed

MAX_ALGORITHMS = 200
MAX_INSTANCES = 10_000  # with repeated runs, where each gets its own tests
MAX_PAIRS = 1_000_000  # over all of those instances
MAX_CELLS = 10_000_000  # instances times algorithms


class _Options(NamedTuple):
    alpha: float
    pairs: str
    measure: str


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
    return compare_runs(run_table(data, maximize), COST, alpha, pairs)


def compare_runs(runs: RunTable, response: Response, alpha: float, pairs: str) -> Comparison:
    if not isinstance(alpha, Real) or not 1e-12 <= alpha < 1:
        raise InputError(f"alpha: should lie between 0 and 1, such as 0.05, but is {alpha!r:.40}")
    if pairs not in METHODS:
        raise InputError(f"pairs: unknown method '{pairs}'; {suggestion(pairs, METHODS)}")
    if not len(runs):
        raise InputError("there are no runs to compare; give each algorithm's costs")
    if len(runs.algorithms) > MAX_ALGORITHMS:
        raise InputError(
            f"{len(runs.algorithms):,} algorithms ({listed(runs.algorithms, 3)}) are more than the "
            f"limit of {MAX_ALGORITHMS}; check that these are the algorithms' names, or compare "
            "fewer"
        )
    values, directions = response.values(runs), ByName(response.directions(runs))
    options = _Options(float(alpha), pairs, "" if response is COST else response.name)
    if len(runs.instances) > 1:
        return _several(runs, values, options, directions)
    [(name, cells)] = runs.by_cell(values).items()
    return _one(name, cells, options, directions[name], list(runs.notes))


def _one(
    name: str, values: Mapping[str, Floats], options: _Options, maximize: bool, notes: list[str]
) -> OneInstance:
    alpha, pairs, measure = options
    samples = ByName({algorithm: Sample(own) for algorithm, own in values.items()})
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
    result = OneInstance(
        algorithms=list(samples),
        ranking=ranking,
        differs=differs,
        failures=ByName({algorithm: (s.failed, s.runs) for algorithm, s in samples.items()}),
        alpha=alpha,
        pairs_method=pairs,
        notes=notes,
        instances={},
        measure=measure,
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
    return replace(result, verdict=verdict.on_one(result), warnings=notes + warnings.on_one(result))


def _several(
    runs: RunTable, values: Floats, options: _Options, maximize: dict[str, bool]
) -> SeveralInstances:
    alpha, pairs, measure = options
    _check_limit(runs, len(runs.instances) * len(runs.algorithms), MAX_CELLS, "means")
    counts = pd.DataFrame(runs.counts, runs.instances, runs.algorithms)
    means = np.full(counts.shape, np.nan)
    instances = ByName[OneInstance]()
    if counts.to_numpy().max() > 1:
        _check_limit(runs, len(runs.instances), MAX_INSTANCES, "instances with repeated runs")
        _check_limit(runs, len(counts) * math.comb(len(runs.algorithms), 2), MAX_PAIRS, "pairs")
        for row, (name, cells) in enumerate(runs.by_cell(values).items()):
            instances[name] = _one(name, cells, options, maximize[name], [])
            means[row] = [sample.mean for sample in instances[name].samples.values()]
    else:
        means[runs.instance_index, runs.algorithm_index] = values
    table = pd.DataFrame(means, counts.index, counts.columns)
    ranks = _ranks(table.mul(np.where(list(maximize.values()), -1, 1), axis=0), counts)
    test = friedman(ranks.to_numpy(), list(ranks.columns), alpha)
    ranking = sorted(test.mean_ranks, key=test.mean_ranks.__getitem__)
    failed = np.bincount(runs.algorithm_index, np.isnan(values), len(runs.algorithms))
    result = SeveralInstances(
        algorithms=runs.algorithms,
        ranking=ranking,
        differs=test.differs(ranking, alpha),
        failures=ByName(
            {name: (int(failed[at]), int(counts[name].sum())) for at, name in enumerate(counts)}
        ),
        alpha=alpha,
        pairs_method=pairs,
        notes=list(runs.notes),
        instances=instances,
        measure=measure,
        maximize=maximize,
        means=table,
        ranks=ranks,
        friedman=test,
    )
    cautions = result.notes + warnings.on_several(result)
    return replace(result, verdict=verdict.on_several(result), warnings=cautions)


def _ranks(costs: pd.DataFrame, counts: pd.DataFrame) -> pd.DataFrame:
    """Failing all of several runs ranks last. Any other gap leaves the instance out."""
    usable = costs.dropna(how="all").dropna(axis=1, how="all")
    usable = usable.mask(usable.isna() & (counts.reindex_like(usable) > 1), np.inf).dropna()
    if usable.empty:
        return usable
    return pd.DataFrame(rank_rows(usable.to_numpy()), usable.index, usable.columns)


def _check_limit(runs: RunTable, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"{len(runs.algorithms):,} algorithms on {len(runs.instances):,} instances make "
            f"{count:,} {what}, more than the limit of {limit:,}; check the column that names "
            f"the instances, or compare a part of them"
        )
