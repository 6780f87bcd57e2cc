"""From the costs of runs to the responses that S/N is taken of."""

from dataclasses import dataclass

import numpy as np

from workbench.tuning.sn import Floats


@dataclass(frozen=True, eq=False)
class Responses:
    """The rule, fitted to `costs` by setting, problem and run, in which NaN is a failed run.

    One problem keeps its costs. Several are each scaled to (cost − best) / (worst − best). A failed
    run counts as one whole range of costs worse than the worst.
    """

    costs: Floats
    maximize: list[bool]
    sn: str
    target: float | None = None

    @property
    def scaled(self) -> bool:
        return len(self.maximize) > 1

    @property
    def kind(self) -> str:
        """The S/N kind that suits the responses' direction."""
        if self.sn not in ("smaller", "larger"):
            return self.sn
        return "larger" if self.maximize == [True] else "smaller"

    @property
    def failures(self) -> list[int]:
        """Of each setting."""
        return np.isnan(self.costs).sum(axis=(1, 2)).tolist()

    def of(self, costs: Floats) -> Floats:
        """A row for each setting, with all its runs on all problems."""
        columns = [self._of_problem(costs[:, at], at) for at in range(len(self.maximize))]
        return np.concatenate(columns, axis=1)

    def _of_problem(self, costs: Floats, at: int) -> Floats:
        known = self.costs[:, at][np.isfinite(self.costs[:, at])]
        low, high = (known.min(), known.max()) if known.size else (1.0, 1.0)
        best, worst = (high, low) if self.maximize[at] else (low, high)
        span = (high - low or abs(high) or 1.0) * (-1 if self.maximize[at] else 1)
        if self.scaled:
            return np.where(np.isnan(costs), 2.0, (costs - best) / span)
        if self.kind in ("smaller", "larger"):
            return np.where(np.isnan(costs), worst + span, costs)
        # Far off on alternate sides, or a row of failures would have no variance at all.
        centre = (low + high) / 2 if self.target is None else self.target
        far = 2 * max(abs(high - centre), abs(low - centre), abs(span))
        return np.where(np.isnan(costs), centre + far * (-1) ** np.arange(costs.shape[1]), costs)

    def losses(self) -> Floats:
        """Each run's loss, the lower the better, for a paired test."""
        y = self.of(self.costs)
        if self.kind in ("smaller", "larger"):
            return -y if self.kind == "larger" else y
        mean = y.mean(axis=1, keepdims=True)
        off = np.abs(y - (mean if self.target is None else self.target))
        return off / np.maximum(np.abs(mean), 1e-300) if self.kind == "nominal" else off
