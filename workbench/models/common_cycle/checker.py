"""A common-cycle plan's cost, part by part, and the limits that it breaks."""

import numpy as np

from workbench.models.machine.instance import Machine
from workbench.models.machine.limits import capacity_violations, rate_violations, spoilage
from workbench.models.model import Checked
from workbench.solver.arrays import Floats


def swings(machine: Machine, cycle_time: float, rates: Floats) -> Floats:
    """How far each item's stock rises while it is made: d·T·(1−r)."""
    demand = machine.items["demand"]
    return demand * cycle_time * np.maximum(1 - demand / rates, 0)


def depths(machine: Machine, swing: Floats) -> Floats:
    """Each item's deepest backlog: the fixed one, or else the cheapest."""
    fixed = machine.items["backorder"]
    return np.where(np.isnan(fixed), swing * (1 - machine.items["stock_share"]), fixed)


def check(machine: Machine, cycle_time: float, rates: Floats) -> Checked:
    items, cycle_time = machine.items, float(cycle_time)
    swing = swings(machine, cycle_time, rates)
    depth = depths(machine, swing)
    busy = float((items["setup_time"] + cycle_time * items["demand"] / rates).sum())
    twice = np.where(swing > 0, 2 * swing, np.inf)
    breakdown = {
        "setup": float(items["setup_cost"].sum() / cycle_time),
        "operating": machine.operating_cost * busy / cycle_time,
        "holding": float((items["holding_cost"] * (swing - depth) ** 2 / twice).sum()),
        "backorder": float(
            (np.where(depth > 0, items["backorder_cost"], 0) * depth**2 / twice).sum()
        ),
    }
    violations = [*rate_violations(machine, rates), *capacity_violations(busy, cycle_time)]
    # A fixed backlog that is deeper than the cheapest earns no longer cycle.
    ages = np.maximum(swing - depth, swing * items["stock_share"]) / items["demand"]
    for name, age, shelf_life in zip(machine.names, ages, items["shelf_life"], strict=True):
        violations += spoilage(f"Item {name}", age, shelf_life, cycle_time)
    return Checked(breakdown, violations)
