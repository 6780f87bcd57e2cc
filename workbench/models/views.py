"""A plan as tables and chart data, which the report draws without knowing the model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from workbench.solver.arrays import Floats


def decimals(size: float, digits: int = 6, least: int = 2) -> int:
    """The decimals that show so many digits of a number of this size; by default, of a cost."""
    return max(least, digits - 1 - math.floor(math.log10(abs(size)))) if size else least


@dataclass(frozen=True)
class View:
    """A table or a chart of a plan.

    `name` names the file or the sheet. `key` views are shown where there is little room.
    """

    name: str
    caption: str
    key: bool = field(default=False, kw_only=True)


@dataclass(frozen=True)
class Listing(View):
    """A table, given by its columns."""

    columns: dict[str, Sequence[Any] | Any]
    decimals: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Chart(View):
    """The data of a figure. The report has a drawing for each subclass."""


@dataclass(frozen=True)
class Gantt(Chart):
    """A Gantt chart of one cycle.

    Each panel lists (row, start, setup time, run time). The setup comes before the start.
    """

    rows: list[str]
    cycle_time: float
    panels: dict[str, list[tuple[int, float, float, float]]]


@dataclass(frozen=True)
class Stocks(Chart):
    """Stock curves over one cycle.

    For each item: times, stock levels, and the level above which stock would spoil.
    """

    cycle_time: float
    curves: dict[str, tuple[Floats, Floats, float]]


@dataclass(frozen=True)
class Lines(Chart):
    """A line chart, in which NaN leaves a gap."""

    x: Floats
    series: dict[str, Floats]
    x_label: str
    y_label: str
