"""The search space of an ELSP instance; `evaluator` says what its variables mean."""

import numpy as np

from workbench.models.elsp.evaluator import Terms, build, evaluate
from workbench.models.elsp.shifts import LOT
from workbench.models.machine.instance import Machine
from workbench.models.machine.schedule import Schedule, from_spans
from workbench.solver.arrays import Floats
from workbench.solver.problem import BatchProblem


def terms(machine: Machine) -> Terms:
    return machine.operating_cost, machine.max_batches, machine.fixed_rates, machine.published


class ScheduleEncoding:
    def __init__(self, machine: Machine) -> None:
        self.machine, self.terms = machine, terms(machine)

    def problem(self, frequencies: Floats | None = None) -> BatchProblem:
        """Given `frequencies`, only the rest is searched."""
        count = len(self.machine.items)
        lower, upper = np.zeros((2, 1 + count * (2 if self.machine.fixed_rates else 3)))
        upper += 1
        lower[0] = lower[1 + 2 * count :] = -1
        own = slice(1, 1 + count)
        if frequencies is None:
            lower[own], upper[own] = np.log(0.7), np.log(self.machine.max_batches - count + 1.49)
        else:
            lower[own] = upper[own] = np.log(frequencies)
        return BatchProblem(self.evaluate, lower, upper)

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        return evaluate(points, self.machine.items, self.terms)

    def schedule(self, x: Floats) -> Schedule:
        machine = self.machine
        frequencies, spans = np.empty((2, len(machine.items)))
        lots = np.empty(machine.max_batches, LOT)
        x = np.array(x, dtype=np.float64)
        time, lots = build(x, machine.items, self.terms, frequencies, spans, lots)
        starts = lots["nominal"] + lots["shift"]
        return from_spans(machine, time, spans, lots["item"].copy(), starts, lots["shift"])
