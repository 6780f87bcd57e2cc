"""Several measures on one array: each one's analysis, and that of the grade which joins them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import located
from workbench.inputs.plain import plain
from workbench.names import ByName
from workbench.tuning.analysis import analyse_scores
from workbench.tuning.effects import Analysis
from workbench.tuning.grades import GRADINGS
from workbench.tuning.levels import Level, level_label
from workbench.tuning.sn import NEED_REPLICATES, Floats
from workbench.wording import listed

_ROUNDING = 8 * np.finfo(float).eps  # by which the means of equal sums may differ
GRADED_ON = {
    "smaller": "mean",
    "larger": "mean",
    "target": "distance of the mean from the target",
    "variance": "standard deviation",
    "nominal": "coefficient of variation",
}


@dataclass(frozen=True, repr=False, eq=False)
class CombinedAnalysis:
    """The analysis of several measures on one array, as `analyse_sheet` gives it.

    Attributes:
        measures: Each measure's own analysis, by its name.
        method: "grey" or "topsis".
        weights: One for each measure; they add up to 1.
        of_grade: The analysis of the grade, which stands where S/N does in the others.
        warnings: Those about the sheet, the measures and the grade, each given once.
        notes: What else a reader should know about the grade and the sheet.
    """

    measures: Mapping[str, Analysis]
    method: str
    weights: list[float]
    of_grade: Analysis
    warnings: list[str]
    notes: list[str]

    @property
    def grades(self) -> Floats:
        """One for each row of the array; NaN for a row that lacks a measure."""
        return self.of_grade.row_sn

    @property
    def best(self) -> dict[str, Level]:
        """Each factor's level of the highest mean grade."""
        return self.of_grade.best

    @property
    def predicted_means(self) -> dict[str, float]:
        """Each measure's mean at the levels in `best`, from its main effects."""
        levels = self.of_grade.best_levels
        return {name: own.mean_at(levels) for name, own in self.measures.items()}

    @property
    def disagreements(self) -> dict[str, dict[str, Level]]:
        """For each factor on which they disagree, the best level of each measure it affects."""
        picks = zip(self.best, self._picks(), strict=True)
        return {name: own for name, own in picks if len(set(map(level_label, own.values()))) > 1}

    @property
    def agreement(self) -> str:
        """Where the measures disagree with each other, or all of them with the grade."""
        clauses, sentences = [], []
        for factor, picks in self.disagreements.items():
            sides: dict[str, list[str]] = {}
            for name, level in picks.items():
                sides.setdefault(level_label(level), []).append(name)
            each = (f"{level} for {listed(names)}" for level, names in sides.items())
            clauses.append(f"{factor} ({'; '.join(each)})")
        if clauses:
            sentences.append(
                f"The measures disagree on {listed(clauses)}. There the grade's level is a "
                "compromise, which depends on the weights."
            )
        elif len(self.measures) > 1:
            sentences.append("The measures disagree on no level.")
        overruled = [
            f"{factor.name} = {level_label(next(iter(picks.values())))}"
            for factor, picks in zip(self.of_grade.factors, self._picks(), strict=True)
            if picks and factor.delta > 0 and factor.name not in self.disagreements
            if factor.best not in picks.values()
        ]
        if overruled:
            sentences.append(
                f"Unlike the grade, each measure's own S/N picks {listed(overruled)}; the grade "
                "takes the rows on another scale."
            )
        return " ".join(sentences)

    def _picks(self) -> list[dict[str, Level]]:
        """For each factor, the best level of each measure that it affects."""
        return [
            {name: one.best for name, one in zip(self.measures, own, strict=True) if one.delta > 0}
            for own in zip(*(one.factors for one in self.measures.values()), strict=True)
        ]

    def response_table(self) -> pd.DataFrame:
        """Of the grade: a column a factor; a row a level number, then Delta and Rank."""
        return self.of_grade.response_table()

    def to_dict(self) -> dict[str, Any]:
        """What `workbench taguchi --measure ... --json` prints."""
        grade = self.of_grade
        factors = [
            {"name": one.name, "levels": one.levels, "mean": one.sn}
            | {"delta": one.delta, "rank": one.rank, "best": one.best}
            for one in grade.factors
        ]
        combined = {
            "method": self.method,
            "weights": self.weights,
            "grades": self.grades,
            "factors": factors,
            "predicted": {"grade": grade.predicted_sn, "means": self.predicted_means},
            "disagreements": self.disagreements,
            "anova": grade.sn_anova.to_dict("records"),
            "interactions": [
                {"a": one.a, "b": one.b, "mean": one.sn} for one in grade.interactions
            ],
            **grade.model_keys(),
            "warnings": self.warnings,
            "notes": self.notes,
        }
        measures = {name: one.to_dict() for name, one in self.measures.items()}
        return plain({"measures": measures, "combined": combined})

    def __repr__(self) -> str:
        heading = f"Average {GRADINGS[self.method].label} of {listed(self.measures)}"
        lines = [heading, self.of_grade._table_text(), self.of_grade.conclusion, self.agreement]
        return "\n".join([*filter(None, lines), *self.warnings])


def combine_measures(
    measures: Mapping[str, Analysis],
    method: str,
    weights: Sequence[float],
    pool: Sequence[str] = (),
    interactions: bool = False,
) -> CombinedAnalysis:
    """Join analyses of one array. A measure of weight 0 has no part in the grade."""
    shares = np.divide(weights, max(weights))
    shares /= shares.sum()
    joined = {
        name: one for (name, one), share in zip(measures.items(), shares, strict=True) if share
    }
    gains = np.column_stack([_gains(one) for one in joined.values()])
    whole = ~np.isnan(gains).any(axis=1)
    grades, rules = np.full(len(gains), np.nan), list[str]()
    if whole.any():
        sizes = np.abs(gains[whole]).max(axis=0)
        scaled = gains[whole] / np.where(sizes > 0, sizes, 1)
        constant = np.ptp(scaled, axis=0) <= _ROUNDING
        scaled[:, constant] = 1
        grades[whole] = GRADINGS[method].grades(scaled, shares[shares > 0])
        rules = _rules(joined, constant, method)
    first = next(iter(measures.values()))
    levels = {factor.name: factor.levels for factor in first.factors}
    with located("the grade needs every measure of a row"):
        of_grade = analyse_scores(
            levels, first.rows, grades, "grade", None, first.row_numbers, pool, interactions
        )
    warnings = [*_said_once(measures), *rules]
    warnings += [f"Grade: {text}" for text in of_grade.warnings if text not in warnings]
    return CombinedAnalysis(
        ByName(measures), method, shares.tolist(), of_grade, warnings, of_grade.notes
    )


def _gains(analysis: Analysis) -> Floats:
    """For each row, what `GRADED_ON` names, signed so that higher is better."""
    if analysis.sn_kind in NEED_REPLICATES:
        # Their S/N is −20·log₁₀ of that. Only its ratios count, so the worst row may be the unit.
        return -(10 ** ((np.nanmin(analysis.row_sn) - analysis.row_sn) / 20))
    if analysis.target is not None:
        return -np.abs(analysis.row_mean - analysis.target)
    return analysis.row_mean if analysis.sn_kind == "larger" else -analysis.row_mean


def _rules(measures: Mapping[str, Analysis], constant: np.ndarray, method: str) -> list[str]:
    """A warning for each measure that the grade cannot take at face value."""
    warnings = []
    for (name, one), same in zip(measures.items(), constant, strict=True):
        if same:
            warnings.append(
                f"{name}: Its {GRADED_ON[one.sn_kind]} is the same in every row that has a grade, "
                "so it favours none."
            )
        elif method == "topsis" and GRADED_ON[one.sn_kind] == "mean" and (one.row_mean < 0).any():
            warnings.append(
                f"{name}: TOPSIS takes its negative values as they are, which keeps their order. "
                "Its influence depends on where its zero lies; under --combine grey it does not."
            )
    return warnings


def _said_once(measures: Mapping[str, Analysis]) -> list[str]:
    """Each warning, after the names of the measures that it is about, unless it is about all."""
    about: dict[str, list[str]] = {}
    for name, one in measures.items():
        for text in one.warnings:
            about.setdefault(text, []).append(name)
    return [
        text if len(names) == len(measures) else f"{listed(names)}: {text}"
        for text, names in about.items()
    ]
