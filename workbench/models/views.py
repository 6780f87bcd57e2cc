"""A plan as tables and chart data, which the report draws without knowing the model."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

Numbers = Sequence[float] | Any  # or an array


@dataclass(frozen=True)
class View:
    """`name` names the file or the sheet. `key` views are shown where there is little room."""

    name: str
    caption: str
    key: bool = field(default=False, kw_only=True)


@dataclass(frozen=True)
class Listing(View):
    columns: dict[str, Sequence[Any] | Any]
    money: Sequence[str] = ()  # columns to show to the cent


@dataclass(frozen=True)
class Bars(View):
    values: dict[str, float]
    unit: str


@dataclass(frozen=True)
class Gantt(View):
    """Each panel lists (row, start, setup time, run time). The setup comes before the start."""

    rows: list[str]
    cycle_time: float
    panels: dict[str, list[tuple[int, float, float, float]]]


@dataclass(frozen=True)
class Stocks(View):
    """For each item: times, stock levels, and the level above which stock would spoil."""

    cycle_time: float
    curves: dict[str, tuple[Numbers, Numbers, float]]


@dataclass(frozen=True)
class Lines(View):
    """A value of NaN leaves a gap."""

    x: Numbers
    series: dict[str, Numbers]
    x_label: str
    y_label: str
