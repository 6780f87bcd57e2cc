"""An ELSP plan's cost, part by part, and the limits that it breaks."""

from collections.abc import Iterator

import numpy as np

from workbench.models.fields import amount
from workbench.models.machine.instance import Machine
from workbench.models.machine.limits import (
    TOLERANCE,
    capacity_violations,
    rate_violations,
    spoilage,
)
from workbench.models.machine.schedule import Schedule, stock_curve
from workbench.models.model import Checked
from workbench.solver.arrays import Floats


def check(machine: Machine, schedule: Schedule) -> Checked:
    items, cycle_time, frequencies = machine.items, schedule.cycle_time, schedule.frequencies
    busy = float(items["setup_time"] @ frequencies + schedule.run_times(machine).sum())
    per_cycle = {
        "setup": items["setup_cost"] @ (frequencies > 0 if machine.published else frequencies),
        "operating": machine.operating_cost * busy,
    }
    stock_costs = _published_stock_costs if machine.published else _exact_stock_costs
    for i in np.flatnonzero(frequencies).tolist():
        for part, cost in stock_costs(machine, schedule, i).items():
            per_cycle[part] = per_cycle.get(part, 0.0) + cost
    breakdown = {part: float(cost / cycle_time) for part, cost in per_cycle.items()}
    violations = [
        *rate_violations(machine, schedule.rates),
        *capacity_violations(busy, cycle_time),
        *_count_violations(machine, schedule),
        *_collisions(machine, schedule),
    ]
    for i in np.flatnonzero(frequencies).tolist():
        violations += _uneven_starts(machine, schedule, i)
        violations += _stock_violations(machine, schedule, i)
    return Checked(breakdown, violations)


def _exact_stock_costs(machine: Machine, schedule: Schedule, i: int) -> dict[str, float]:
    """The area under the stock curve, above and below zero."""
    item = machine.items[i]
    times, levels = stock_curve(machine, schedule, i)
    backorder_cost = item["backorder_cost"] if np.isfinite(item["backorder_cost"]) else 0.0
    return {
        "holding": item["holding_cost"] * _area_above_zero(times, levels),
        "backorder": backorder_cost * _area_above_zero(times, -levels),
    }


def _area_above_zero(times: Floats, levels: Floats) -> float:
    high, low = np.maximum(levels[:-1], levels[1:]), np.minimum(levels[:-1], levels[1:])
    crossing = (low < 0) & (high > 0)
    share_above = np.divide(high, high - low, out=np.ones_like(high), where=crossing)
    return float(np.diff(times) * share_above @ (np.maximum(high, 0) + np.maximum(low, 0)) / 2)


def _published_stock_costs(machine: Machine, schedule: Schedule, i: int) -> dict[str, float]:
    item, shifts = machine.items[i], schedule.shift[schedule.item == i]
    demand, holding, share = item["demand"], item["holding_cost"], item["stock_share"]
    period, resting = schedule.cycle_time / len(shifts), 1 - demand / schedule.rates[i]
    unshifted = len(shifts) * period**2 * demand * resting * holding * share / 2
    if np.isfinite(item["backorder_cost"]):
        shifting = (holding + item["backorder_cost"]) * demand * resting * (shifts**2).sum() / 2
    else:  # the thesis has no such items, so their early starts cost what they really do
        shifting = holding * demand * period * np.maximum(-shifts, 0).sum()
    return {"holding": unshifted * share, "backorder": unshifted * (1 - share), "shift": shifting}


def _count_violations(machine: Machine, schedule: Schedule) -> Iterator[str]:
    for i in np.flatnonzero(schedule.frequencies == 0):
        yield f"Item {machine.names[i]}: has no batch, and needs at least one"
    count, most = len(schedule.item), machine.max_batches
    if count > most:
        yield f"Batches: there are {count}, {count - most} over the max_batches of {most}"


def _collisions(machine: Machine, schedule: Schedule) -> Iterator[str]:
    """Each batch against the next, and the last against the first of the next cycle."""
    cycle_time, starts = schedule.cycle_time, schedule.start
    gaps = np.diff(starts, append=starts[:1] + cycle_time) - schedule.run_times(machine)
    for k, gap in enumerate(gaps):
        after = (k + 1) % len(starts)
        setup = 0.0 if machine.published else machine.items["setup_time"][schedule.item[after]]
        if gap >= setup - TOLERANCE * cycle_time:
            continue
        first, second = (
            f"{machine.names[schedule.item[at]]} at {amount(starts[at])}" for at in (k, after)
        )
        if gap < -TOLERANCE * cycle_time:
            setups = f", which leaves no room for a setup of {amount(setup)}" if setup else ""
            yield f"Item {first} and item {second}: the batches overlap by {amount(-gap)}{setups}"
        else:
            yield (
                f"Item {second}: its setup of {amount(setup)} lacks "
                f"{amount(setup - gap)} of room after item {first}"
            )


def _uneven_starts(machine: Machine, schedule: Schedule, i: int) -> Iterator[str]:
    own, cycle_time = schedule.item == i, schedule.cycle_time
    nominal = np.sort((schedule.start[own] - schedule.shift[own]) % cycle_time)
    period = cycle_time / len(nominal)
    error = np.abs(np.diff(nominal, append=nominal[0] + cycle_time) - period).max()
    if error > TOLERANCE * cycle_time:
        yield (
            f"Item {machine.names[i]}: its nominal starts (start − shift) should lie "
            f"{amount(period)} apart, but miss that by {amount(error)}"
        )


def _stock_violations(machine: Machine, schedule: Schedule, i: int) -> Iterator[str]:
    item, cycle_time = machine.items[i], schedule.cycle_time
    times, levels = stock_curve(machine, schedule, i)
    for start, trough, peak in zip(times[:-1:2], levels[:-1:2], levels[1::2], strict=True):
        subject = f"Item {machine.names[i]} at {amount(start)}"
        yield from spoilage(subject, peak / item["demand"], item["shelf_life"], cycle_time)
        if np.isinf(item["backorder_cost"]) and -trough / item["demand"] > TOLERANCE * cycle_time:
            yield f"{subject}: stock is {amount(-trough)} short, and the item has no backorder_cost"
