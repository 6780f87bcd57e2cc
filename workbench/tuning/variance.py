"""Analysis of variance of an additive model of the factors."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from workbench.tuning.arrays import Indices
from workbench.tuning.sn import Floats

_ROUNDING = 1e-14  # a smaller share of the total sum of squares is rounding error
_MOST_CELLS = 20_000_000


def additive_anova(names: Sequence[str], rows: Indices, values: Floats) -> pd.DataFrame:
    """A line a factor, then Error and Total; `values` has a column a replicate, NaN for none.

    Each factor's `ss` is adjusted: what it explains after all the others. So the lines add up to
    the total only where the array is orthogonal.
    """
    centred = values - np.nanmin(values)
    scale = float(np.nanmax(centred)) or 1.0  # so that no square overflows or vanishes
    centred = centred / scale
    centred -= np.nanmean(centred)
    counts, means = np.count_nonzero(~np.isnan(centred), axis=1), np.nanmean(centred, axis=1)
    total, within = np.nansum(centred**2), np.nansum((centred - means[:, None]) ** 2)

    model = _Model(rows, means, counts)
    factors = list(range(len(names)))
    without = np.array([model.fit(factors[:at] + factors[at + 1 :]) for at in factors])
    (unexplained, rank), size = model.fit(factors), counts.sum()

    def rounded(squares: Floats) -> Floats:
        return np.where(squares > _ROUNDING * total, squares, 0.0)

    ss = rounded(np.r_[without[:, 0] - unexplained, unexplained + within, total])
    df = np.r_[rank - without[:, 1], size - rank, size - 1]
    with np.errstate(all="ignore"):
        f = np.where(df[:-2] > 0, ss[:-2] / df[:-2] / (ss[-2] / df[-2]), np.nan)
        return pd.DataFrame(
            {
                "source": [*names, "Error", "Total"],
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

    design = np.column_stack([np.ones(len(rows) + 1), *_terms(np.vstack([rows, levels]))])
    of_row, replicate = np.nonzero(~np.isnan(values))
    if not design.shape[1] < len(of_row) < _MOST_CELLS / design.shape[1]:
        return np.nan
    y = values[of_row, replicate] - np.nanmin(values)
    scale = y.max() or 1.0
    low, high = OLS(y / scale, design[of_row]).fit().get_prediction(design[-1:]).conf_int()[0]
    return float((high - low) / 2 * scale)


def _terms(rows: Indices) -> list[np.ndarray]:
    """For each factor, a column of flags for each level but its first."""
    return [column[:, None] == np.unique(column)[1:] for column in rows.T]


class _Model:
    """Weighted least squares of the rows' means on any subset of the factors."""

    def __init__(self, rows: Indices, means: Floats, counts: Indices) -> None:
        terms = _terms(rows)
        self._factor_of = np.repeat(range(len(terms)), [term.shape[1] for term in terms])
        matrix = np.column_stack([np.ones(len(rows)), *terms, means]) * np.sqrt(counts)[:, None]
        self._reduced = np.asarray(np.linalg.qr(matrix, mode="r"))  # the same fits, fewer rows

    def fit(self, factors: Sequence[int]) -> tuple[float, int]:
        """The residual sum of squares, and the model's rank."""
        x = self._reduced[:, np.r_[True, np.isin(self._factor_of, factors), False]]
        y = self._reduced[:, -1]
        coefficients, _, rank, _ = np.linalg.lstsq(x, y, rcond=1e-10)
        return float(np.sum((y - x @ coefficients) ** 2)), int(rank)
