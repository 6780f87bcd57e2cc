"""Convergence curves, averaged over the runs of the comparison."""

import numpy as np
import pandas as pd

from workbench.runs.store.store import Store, from_blob
from workbench.solver.arrays import Floats

_POINTS = 200
_COLUMNS = ["instance", "algorithm", "evaluations", "best", "mean"]


class _Average:
    """Running sums on one grid, so that memory does not grow with the number of runs."""

    def __init__(self, first: float, last: float) -> None:
        self.grid = np.unique(np.linspace(first, max(first, last), _POINTS).round())
        self._best, self._mean, self._means = np.zeros((3, len(self.grid)))
        self._runs = 0

    def add(self, history: Floats) -> None:
        at = np.searchsorted(history[:, 0], self.grid, side="right") - 1
        best, mean = np.where(at >= 0, history[at, 1:].T, np.nan)
        # `best` stays NaN until every run has one: an average of the lucky ones would mislead.
        self._best += best
        self._mean += np.nan_to_num(mean)
        self._means += ~np.isnan(mean)
        self._runs += 1

    def columns(self) -> tuple[Floats, Floats, Floats]:
        mean = self._mean / np.where(self._means, self._means, np.nan)
        return self.grid.astype(np.int64), self._best / self._runs, mean


def mean_curves(store: Store, runs: pd.DataFrame) -> pd.DataFrame:
    """Over each algorithm's successful runs on each problem, in the order of `runs`."""
    ends = runs.groupby(["instance", "algorithm"], sort=False)["evaluations"].max().fillna(0)
    last, averages = ends.to_dict(), dict[tuple[str, str], _Average]()
    for chunk in store.placed("comparison", ["instance", "algorithm", "status", "history"]):
        for instance, algorithm, status, blob in chunk:
            if status == "ok" and blob:
                history, pair = from_blob(blob).reshape(-1, 3), (instance, algorithm)
                if pair not in averages:
                    averages[pair] = _Average(history[0, 0], last[pair])
                averages[pair].add(history)
    frames = [
        pd.DataFrame(dict(zip(_COLUMNS, (*pair, *averages[pair].columns()), strict=True)))
        for pair in last
        if pair in averages
    ]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=_COLUMNS)
