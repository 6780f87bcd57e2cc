"""What a Taguchi analysis finds, and its tables."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from workbench.inputs.plain import plain
from workbench.names import ByName
from workbench.tuning.additive import MarginalMeans
from workbench.tuning.arrays import Indices
from workbench.tuning.levels import Level, level_label
from workbench.tuning.sn import KINDS, Floats
from workbench.tuning.terms import AnovaModel
from workbench.tuning.variance import mean_margin
from workbench.wording import listed

Statistic = Literal["sn", "mean"]
_SCORES = KINDS | {"given": "as given in the sheet", "grade": "higher is better"}


@dataclass(frozen=True)
class Effect:
    """One factor. `sn` and `mean` are least-squares means in the order of `levels`.

    Where the rows cannot tell its levels apart, they and the deltas are NaN, and the ranks and
    `best` are None. A pooled factor has NaN for `f` and `p`.
    """

    name: str
    levels: list[Level]
    sn: list[float]
    mean: list[float]
    delta: float
    rank: int | None
    mean_delta: float
    mean_rank: int | None
    best: Level
    contribution: float
    f: float
    p: float


@dataclass(frozen=True)
class Interaction:
    """Averages with a row for each level of factor `a` and a column for each level of `b`."""

    a: str
    b: str
    sn: Floats
    mean: Floats


@dataclass(frozen=True, repr=False, eq=False)
class Analysis:
    """Main effects, best levels and prediction. A row with no usable response has NaN.

    Where `sn_kind` is "given" or "grade", the rows' scores were not computed from the responses,
    and all means are NaN if there are none.
    """

    sn_kind: str
    target: float | None
    factors: list[Effect]
    rows: Indices
    row_numbers: Indices
    orthogonal: bool
    responses: Floats
    row_sn: Floats
    row_mean: Floats
    overall_sn: float
    overall_mean: float
    best_levels: Sequence[int | None]
    predicted_sn: float
    predicted_mean: float
    sn_anova: pd.DataFrame
    replicate_anova: pd.DataFrame | None
    interactions: list[Interaction]
    warnings: list[str]
    notes: list[str]
    model: AnovaModel

    @property
    def score(self) -> str:
        """What the best levels are picked by."""
        return score_name(self.sn_kind)

    @property
    def has_means(self) -> bool:
        return not np.isnan(self.overall_mean)

    @property
    def saturated(self) -> bool:
        """Whether the ANOVA of the scores has no error term."""
        return bool(self.sn_anova["df"].iloc[-2] == 0)

    def mean_at(self, levels: Sequence[int | None]) -> float:
        """The mean response that the main effects predict at these places among the levels."""
        means = MarginalMeans(self.overall_mean, [np.array(one.mean) for one in self.factors])
        return means.predict(list(levels))

    @property
    def best(self) -> dict[str, Level]:
        return ByName({factor.name: factor.best for factor in self.factors})

    @property
    def picks(self) -> list[int]:
        """Those of `best_levels` that exist: all of them, if the array is complete."""
        return [at for at in self.best_levels if at is not None]

    @cached_property
    def predicted_margin(self) -> float:
        """The ± of `predicted_mean` at 95%; NaN where rows differ in their replicates."""
        usable = ~np.isnan(self.row_mean)
        rows, responses = self.rows[usable], self.responses[usable]
        if np.isnan(self.predicted_mean) or np.ptp(np.isnan(responses).sum(axis=1)):
            return np.nan
        return mean_margin(rows, responses, self.picks)

    @property
    def sn_description(self) -> str:
        target = "" if self.target is None else f", target {level_label(self.target)}"
        return _SCORES[self.sn_kind] + target

    @property
    def conclusion(self) -> str:
        picked = {name: level for name, level in self.best.items() if level is not None}
        best = "; ".join(f"{name} = {_bracketed(level)}" for name, level in picked.items())
        sentences = [f"Best levels: {best}."] if picked else []
        if unpicked := [name for name in self.best if name not in picked]:
            sentences.append(f"No level can be picked for {listed(unpicked, 40)}.")
        return " ".join(sentences)

    def response_table(self, of: Statistic = "sn") -> pd.DataFrame:
        """A column a factor; a row a level number, then Delta and Rank."""
        depth = max(len(factor.levels) for factor in self.factors)
        columns = []
        for factor in self.factors:
            averages = getattr(factor, of) + [None] * (depth - len(factor.levels))
            if of == "sn":
                columns.append([*averages, factor.delta, factor.rank])
            else:
                columns.append([*averages, factor.mean_delta, factor.mean_rank])
        index = pd.Index([*map(str, range(1, depth + 1)), "Delta", "Rank"], name="Level")
        return pd.DataFrame(dict(zip(self.best, columns, strict=True)), index, dtype=object)

    def to_dict(self) -> dict[str, Any]:
        replicates = self.replicate_anova
        rows = zip(self.row_sn, self.row_mean, strict=True)
        return plain(
            {
                "sn_kind": self.sn_kind,
                "target": self.target,
                "rows": [{"sn": sn, "mean": mean} for sn, mean in rows],
                "factors": [asdict(factor) for factor in self.factors],
                "predicted": {
                    "sn": self.predicted_sn,
                    "mean": self.predicted_mean,
                    "margin": self.predicted_margin,
                },
                "sn_anova": self.sn_anova.to_dict("records"),
                "replicate_anova": None if replicates is None else replicates.to_dict("records"),
                "interactions": [asdict(interaction) for interaction in self.interactions],
                **self.model_keys(),
                "warnings": self.warnings,
                "notes": self.notes,
            }
        )

    def model_keys(self) -> dict[str, Any]:
        """The JSON keys that pooling and interactions add."""
        keys = {"pooled": self.model.pooled, "confounding": [*map(asdict, self.model.confounding)]}
        return {key: value for key, value in keys.items() if value}

    def _table_text(self) -> str:
        table = self.response_table().map(lambda cell: "" if pd.isna(cell) else f"{cell:.6g}")
        return table.to_string()

    def __repr__(self) -> str:
        unit = "" if self.sn_kind == "grade" else " dB"
        mean = f", mean {self.predicted_mean:.6g}" * self.has_means
        predicted = f"Predicted {self.score} {self.predicted_sn:.6g}{unit}{mean}."
        heading = f"Average {self.score}{unit and ' in dB'} ({self.sn_description})"
        answer = [self.conclusion] if None in self.best_levels else [self.conclusion, predicted]
        return "\n".join([heading, self._table_text(), *answer, *self.warnings])


def score_name(kind: str) -> str:
    return "grade" if kind == "grade" else "S/N"


def _bracketed(level: Level) -> str:
    return f"({level_label(level)})" if isinstance(level, dict) else level_label(level)
