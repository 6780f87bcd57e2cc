"""The one-machine instance and plan files."""

from typing import Annotated, Literal

from pydantic import Field

from workbench.inputs.documents import Schema
from workbench.models.fields import Amount, Name, Positive

MAX_ITEMS, MAX_BATCHES = 1000, 10_000
# A plan's values are products and ratios of an instance's, so their limits are wider.
Time = Annotated[float, Field(ge=-1e50, le=1e50)]
AboveZero = Annotated[float, Field(ge=1e-50, le=1e50)]


class Item(Schema):
    name: Name
    demand: Positive
    max_rate: Positive
    setup_time: Amount
    setup_cost: Amount
    holding_cost: Amount
    backorder_cost: Positive | None = None
    shelf_life: Positive | None = None
    backorder: Amount | None = None


class MachineFile(Schema):
    model: Literal["common-cycle", "elsp"]
    items: list[Item] = Field(min_length=1, max_length=MAX_ITEMS)
    operating_cost: Amount = 0
    fixed_rates: bool = False
    max_batches: int | None = Field(None, ge=1, le=MAX_BATCHES)
    costing: Literal["exact", "published"] = "exact"


class CyclePlan(Schema):
    """A common-cycle plan file.

    An item left out of `rates` runs at its `max_rate`.
    """

    cycle_time: AboveZero
    rates: dict[str, AboveZero] = Field(default_factory=dict)


class Batch(Schema):
    item: Name
    start: Time
    shift: Time = 0


class BatchPlan(CyclePlan):
    batches: list[Batch] = Field(max_length=MAX_BATCHES)
