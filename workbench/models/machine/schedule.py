"""A one-machine plan as arrays, and the stock curves that follow from it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.models.fields import require_known
from workbench.models.machine.instance import Machine
from workbench.models.machine.limits import read_rates
from workbench.models.machine.schema import BatchPlan
from workbench.models.model import Plan
from workbench.solver.arrays import Floats, Indices


@dataclass(frozen=True)
class Schedule:
    """The batches of one cycle.

    `item`, `start` and `shift` have an entry for each batch, in the order of their starts.
    """

    cycle_time: float
    rates: Floats
    item: Indices
    start: Floats
    shift: Floats

    @classmethod
    def ordered(
        cls, cycle_time: float, rates: Floats, item: Indices, start: Floats, shift: Floats
    ) -> "Schedule":
        start = start % cycle_time
        order = np.argsort(start, kind="stable")
        return cls(float(cycle_time), rates, item[order], start[order], shift[order])

    @property
    def frequencies(self) -> Indices:
        return np.bincount(self.item, minlength=len(self.rates))

    def run_times(self, machine: Machine) -> Floats:
        """Each batch's run time."""
        shares = machine.items["demand"] / self.rates
        return self.cycle_time * shares[self.item] / self.frequencies[self.item]

    def to_plan(self, machine: Machine) -> Plan:
        batches = zip(self.item.tolist(), self.start.tolist(), self.shift.tolist(), strict=True)
        return {
            "cycle_time": self.cycle_time,
            "rates": machine.named(self.rates),
            "batches": [
                {"item": machine.names[item], "start": start, "shift": shift}
                for item, start, shift in batches
            ],
        }


def from_spans(
    machine: Machine, cycle_time: float, spans: Floats, item: Indices, start: Floats, shift: Floats
) -> Schedule:
    """A solver's answer, turned so that its first batch starts at 0 and rid of rounding noise."""
    rates = machine.rates(cycle_time / np.bincount(item), spans)
    shift = np.where(np.abs(shift) < 1e-9 * cycle_time, 0.0, shift)
    return Schedule.ordered(cycle_time, rates, item, start - start[0], shift)


def read_schedule(machine: Machine, plan: Any, source: str) -> Schedule:
    file = BatchPlan.parse(plan, source)
    index = {name: i for i, name in enumerate(machine.names)}
    for number, batch in enumerate(file.batches, 1):
        require_known([batch.item], index, "item", f"{source}: batches[{number}].item")
    return Schedule.ordered(
        file.cycle_time,
        read_rates(machine, file, source),
        np.array([index[batch.item] for batch in file.batches], dtype=np.int64),
        np.array([batch.start for batch in file.batches], dtype=np.float64),
        np.array([batch.shift for batch in file.batches], dtype=np.float64),
    )


def stock_curve(machine: Machine, schedule: Schedule, i: int) -> tuple[Floats, Floats]:
    """The times and levels of an item's corners over one cycle: trough, peak, ..., first trough."""
    item, own = machine.items[i], schedule.item == i
    starts, period = schedule.start[own], schedule.cycle_time / own.sum()
    run_time = period * item["demand"] / schedule.rates[i]
    swing = item["demand"] * (period - run_time)
    troughs = -swing * (1 - item["stock_share"]) - item["demand"] * schedule.shift[own]
    times = np.column_stack([starts, starts + run_time]).ravel()
    levels = np.column_stack([troughs, troughs + swing]).ravel()
    return np.append(times, times[0] + schedule.cycle_time), np.append(levels, levels[0])
