"""A one-machine instance as arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.models.fields import Records, record_type, require_distinct
from workbench.models.machine.schema import Item, MachineFile
from workbench.solver.arrays import Floats

# The file's keys, where a missing backorder_cost or shelf_life is infinite and a missing backorder
# is NaN, and three values that follow from them:
#   load         d/P, the item's share of machine time at full rate
#   stock_share  B/(H+B), the part of a lot's swing that is best held as stock and not as backlog
#   slope        H·d·stock_share/2, the cost per unit of time for each unit of idle span
# An item's idle span is the time from the end of one lot to the start of its next, t·(1−r).
ITEM = record_type(
    "demand max_rate setup_time setup_cost holding_cost backorder_cost shelf_life backorder "
    "load stock_share slope"
)


@dataclass(frozen=True)
class Machine:
    """One machine and the items that it makes."""

    names: list[str]
    items: Records
    operating_cost: float
    fixed_rates: bool
    max_batches: int
    published: bool

    @property
    def strict_lives(self) -> Floats:
        """Shelf lives that bind in the ELSP: an item with backorders keeps if it starts late."""
        return np.where(np.isinf(self.items["backorder_cost"]), self.items["shelf_life"], np.inf)

    def shortest_cycle(self, frequencies: Floats | float = 1.0) -> float:
        """The cycle that setups and runs at full rate just fill."""
        items = self.items
        return float((items["setup_time"] * frequencies).sum() / (1 - items["load"].sum()))

    def cycle_costs(self, frequencies: Floats | float = 1.0) -> float:
        """What the setups of one cycle cost, with the machine's time."""
        paid = self.items["setup_cost"] * (1 if self.published else frequencies)
        return float((paid + self.operating_cost * self.items["setup_time"] * frequencies).sum())

    def rates(self, periods: Floats | float, spans: Floats) -> Floats:
        """The rates that give these idle spans; exactly `max_rate` where they all but equal it."""
        items, resting = self.items, spans / periods
        slowed = resting < (1 - items["load"]) * (1 - 1e-8)
        return np.divide(items["demand"], 1 - resting, out=items["max_rate"].copy(), where=slowed)

    def named(self, values: Floats) -> dict[str, float]:
        return dict(zip(self.names, values.tolist(), strict=True))


def read_machine(data: dict[str, Any], source: str) -> Machine:
    file = MachineFile.parse(data, source)
    names = [item.name for item in file.items]
    require_distinct(names, f"{source}: items")
    for item in file.items:
        _require_consistent(item, f"{source}: item '{item.name}'")
    items = np.array([_record(item) for item in file.items], dtype=ITEM)
    if not items["holding_cost"].any():
        raise InputError(
            f"{source}: items: every holding_cost is 0, so no cycle is too long; give one above 0"
        )
    if not (items["setup_cost"].any() or items["setup_time"].any()):
        raise InputError(
            f"{source}: items: every setup_cost and setup_time is 0, so no cycle is too short; "
            f"give one above 0"
        )
    return Machine(
        names,
        items,
        float(file.operating_cost),
        file.fixed_rates,
        file.max_batches or 4 * len(names),
        file.costing == "published",
    )


def _require_consistent(item: Item, place: str) -> None:
    if item.backorder and item.backorder_cost is None:
        raise InputError(
            f"{place}: backorder is {item.backorder:g}, but without a backorder_cost no shortage "
            f"is allowed; add that key, or remove this one"
        )


def _record(item: Item) -> tuple[float, ...]:
    backorder_cost = item.backorder_cost or np.inf
    stock_share = 1 / (1 + item.holding_cost / backorder_cost)
    return (
        item.demand,
        item.max_rate,
        item.setup_time,
        item.setup_cost,
        item.holding_cost,
        backorder_cost,
        item.shelf_life or np.inf,
        np.nan if item.backorder is None or item.backorder_cost is None else item.backorder,
        item.demand / item.max_rate,
        stock_share,
        item.holding_cost * item.demand * stock_share / 2,
    )
