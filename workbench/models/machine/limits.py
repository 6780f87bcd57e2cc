"""The limits that both one-machine models set on rates and on the machine's time."""

from collections.abc import Iterator

import numpy as np

from workbench.models.fields import amount, require_known
from workbench.models.machine.instance import Machine
from workbench.models.machine.schema import CyclePlan
from workbench.solver.arrays import Floats

TOLERANCE = 1e-6  # of the cycle time, or of a limit


def overload(machine: Machine) -> str | None:
    loads = machine.items["load"]
    if loads.sum() < 1 - 1e-12:
        return None
    return (
        f"the load (demand / max_rate, summed over the items) is {loads.sum():.2%}, "
        f"{max(loads.sum() - 1, 0):.2%} over the machine's capacity, and must be below 100%; "
        f"item '{machine.names[loads.argmax()]}' takes most, at {loads.max():.2%}; "
        f"lower a demand or raise a max_rate"
    )


def read_rates(machine: Machine, plan: CyclePlan, source: str) -> Floats:
    rates = machine.named(machine.items["max_rate"])
    require_known(plan.rates, rates, "item", f"{source}: rates")
    return np.array(list((rates | plan.rates).values()), dtype=np.float64)


def rate_violations(machine: Machine, rates: Floats) -> Iterator[str]:
    for name, item, rate in zip(machine.names, machine.items, rates, strict=True):
        fastest, demand = item["max_rate"], item["demand"]
        subject = f"Item {name}: the rate of {amount(rate)} is"
        if rate > fastest * (1 + TOLERANCE):
            yield f"{subject} {amount(rate - fastest)} over the max_rate of {amount(fastest)}"
        elif rate <= demand:
            yield f"{subject} not above the demand of {amount(demand)}"
        elif machine.fixed_rates and rate < fastest * (1 - TOLERANCE):
            yield f"{subject} {amount(fastest - rate)} below the fixed rate of {amount(fastest)}"


def capacity_violations(busy: float, cycle_time: float) -> Iterator[str]:
    if busy > cycle_time * (1 + TOLERANCE):
        yield (
            f"Capacity: setups and runs take {amount(busy)}, {amount(busy - cycle_time)} over "
            f"the cycle time of {amount(cycle_time)}"
        )


def spoilage(subject: str, age: float, shelf_life: float, cycle_time: float) -> Iterator[str]:
    if age > shelf_life + TOLERANCE * max(shelf_life, cycle_time):
        yield (
            f"{subject}: stock is kept for {amount(age)}, {amount(age - shelf_life)} over "
            f"the shelf life of {amount(shelf_life)}"
        )
