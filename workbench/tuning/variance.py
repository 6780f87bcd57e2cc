"""Analysis of variance of the factors and of their two-factor interactions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from workbench.tuning.arrays import Indices, entangled_pairs
from workbench.tuning.sn import Floats

_ROUNDING = 1e-14  # a smaller share of the total sum of squares is rounding error
_MOST_CELLS = 20_000_000


Pair = tuple[int, int]


@dataclass(frozen=True)
class Term:
    """A line of the ANOVA.

    Attributes:
        effects: Each is the place of one factor, or the places of two. There are several where
            interactions have the same columns in the array, so that only their sum is known.
    """

    name: str
    effects: tuple[tuple[int, ...], ...]

    @property
    def is_interaction(self) -> bool:
        return len(self.effects[0]) > 1

    def contains(self, other: "Term") -> bool:
        """Whether this is an interaction of the factor `other`."""
        return any(set(other.effects[0]) < set(effect) for effect in self.effects)

    def columns(self, of_factors: Sequence[Floats]) -> Floats:
        own = [of_factors[at] for at in self.effects[0]]
        return products(*own) if self.is_interaction else own[0]


def main_terms(names: Sequence[str]) -> list[Term]:
    return [Term(name, ((at,),)) for at, name in enumerate(names)]


def products(first: Floats, second: Floats) -> Floats:
    """Each column of the first times each column of the second."""
    return (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)


def contrasts(rows: Indices) -> list[Floats]:
    """For each factor, columns that average 0 over its levels, as least-squares means do."""
    equally = bool(entangled_pairs(rows))
    return [own - (1 / (own.shape[1] + 1) if equally else own.mean(axis=0)) for own in _flags(rows)]


def anova(terms: Sequence[Term], rows: Indices, values: Floats) -> pd.DataFrame:
    """A line a term, then Error and Total; `values` has a column a replicate, NaN for none.

    Each `ss` is adjusted (type II): what the term explains after all others that do not contain it.
    So the lines add up to the total only where the array is orthogonal.
    """
    centred = values - np.nanmin(values)
    scale = float(np.nanmax(centred)) or 1.0  # so that no square overflows or vanishes
    centred = centred / scale
    centred -= np.nanmean(centred)
    counts, means = np.count_nonzero(~np.isnan(centred), axis=1), np.nanmean(centred, axis=1)
    total, within = np.nansum(centred**2), np.nansum((centred - means[:, None]) ** 2)

    # statsmodels' anova_lm raises on a saturated array, and tests factors that a lost row has
    # confounded as if they had all their degrees of freedom. Comparing nested fits does neither.
    fit, everything = cache(_Model(terms, rows, means, counts).fit), frozenset(range(len(terms)))
    upto = [frozenset(at for at in everything if not terms[at].contains(term)) for term in terms]
    gained = np.array([np.subtract(fit(own - {at}), fit(own)) for at, own in enumerate(upto)])
    (unexplained, rank), size = fit(everything), counts.sum()

    def rounded(squares: Floats) -> Floats:
        return np.where(squares > _ROUNDING * total, squares, 0.0)

    ss = rounded(np.r_[gained[:, 0], unexplained + within, total])
    df = np.r_[0 - gained[:, 1], size - rank, size - 1]
    with np.errstate(all="ignore"):
        f = np.where(df[:-2] > 0, ss[:-2] / df[:-2] / (ss[-2] / df[-2]), np.nan)
        return pd.DataFrame(
            {
                "source": [*(term.name for term in terms), "Error", "Total"],
                "df": df.astype(int),
                "ss": ss * scale * scale,
                "ms": np.r_[(ss / df)[:-1] * scale * scale, np.nan],
                "f": np.r_[f, np.nan, np.nan],
                "p": np.r_[fdtrc(df[:-2], df[-2], f), np.nan, np.nan],
                "contribution": 100 * ss / total,
            }
        )


def mean_margin(rows: Indices, values: Floats, levels: Sequence[int]) -> float:
    """Half the 95% confidence interval of the additive model's mean at `levels`.

    NaN where the model leaves no error term.
    """
    from statsmodels.regression.linear_model import OLS

    design = np.column_stack([np.ones(len(rows) + 1), *_flags(np.vstack([rows, levels]))])
    of_row, replicate = np.nonzero(~np.isnan(values))
    if not design.shape[1] < len(of_row) < _MOST_CELLS / design.shape[1]:
        return np.nan
    y = values[of_row, replicate] - np.nanmin(values)
    scale = y.max() or 1.0
    low, high = OLS(y / scale, design[of_row]).fit().get_prediction(design[-1:]).conf_int()[0]
    return float((high - low) / 2 * scale)


def _flags(rows: Indices) -> list[Floats]:
    """For each factor, a column of flags for each level but its first."""
    return [(column[:, None] == np.unique(column)[1:]).astype(np.float64) for column in rows.T]


class _Model:
    """Weighted least squares of the rows' means on any subset of the terms."""

    def __init__(
        self, terms: Sequence[Term], rows: Indices, means: Floats, counts: Indices
    ) -> None:
        mains = contrasts(rows)
        blocks = [term.columns(mains) for term in terms]
        self._term_of = np.repeat(range(len(blocks)), [block.shape[1] for block in blocks])
        matrix = np.column_stack([np.ones(len(rows)), *blocks, means]) * np.sqrt(counts)[:, None]
        self._reduced = np.asarray(np.linalg.qr(matrix, mode="r"))  # the same fits, fewer rows

    def fit(self, terms: frozenset[int]) -> tuple[float, int]:
        """The residual sum of squares, and the model's rank."""
        x = self._reduced[:, np.r_[True, np.isin(self._term_of, list(terms)), False]]
        y = self._reduced[:, -1]
        coefficients, _, rank, _ = np.linalg.lstsq(x, y, rcond=1e-10)
        return float(np.sum((y - x @ coefficients) ** 2)), int(rank)
