"""The artificial bee colony."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.solver import draws
from workbench.solver.algorithm import Algorithm, choice, count
from workbench.solver.arrays import Floats, Indices
from workbench.solver.compiled import kernel
from workbench.solver.rows import copy_row
from workbench.solver.run import Run


@dataclass(frozen=True)
class ABC(Algorithm):
    """The artificial bee colony algorithm.

    Half the colony works a source each; the other half picks sources by roulette.

    The source with most failures past `limit` starts afresh.
    """

    needs_real_vectors = True

    colony: int = count(40, low=4)
    limit: int = count(200, low=0, high=10**9)
    neighbour: str = choice("single", "segment")

    def search(self, run: Run) -> Iterator[None]:
        sources = run.uniform(self.colony // 2)
        costs = run.evaluate(sources)
        failures, visited = np.zeros((2, len(sources)), dtype=np.int64)
        trials, by_segment = np.empty_like(sources), self.neighbour == "segment"
        while True:
            for onlookers in (False, True):
                _propose(run._stream, sources, costs, trials, visited, onlookers, by_segment)
                stalest = _keep(sources, costs, failures, trials, run.evaluate(trials), visited)
            if failures[stalest] > self.limit:
                _scout(run._stream, sources[stalest], run.lower, run.upper)
                # With no cost, its next trial is kept; a batch of one would be slow.
                costs[stalest], failures[stalest] = np.inf, 0
            yield


@kernel
def _propose(
    stream: draws.Stream,
    sources: Floats,
    costs: Floats,
    trials: Floats,
    visited: Indices,
    onlookers: bool,
    by_segment: bool,
) -> None:
    size, variables = sources.shape
    wheel = draws.wheel(costs) if onlookers else costs
    for bee in range(size):
        source = visited[bee] = draws.spin(stream, wheel) if onlookers else bee
        other = draws.index(stream, size - 1)
        other += other >= source
        copy_row(trials, bee, sources, source)
        if by_segment:
            start, stop = draws.short_segment(stream, variables)
        else:
            start = draws.index(stream, variables)
            stop = start + 1
        for at in range(start, stop):
            trials[bee, at] += (2 * draws.uniform(stream) - 1) * (
                sources[source, at] - sources[other, at]
            )


@kernel
def _scout(stream: draws.Stream, source: Floats, lower: Floats, upper: Floats) -> None:
    for at in range(len(source)):
        source[at] = draws.between(stream, lower[at], upper[at])


@kernel
def _keep(
    sources: Floats,
    costs: Floats,
    failures: Indices,
    trials: Floats,
    trial_costs: Floats,
    visited: Indices,
) -> int:
    """Keep each trial that is no worse, and give the source with most failures."""
    for bee in range(len(trials)):
        source = visited[bee]
        # An equal cost counts as a failure, or a colony that has collapsed would never scout.
        failures[source] = 0 if trial_costs[bee] < costs[source] else failures[source] + 1
        if trial_costs[bee] <= costs[source]:
            costs[source] = trial_costs[bee]
            copy_row(sources, source, trials, bee)
    stalest = 0
    for source in range(len(failures)):
        if failures[source] > failures[stalest]:
            stalest = source
    return stalest
