"""Ranks over several instances: Friedman's test and Nemenyi's critical difference."""

from dataclasses import dataclass, field

import numpy as np
from scipy import special, stats

from workbench.names import ByName
from workbench.stats.sample import Flags, Floats, within_rounding
from workbench.stats.studentized import critical_range


@dataclass(frozen=True)
class Friedman:
    """`p` belongs to the tie-corrected `chi2`; Iman and Davenport's F comes from the plain one."""

    instances: int = 0
    mean_ranks: dict[str, float] = field(default_factory=dict)
    chi2: float = np.nan
    chi2_uncorrected: float = np.nan
    p: float = np.nan
    iman_davenport: float = np.nan
    iman_davenport_p: float = np.nan
    critical_difference: float = np.nan
    sign_test_p: float = np.nan

    def differs(self, names: list[str], alpha: float) -> Flags:
        """Which pairs lie further apart than the critical difference, once the test rejects."""
        ranks = np.array([self.mean_ranks[name] for name in names])
        rejects = self.p < alpha and not self.sign_test_p >= alpha
        return (np.abs(ranks[:, None] - ranks) > self.critical_difference) & rejects


def rank_rows(costs: Floats) -> Floats:
    """1 for each row's lowest. Ties, and costs that differ only by rounding, share their ranks."""
    order = np.argsort(costs, axis=1)
    ordered = np.take_along_axis(costs, order, axis=1)
    with np.errstate(invalid="ignore"):  # a failure is an infinite cost
        gaps = np.nan_to_num(np.diff(ordered, axis=1))
    steps = ~within_rounding(gaps, ordered[:, :-1])
    levels = np.zeros_like(costs)
    np.put_along_axis(levels, order[:, 1:], np.cumsum(steps, axis=1), axis=1)
    return stats.rankdata(levels, axis=1)


def friedman(ranks: Floats, names: list[str], alpha: float) -> Friedman:
    """`ranks` has a row for each instance and a column for each name."""
    count, k = ranks.shape
    mean_ranks = ByName(zip(names, ranks.mean(axis=0).tolist(), strict=True)) if count else {}
    if count < 2 or k < 2:
        return Friedman(count, mean_ranks)
    centred = ranks - (k + 1) / 2
    between, total = np.square(centred.sum(axis=0)).sum(), np.square(centred).sum()
    plain = float(12 * between / (count * k * (k + 1)))
    chi2 = float((k - 1) * between / total) if total else 0.0
    room = count * (k - 1) - plain
    f = (count - 1) * plain / room if room > 0 else np.inf
    return Friedman(
        instances=count,
        mean_ranks=mean_ranks,
        chi2=chi2,
        chi2_uncorrected=plain,
        p=float(special.chdtrc(k - 1, chi2)),
        iman_davenport=f,
        iman_davenport_p=float(special.fdtrc(k - 1, (k - 1) * (count - 1), f)) if room else np.nan,
        critical_difference=critical_range(alpha, k) * (k * (k + 1) / (12 * count)) ** 0.5,
        sign_test_p=_sign_test(centred[:, 0]) if k == 2 else np.nan,
    )


def _sign_test(differences: Floats) -> float:
    """Friedman's test of two, made exact: its χ² would call four wins of four significant."""
    wins, losses = int((differences < 0).sum()), int((differences > 0).sum())
    return min(2 * float(stats.binom.cdf(min(wins, losses), wins + losses, 0.5)), 1.0)
