"""The best ELSP plan that the time allows: by enumeration where small, by search where not."""

import math
from collections.abc import Iterator

import numpy as np

from workbench.models.deadline import Deadline
from workbench.models.elsp import bounds
from workbench.models.elsp.checker import check
from workbench.models.elsp.encoding import ScheduleEncoding
from workbench.models.elsp.timing import MOST_LOTS, retime
from workbench.models.machine.instance import Machine
from workbench.models.machine.relaxation import economic_cycle, relax
from workbench.models.machine.schedule import Schedule, from_spans
from workbench.models.model import PROOF_TOLERANCE, Solution
from workbench.solver import ABC, minimize
from workbench.solver.arrays import Floats
from workbench.solver.solve import warm_up

_MOST_ORDERS = 3000  # for one choice of frequencies
_PATIENCE = 100  # tries in a row that find nothing better, for each item


def solve_exact(machine: Machine, seconds: float, seed: int) -> Solution:
    search = _Search(machine, seconds, seed)
    listed = bounds.can_list(machine, seconds)
    search.try_common_cycle()
    search.try_frequencies(None)
    bound, complete = search.enumerate() if listed else (bounds.independent_bound(machine), False)
    if complete and not search.checked.feasible:
        note = "No order of batches could be timed to keep all limits; try a larger max_batches."
    elif complete:
        note = (
            "Every order of batches that the bound leaves open was timed by a local solver. "
            "The bound lets batches collide, so a cheaper plan is unlikely, but not ruled out."
        )
    else:
        search.explore(bound)
        note = "There are too many orders of batches to try them all, so the plan is from a search."
    return Solution(search.best.to_plan(machine), search.checked, bound, note)


class _Search:
    def __init__(self, machine: Machine, seconds: float, seed: int) -> None:
        self.machine, self.encoding = machine, ScheduleEncoding(machine)
        self.rng, self.curves = np.random.default_rng(seed), bounds.relaxed_curves(machine)
        self.tried: dict[tuple[float, ...], float] = {}
        ones = np.ones(len(machine.items))
        self.deadline = Deadline(seconds)
        with self.deadline.compiling():
            warm_up(self.encoding.problem(), ABC)
            relax(machine, self.curves, ones, 1.0)
            self.best = self.encoding.schedule(self.encoding.problem(ones).lower)
        self.checked, self.seconds = check(machine, self.best), self.deadline.left

    @property
    def to_beat(self) -> float:
        return self.checked.cost * (1 - PROOF_TOLERANCE) if self.checked.feasible else math.inf

    def offer(self, schedule: Schedule) -> float:
        """Keep the schedule if it is the best so far, and give its cost."""
        checked = check(self.machine, schedule)
        if checked.beats(self.checked):
            self.best, self.checked = schedule, checked
        return checked.cost if checked.feasible else math.inf

    def enumerate(self) -> tuple[float, bool]:
        """A lower bound, and whether every order that might beat the best plan was timed."""
        least, complete = math.inf, True
        for bound, frequencies in bounds.cheapest_frequencies(self.machine):
            least = min(least, bound)
            if bound >= self.to_beat:
                break
            if self.deadline.left < self.seconds / 3:
                return least, False
            if _count_orders(frequencies) > _MOST_ORDERS or frequencies.sum() > MOST_LOTS:
                complete = False
                self.try_frequencies(frequencies)
                continue
            for order in _orders(frequencies):
                if self.deadline.left <= 0:
                    return least, False
                first = _spread_out(self.machine, order)
                cost = self.offer(retime(self.machine, first, self.deadline))
                self._record(frequencies, cost)
        return least, complete

    def explore(self, bound: float) -> None:
        """Search frequencies that nest, then ones next to the best found."""
        for frequencies in _powers_of_two(self.machine):
            if self.deadline.left > self.seconds / 2 and self._is_open(frequencies):
                self.try_frequencies(frequencies)
        idle = 0
        while (
            self.deadline.left > 0 and bound < self.to_beat and idle < _PATIENCE * len(self.curves)
        ):
            ranked, before = sorted(self.tried, key=self.tried.__getitem__), self.to_beat
            frequencies = np.array(ranked[min(int(self.rng.exponential(3)), len(ranked) - 1)])
            for i in self.rng.integers(len(frequencies), size=self.rng.integers(4)):
                own, other = frequencies[i], self.rng.choice(frequencies)
                frequencies[i] = max(
                    1, self.rng.choice([own + 1, own - 1, own * 2, own // 2, other])
                )
            if frequencies.sum() <= self.machine.max_batches and self._is_open(frequencies):
                self.try_frequencies(frequencies)
            idle = 0 if self.to_beat < before else idle + 1

    def try_common_cycle(self) -> None:
        """One lot of each item never collides, so the relaxation's answer is a plan."""
        items, ones = self.machine.items, np.ones(len(self.machine.items))
        bound, cycle_time, spans = relax(self.machine, self.curves, ones, 1e-5)
        if math.isfinite(bound):
            starts = (items["setup_time"] + cycle_time - spans).cumsum() - (cycle_time - spans)
            late = np.maximum(items["stock_share"] * spans - items["shelf_life"], 0)
            order = np.arange(len(items))
            self._record(
                ones, self.offer(from_spans(self.machine, cycle_time, spans, order, starts, late))
            )

    def try_frequencies(self, frequencies: Floats | None) -> None:
        """Search the order for these frequencies, or with None the frequencies too."""
        problem = self.encoding.problem(frequencies)
        found = minimize(
            problem,
            ABC(colony=16),
            evaluations=(2000 if frequencies is None else 400) * len(problem.lower),
            seconds=max(self.deadline.left / 4, 1e-3),
            seed=int(self.rng.integers(2**31)),
        )
        schedule = self.encoding.schedule(found.x)
        cost = self.offer(schedule)
        promising = cost < 1.03 * self.to_beat or not found.feasible
        if promising and len(schedule.item) <= MOST_LOTS and self.deadline.left > 0:
            cost = min(cost, self.offer(retime(self.machine, schedule, self.deadline)))
        self._record(schedule.frequencies.astype(float), cost)

    def _is_open(self, frequencies: Floats) -> bool:
        return relax(self.machine, self.curves, frequencies, 1e-3).bound < self.to_beat

    def _record(self, frequencies: Floats, cost: float) -> None:
        key = tuple(frequencies.tolist())
        self.tried[key] = min(cost, self.tried.get(key, math.inf))


def _powers_of_two(machine: Machine) -> Floats:
    """Frequencies near each item's own best period, for ever longer cycles."""
    periods = np.log2(bounds.independent_costs(machine, 0.0)[1])
    cycles = periods.min() + np.arange(0, math.log2(machine.max_batches) + 1, 0.05)
    choices = np.unique(2.0 ** np.maximum(np.rint(cycles[:, None] - periods), 0), axis=0)
    choices = choices[choices.sum(axis=1) <= machine.max_batches]
    return choices[np.argsort(bounds.rough_bounds(machine, choices))]


def _count_orders(frequencies: Floats) -> int:
    """About how many cyclic orders there are."""
    repeats = math.prod(math.factorial(int(frequency)) for frequency in frequencies)
    return math.factorial(int(frequencies.sum()) - 1) // repeats


def _orders(frequencies: Floats) -> Iterator[tuple[int, ...]]:
    """Each cyclic order of the lots once, as the least of its rotations."""

    def extend(order: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        waiting = [i for i, frequency in enumerate(frequencies) if order.count(i) < frequency]
        for i in waiting:
            yield from extend((*order, i))
        if not waiting and all(order <= order[k:] + order[:k] for k in range(len(order))):
            yield order

    return extend((0,))


def _spread_out(machine: Machine, order: tuple[int, ...]) -> Schedule:
    """A first guess for the local solver: full rates, and evenly spaced starts."""
    cycle_time = economic_cycle(machine, np.bincount(order).astype(float))
    starts = np.linspace(0, cycle_time, len(order), endpoint=False)
    return Schedule(cycle_time, machine.items["max_rate"], np.array(order), starts, 0 * starts)
