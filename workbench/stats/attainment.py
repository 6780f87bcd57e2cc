"""An algorithm's typical front on an instance, for drawing."""

import numpy as np

from workbench.run_table import RunTable
from workbench.stats.indicators import indicator_values
from workbench.stats.pooled_front import (
    non_dominated,
    objective_signs,
    pooled_fronts,
    runs_fronts,
    sampled,
)
from workbench.stats.sample import Floats

MOST_RUNS = 1000  # behind one surface; the work grows with their square


def attainment_surfaces(runs: RunTable, instance: str, percent: float = 50) -> dict[str, Floats]:
    """For two objectives, the best points that this share of each algorithm's runs attain.

    0 stands for any one run. The points run from the best to the worst in the first objective.
    """
    import moocore

    signs, surfaces = objective_signs(runs), {}
    for name, rows in _successful(runs, instance).items():
        fronts = runs_fronts(runs)[sampled(rows, MOST_RUNS)]
        sets = np.repeat(np.arange(len(fronts)), [len(front) for front in fronts])
        level = max(percent, 50 / len(fronts))
        surface = moocore.eaf(signs * np.concatenate(list(fronts)), sets=sets, percentiles=[level])
        surfaces[name] = signs * non_dominated(surface[:, :2])
    return surfaces


def median_fronts(runs: RunTable, instance: str, scaled: bool = False) -> dict[str, Floats]:
    """The front of each algorithm's run of median hypervolume; of two such runs, the worse.

    If `scaled`, its objectives are minimised, and span 0 to 1 on the pooled front.
    """
    signs, volumes = objective_signs(runs), indicator_values(runs, ["hv"])["hv"].to_numpy()
    middles = {
        name: rows[np.argsort(volumes[rows], kind="stable")[(len(rows) - 1) // 2]]
        for name, rows in _successful(runs, instance).items()
    }
    if scaled:
        [pooled] = (one for one in pooled_fronts(runs) if one.instance == instance)
        return {name: pooled.fronts[pooled.rows.searchsorted(row)] for name, row in middles.items()}
    fronts = runs_fronts(runs)
    return {name: signs * non_dominated(signs * fronts[row]) for name, row in middles.items()}


def _successful(runs: RunTable, instance: str) -> dict[str, np.ndarray]:
    here = np.flatnonzero(runs.succeeded & (runs.instance_index == runs.instances.index(instance)))
    owners = runs.algorithm_index[here]
    return {runs.algorithms[at]: here[owners == at] for at in np.unique(owners)}
