"""The tables and charts of a one-machine schedule."""

from dataclasses import replace

import numpy as np

from workbench.models.machine.instance import Machine
from workbench.models.machine.schedule import Schedule, stock_curve
from workbench.models.views import Gantt, Listing, Stocks, View, decimals
from workbench.wording import counted, with_digits

_MOST_CURVES = 18


def schedule_views(machine: Machine, schedule: Schedule, show_shifts: bool = True) -> list[View]:
    count = len(machine.items)
    left_out = f" The first {_MOST_CURVES} of {count} items are shown." * (count > _MOST_CURVES)
    spoils = bool(np.isfinite(machine.items["shelf_life"]).any())
    dashed = " Stock above a dashed line would outlast its shelf life." * spoils
    curves = [stock_curve(machine, schedule, i) for i in range(len(machine.items))]
    spoils_above = machine.items["demand"] * machine.items["shelf_life"]
    shown = replace(schedule, shift=schedule.shift * show_shifts + 0.0)
    return [
        _items(machine, schedule, [levels for _, levels in curves]),
        _batches(machine, shown),
        _gantt(machine, shown),
        Stocks(
            "stock",
            f"Each item's stock over one cycle; below zero it is backlog.{dashed}{left_out}",
            schedule.cycle_time,
            {
                f"Item {name}" if name.isdigit() else name: (*curve, limit)
                for name, curve, limit in zip(
                    machine.names[:_MOST_CURVES], curves, spoils_above, strict=False
                )
            },
        ),
    ]


def _items(machine: Machine, schedule: Schedule, levels: list[np.ndarray]) -> Listing:
    items, cycle_time = machine.items, schedule.cycle_time
    peaks = np.array([max(0.0, own.max()) for own in levels])
    columns = {
        "Item": machine.names,
        "Rate": schedule.rates,
        "Lots a cycle": schedule.frequencies,
        "Lot size": items["demand"] * cycle_time / schedule.frequencies,
        "Deepest backlog": [max(0.0, -own.min()) for own in levels],
        "Peak stock": peaks,
    }
    if np.isfinite(items["shelf_life"]).any():
        columns["Oldest stock"] = peaks / items["demand"]
        columns["Shelf life"] = np.where(np.isinf(items["shelf_life"]), np.nan, items["shelf_life"])
    lots = counted(len(schedule.item), "lot")
    caption = f"The plan for each item: {lots} in a cycle of {with_digits(cycle_time, 5)}."
    return Listing("items", caption, columns, key=True)


def _batches(machine: Machine, schedule: Schedule) -> Listing:
    item = schedule.item
    columns = {
        "Item": [machine.names[i] for i in item],
        "Setup time": machine.items["setup_time"][item],
        "Start": schedule.start,
        "End": schedule.start + schedule.run_times(machine),
        "Shift": schedule.shift,
        "Lot size": (machine.items["demand"] * schedule.cycle_time / schedule.frequencies)[item],
    }
    caption = "The batches in order. A setup comes before the start, and a positive shift is later."
    places = decimals(schedule.cycle_time, least=0)
    times = dict.fromkeys(("Setup time", "Start", "End", "Shift"), places)
    return Listing("batches", caption, columns, times, key=True)


def _gantt(machine: Machine, schedule: Schedule) -> Gantt:
    setups = machine.items["setup_time"][schedule.item] * (not machine.published)
    run_times = schedule.run_times(machine)
    starts = {"": schedule.start}
    caption = "The machine over one cycle."
    if np.abs(schedule.shift).max() > 1e-5 * schedule.cycle_time:  # more than a solver's noise
        starts = {"Before shifting": schedule.start - schedule.shift, "After shifting": starts[""]}
        caption = (
            "The machine over one cycle: each item's lots evenly spaced, and then shifted apart."
        )
    panels = {
        title: list(zip(schedule.item.tolist(), times, setups, run_times, strict=True))
        for title, times in starts.items()
    }
    return Gantt("gantt", caption, machine.names, schedule.cycle_time, panels, key=True)
