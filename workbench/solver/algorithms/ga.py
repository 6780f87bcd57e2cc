"""A real-coded genetic algorithm."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.errors import InputError
from workbench.solver import draws
from workbench.solver.algorithm import Algorithm, choice, count, number
from workbench.solver.arrays import Flags, Floats
from workbench.solver.compiled import kernel
from workbench.solver.rows import copy_row
from workbench.solver.run import Run


@dataclass(frozen=True)
class GA(Algorithm):
    """A real-coded genetic algorithm.

    Roulette pairs blend, random members mutate, and the best of old and new survive.
    """

    population: int = count(50, low=2)
    crossover_rate: float = number(0.8, 0, 1)
    mutation_rate: float = number(0.8, 0, 1)
    mutation: str = choice("nonuniform", "segment")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not any(self._offspring_counts()):
            raise InputError(
                f"crossover_rate, mutation_rate: a population of {self.population} gets no child "
                f"at {self.crossover_rate:g} and {self.mutation_rate:g}; raise one of them"
            )

    def _offspring_counts(self) -> tuple[int, int]:
        """The pairs and the mutants of one generation, rounded half up."""
        pairs = self.population * self.crossover_rate / 2
        return int(pairs + 0.5 + 1e-9), int(self.population * self.mutation_rate + 0.5 + 1e-9)

    def search(self, run: Run) -> Iterator[None]:
        pairs, mutants = self._offspring_counts()
        members = run.uniform(self.population)
        costs = run.evaluate(members)
        offspring = np.empty((2 * pairs + mutants, len(run.lower)))
        children, mutated = offspring[: 2 * pairs], offspring[2 * pairs :]
        by_segment, box = self.mutation == "segment", (run.lower, run.upper, run.integer)
        while True:
            _cross(run._stream, members, costs, children)
            _mutate(run._stream, members, mutated, by_segment, 1 - run.progress, *box)
            offspring_costs = run.evaluate(offspring)
            everyone = np.concatenate((costs, offspring_costs))
            everyone.partition(self.population - 1)
            _survive(members, costs, offspring, offspring_costs, everyone[self.population - 1])
            yield


@kernel
def _cross(stream: draws.Stream, members: Floats, costs: Floats, children: Floats) -> None:
    wheel = draws.wheel(costs)
    shares = draws.uniforms(stream, len(children) // 2, members.shape[1])
    for pair in range(len(shares)):
        mother, father = draws.spin(stream, wheel), draws.spin(stream, wheel)
        for at in range(members.shape[1]):
            a, b = members[mother, at], members[father, at]
            step = shares[pair, at] * (a - b)
            children[2 * pair, at], children[2 * pair + 1, at] = b + step, a - step


@kernel
def _mutate(
    stream: draws.Stream,
    members: Floats,
    mutants: Floats,
    by_segment: bool,
    reach: float,
    lower: Floats,
    upper: Floats,
    integer: Flags,
) -> None:
    size = len(lower)
    for row in range(len(mutants)):
        copy_row(mutants, row, members, draws.index(stream, len(members)))
        start, stop = draws.segment(stream, size, size if by_segment else 1)
        for at in range(start, stop):
            old = mutants[row, at]
            if by_segment:
                new = old + (0.2 * draws.uniform(stream) - 0.1) * (upper[at] - lower[at])
            else:
                new = draws.toward_a_bound(stream, old, lower[at], upper[at], reach)
            if integer[at] and at == start:
                new = draws.whole_step(stream, old, new, lower[at], upper[at])
            mutants[row, at] = new


@kernel
def _survive(
    members: Floats, costs: Floats, offspring: Floats, offspring_costs: Floats, cutoff: float
) -> None:
    """Put the offspring that make the cut in the places of the members that do not."""
    places, free = np.empty(len(costs), dtype=np.int64), 0
    for tied in (False, True):
        for member in range(len(costs)):
            if costs[member] >= cutoff and (costs[member] == cutoff) == tied:
                places[free], free = member, free + 1
    taken = 0
    for tied in (False, True):  # at the cutoff the new ones win, so the search crosses plateaus
        for child in range(len(offspring)):
            cost = offspring_costs[child]
            if cost <= cutoff and (cost == cutoff) == tied and taken < free:
                copy_row(members, places[taken], offspring, child)
                costs[places[taken]], taken = cost, taken + 1
