"""The Taguchi analysis of an array's responses."""

from collections.abc import Mapping, Sequence
from itertools import combinations, islice

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workbench.errors import InputError
from workbench.tuning.additive import AdditiveModel, MarginalMeans, averages
from workbench.tuning.arrays import Indices, crossing, entangled_pairs, orthogonal
from workbench.tuning.effects import Analysis, Effect, Interaction
from workbench.tuning.levels import Level, level_label
from workbench.tuning.sn import NEED_REPLICATES, Floats, check_kind, row_scores
from workbench.tuning.variance import additive_anova
from workbench.wording import listed

MAX_INTERACTIONS = 6
_LARGEST_RESPONSE = 1e300
_FIT_ROUNDING = 1e-13  # of a least-squares mean, as a share of the values' range
_MOST_ROWS_TO_RUN = 5  # that a warning names


def analyse(
    factors: Mapping[str, Sequence[Level]],
    rows: ArrayLike,
    responses: ArrayLike,
    sn: str = "smaller",
    target: float | None = None,
    row_numbers: Indices | None = None,
) -> Analysis:
    """Analyse `responses`, with a column a replicate, of `rows` of level indices from 0.

    A response that is not finite counts as missing. Means are in the responses' own units,
    whatever had to be done to them for the sake of S/N. `row_numbers` are 1, 2, … by default.
    """
    check_kind(sn, target)
    rows = np.asarray(rows, dtype=np.int64)
    y = np.asarray(responses, dtype=np.float64).reshape(len(rows), -1)
    y = np.where(np.isfinite(y), y.clip(-_LARGEST_RESPONSE, _LARGEST_RESPONSE), np.nan)
    numbers = np.arange(1, len(rows) + 1) if row_numbers is None else row_numbers
    usable, warnings = _usable_rows(y, sn, numbers)
    used, names = rows[usable], list(factors)
    _require_every_level(factors, rows, usable, numbers)
    scores, rules = row_scores(y[usable], sn, target)
    means = np.nanmean(y[usable], axis=1)
    sn_anova = additive_anova(names, used, scores[:, None])
    replicated = np.isfinite(y[usable]).sum() > len(used)
    replicate_anova = additive_anova(names, used, y[usable]) if replicated else None
    saturated = sn_anova["df"].iloc[-2] == 0
    tests = replicate_anova if saturated and replicate_anova is not None else sn_anova
    model = AdditiveModel(used)
    of_sn, of_mean = model.means(scores), model.means(means)
    effects, best = _effects(factors, of_sn, of_mean, scores, means, sn_anova, tests)
    row_sn, row_mean = np.full((2, len(rows)), np.nan)
    row_sn[usable], row_mean[usable] = scores, means
    warnings += rules + _balance_warnings(names, used)
    if not all(model.estimable):
        warnings.append(_no_pick_warning(factors, model, rows[~usable], numbers[~usable]))
    elif not any(effect.delta for effect in effects):
        warnings.append("All levels have the same average S/N, so the first ones stand as best.")
    return Analysis(
        sn_kind=sn,
        target=target,
        factors=effects,
        rows=rows,
        row_numbers=numbers,
        orthogonal=model.orthogonal,
        responses=y,
        row_sn=row_sn,
        row_mean=row_mean,
        overall_sn=of_sn.overall,
        overall_mean=of_mean.overall,
        best_levels=best,
        predicted_sn=of_sn.predict(best),
        predicted_mean=of_mean.predict(best),
        sn_anova=sn_anova,
        replicate_anova=replicate_anova,
        interactions=_interactions(effects, used, scores, means),
        warnings=warnings,
        notes=[_saturation_note(len(used), replicated)] if saturated else [],
    )


def _usable_rows(y: Floats, kind: str, numbers: Indices) -> tuple[np.ndarray, list[str]]:
    needed = 2 if kind in NEED_REPLICATES else 1
    counts = np.isfinite(y).sum(axis=1)
    usable = counts >= needed
    if not counts.any():
        raise InputError("there is no response to analyse; fill in the responses")
    if not usable.any():
        raise InputError(
            f"the S/N kind '{kind}' needs a variance, and so at least 2 responses in a row; "
            "add replicates, or choose smaller, larger or target"
        )
    warnings = []
    if (short := usable & (counts < counts.max())).any():
        warnings.append(
            f"Responses are missing in {_row_list(numbers[short])}; "
            "S/N and mean come from the others there."
        )
    if not usable.all():
        cause = "no response" if needed == 1 else "fewer than 2 responses"
        warnings.append(f"Left out for having {cause}: {_row_list(numbers[~usable])}.")
    return usable, warnings


def _row_list(numbers: Indices) -> str:
    shown = ", ".join(map(str, numbers[:10])) + (", ..." if len(numbers) > 10 else "")
    return f"{'row' if len(numbers) == 1 else 'rows'} {shown} of the array"


def _require_every_level(
    factors: Mapping[str, Sequence[Level]], rows: Indices, usable: np.ndarray, numbers: Indices
) -> None:
    for (name, levels), column in zip(factors.items(), rows.T, strict=True):
        for index in set(range(len(levels))).difference(column[usable].tolist()):
            raise InputError(
                f"no row with {name} = {level_label(levels[index])} has enough responses; "
                f"fill in {_row_list(numbers[column == index])}, or delete those lines"
            )


def _deltas_and_ranks(means: MarginalMeans, values: Floats) -> tuple[list[float], list[int | None]]:
    """Deltas that differ by rounding alone share a rank."""
    rounding = max(8 * np.spacing(np.abs(values).max()), _FIT_ROUNDING * np.ptp(values))
    deltas = np.array([np.ptp(one) for one in means.levels])
    deltas[deltas <= rounding] = 0
    ranks = [None if np.isnan(one) else 1 + int((deltas > one + rounding).sum()) for one in deltas]
    return deltas.tolist(), ranks


def _effects(
    factors: Mapping[str, Sequence[Level]],
    of_sn: MarginalMeans,
    of_mean: MarginalMeans,
    scores: Floats,
    means: Floats,
    sn_anova: pd.DataFrame,
    tests: pd.DataFrame,
) -> tuple[list[Effect], list[int | None]]:
    sn, mean = of_sn.levels, of_mean.levels
    deltas, ranks = _deltas_and_ranks(of_sn, scores)
    mean_deltas, mean_ranks = _deltas_and_ranks(of_mean, means)
    best = [
        None if np.isnan(delta) else int(one.argmax()) if delta else 0
        for one, delta in zip(sn, deltas, strict=True)
    ]
    effects = [
        Effect(
            name=name,
            levels=list(levels),
            sn=sn[at].tolist(),
            mean=mean[at].tolist(),
            delta=deltas[at],
            rank=ranks[at],
            mean_delta=mean_deltas[at],
            mean_rank=mean_ranks[at],
            best=None if pick is None else levels[pick],
            contribution=float(sn_anova["contribution"][at]),
            f=float(tests["f"][at]),
            p=float(tests["p"][at]),
        )
        for at, ((name, levels), pick) in enumerate(zip(factors.items(), best, strict=True))
    ]
    return effects, best


def _interactions(
    effects: list[Effect], rows: Indices, scores: Floats, means: Floats
) -> list[Interaction]:
    """Those of the strongest factors that no third factor's main effect is mixed into."""

    def interaction(a: int, b: int) -> Interaction | None:
        counts = crossing(rows[:, a], rows[:, b])
        cells = rows[:, a] * counts.shape[1] + rows[:, b]
        others = (column for at, column in enumerate(rows.T) if at not in (a, b))
        if not counts.all() or not all(orthogonal(cells, column) for column in others):
            return None
        sn, mean = (averages(cells, values).reshape(counts.shape) for values in (scores, means))
        return Interaction(effects[a].name, effects[b].name, sn, mean)

    ranks = {at: effect.rank for at, effect in enumerate(effects) if effect.rank}
    ranked = sorted(combinations(ranks, 2), key=lambda pair: ranks[pair[0]] + ranks[pair[1]])
    return list(islice(filter(None, (interaction(*pair) for pair in ranked)), MAX_INTERACTIONS))


def _balance_warnings(names: Sequence[str], rows: Indices) -> list[str]:
    pairs = entangled_pairs(rows)
    if not pairs:
        return []
    a, b = pairs[0]
    more = f" (nor those of {len(pairs) - 1} more pairs)" if len(pairs) > 2 else ""
    return [
        f"The design is unbalanced: in its {len(rows)} rows the levels of {names[a]} and "
        f"{names[b]} do not meet equally often{more}. A row may be missing, repeated or mistyped. "
        "Plain averages would mix the factors' effects, so each level has its least-squares mean."
    ]


def _no_pick_warning(
    factors: Mapping[str, Sequence[Level]], model: AdditiveModel, empty: Indices, numbers: Indices
) -> str:
    """`empty` are the rows without a usable response, and `numbers` theirs."""

    def described(row: Indices) -> str:
        pairs = zip(factors.items(), row, strict=True)
        setting = level_label({name: levels[at] for (name, levels), at in pairs})
        own = numbers[(empty == row).all(axis=1)]
        return f"row {own[0]} ({setting})" if own.size else f"a row with ({setting})"

    names = [name for name, known in zip(factors, model.estimable, strict=True) if not known]
    wanted = model.rows_to_run(empty, _MOST_ROWS_TO_RUN + 1)
    more = ", and then the rows that this warning names next" * (len(wanted) > _MOST_ROWS_TO_RUN)
    return (
        f"These rows cannot tell the levels of {listed(names, 40)} apart from other effects, so "
        "no level is picked there and nothing is predicted. "
        f"Run {listed(map(described, wanted[:_MOST_ROWS_TO_RUN]))}{more}."
    )


def _saturation_note(rows: int, replicated: bool) -> str:
    remedy = (
        "F and p come from the replicates instead, and test the mean response"
        if replicated
        else "F and p need replicates or a larger array"
    )
    return (
        f"The design is saturated: the factors use all {rows - 1} degrees of freedom of its {rows} "
        f"rows, which leaves the ANOVA of S/N no error term. {remedy}."
    )
