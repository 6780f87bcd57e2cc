"""A genetic algorithm."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.errors import InputError
from workbench.solver import draws
from workbench.solver.algorithm import Algorithm, count, number, operator, operators_on
from workbench.solver.arrays import Flags, Floats, Indices
from workbench.solver.compiled import kernel
from workbench.solver.rows import copy_row
from workbench.solver.run import Run
from workbench.solver.spaces import DiscreteSpace


@dataclass(frozen=True)
class GA(Algorithm):
    """A genetic algorithm.

    Roulette pairs cross, random members mutate, and the best of old and new survive.

    Left at their defaults, `crossover` and `mutation` suit the search space. The choices are:

    - In a box, "blend"; "nonuniform" or "segment".
    - On permutations, "ox", "pmx" or "one_point"; "mixed", "swap", "insertion" or "reversal".
    - On bit strings, "uniform", "one_point" or "two_point"; "mixed" or "flip".
    """

    population: int = count(50, low=2)
    crossover_rate: float = number(0.8, 0, 1)
    mutation_rate: float = number(0.8, 0, 1)
    mutation: str = operator("moves", "nonuniform", "segment", default="nonuniform")
    crossover: str | None = operator("crossovers", "blend")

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
        chosen = operators_on(GA, run.space, vars(self))
        crossover = run.space.crossovers.get(chosen["crossover"])
        move = run.space.moves.get(chosen["mutation"])
        discrete, stream = isinstance(run.space, DiscreteSpace), run._stream
        members = run.uniform(self.population)
        costs = run.evaluate(members)
        offspring = np.empty((2 * pairs + mutants, len(run.lower)))
        children, mutated = offspring[: 2 * pairs], offspring[2 * pairs :]
        by_segment, box = self.mutation == "segment", (run.lower, run.upper, run.integer)
        while True:
            if crossover:
                crossover(stream, members, _roulette(stream, costs, len(children)), children)
            else:
                _blend(stream, members, costs, children)
            if move:
                _copy_random_members(stream, members, mutated)
                move(stream, mutated)
            else:
                _mutate(stream, members, mutated, by_segment, 1 - run.progress, *box)
            offspring_costs = run.evaluate(offspring)
            if discrete:
                _bar_duplicates(members, costs, offspring, offspring_costs)
            everyone = np.concatenate((costs, offspring_costs))
            everyone.partition(self.population - 1)
            _survive(members, costs, offspring, offspring_costs, everyone[self.population - 1])
            yield


@kernel
def _roulette(stream: draws.Stream, costs: Floats, count: int) -> Indices:
    wheel, parents = draws.wheel(costs), np.empty(count, dtype=np.int64)
    for at in range(count):
        parents[at] = draws.spin(stream, wheel)
    return parents


@kernel
def _copy_random_members(stream: draws.Stream, members: Floats, copies: Floats) -> None:
    for row in range(len(copies)):
        copy_row(copies, row, members, draws.index(stream, len(members)))


@kernel
def _bar_duplicates(
    members: Floats, costs: Floats, offspring: Floats, offspring_costs: Floats
) -> None:
    """Give the worst cost to a child that is there already, or copies would fill the population."""
    worst = -np.inf
    for cost in costs:
        worst = max(worst, cost)
    for child, cost in enumerate(offspring_costs):
        if cost <= worst and (
            _holds(members, costs, len(costs), offspring, child, cost)
            or _holds(offspring, offspring_costs, child, offspring, child, cost)
        ):
            offspring_costs[child] = np.inf


@kernel
def _holds(
    points: Floats, costs: Floats, count: int, offspring: Floats, child: int, cost: float
) -> bool:
    """Whether the child is among the first `count` points."""
    size = points.shape[1]
    for row in range(count):
        if costs[row] == cost:
            at = 0
            while at < size and points[row, at] == offspring[child, at]:
                at += 1
            if at == size:
                return True
    return False


@kernel
def _blend(stream: draws.Stream, members: Floats, costs: Floats, children: Floats) -> None:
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
