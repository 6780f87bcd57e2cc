"""The charts of a lot-sizing plan."""

from functools import singledispatch
from math import isfinite
from typing import TYPE_CHECKING

import numpy as np

from workbench.models.views import Chart, Gantt, Lines, Stocks
from workbench.report import axes
from workbench.report.numbers import format_column
from workbench.report.style import GREY, INK, colour, line_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_TIME = "time in the cycle (in the instance's unit)"
_MOST_ROW_INCHES = 7.2  # a taller Gantt chart numbers its rows


def draw_breakdown(parts: dict[str, float], unit: str, figure: "Figure") -> None:
    labels, row = axes.row_labels([part.replace("_", " ") for part in parts], figure)
    figure.set_figheight((row * len(parts) + 4) * axes.em())
    ax, values = figure.subplots(), list(parts.values())
    ax.barh(range(len(parts)), values, 0.7, color=[colour(int(value < 0)) for value in values])
    ax.axvline(0, color=INK, linewidth=0.6)
    axes.name_rows(ax, labels)
    axes.name_rows(right := ax.twinx(), format_column(values))
    for side in (ax, right):
        side.spines["left"].set_visible(False)
    ax.set_xlabel(unit)
    ax.grid(axis="x")


@singledispatch
def draw_chart(chart: Chart, figure: "Figure") -> None:
    raise TypeError(f"no drawing is registered for {type(chart).__name__}")


@draw_chart.register(Gantt)
def _draw_gantt(chart: Gantt, figure: "Figure") -> None:
    from matplotlib.patches import Patch

    labels, row = axes.row_labels(chart.rows, figure, share=0.3)
    named = len(labels) * len(chart.panels) * row * axes.em() <= _MOST_ROW_INCHES
    height = (row * len(labels) if named else 16) + 3.5
    panels = axes.panels(figure, len(chart.panels), 1, height, sharex=True)
    for ax, (title, bars) in zip(panels, chart.panels.items(), strict=True):
        _draw_bars(ax, np.add(bars, [not named, 0, 0, 0]), chart.cycle_time)
        if named:
            axes.name_rows(ax, labels)
        else:
            ax.set_ylim(len(labels) + 0.6, 0.4)
            ax.locator_params(axis="y", integer=True)
        ax.set(title=title, xlim=(0, chart.cycle_time), ylabel="item" if named else "item number")
        ax.grid(axis="x")
    panels[-1].set_xlabel(_TIME)
    if any(setup for bars in chart.panels.values() for _, _, setup, _ in bars):
        axes.legend_above(
            figure, [Patch(color=colour(1)), Patch(color=colour(0))], ["setup", "run"]
        )


def _draw_bars(ax: "Axes", bars: np.ndarray, cycle_time: float) -> None:
    for row in np.unique(bars[:, 0]):
        _, starts, setups, runs = bars[bars[:, 0] == row].T
        # A bar that crosses the end of the cycle comes back in at its start.
        starts = np.add.outer([-cycle_time, 0, cycle_time], starts % cycle_time).ravel()
        setups, runs = np.tile(setups, 3), np.tile(runs, 3)
        for lefts, widths, shade in ((starts - setups, setups, 1), (starts, runs, 0)):
            spans = list(zip(lefts, widths, strict=True))
            ax.broken_barh(spans, (row - 0.35, 0.7), color=colour(shade), linewidth=0)


@draw_chart.register(Stocks)
def _draw_stocks(chart: Stocks, figure: "Figure") -> None:
    room, count = axes.width_in_ems(figure), len(chart.curves)
    columns = 1 if count <= 4 else max(1, min(int(room / 13), (count + 3) // 4))
    titles = [axes.label(name, room / columns - 5) for name in chart.curves]
    height = 7.5 + 1.2 * max(title.count("\n") for title in titles)
    panels = axes.panels(figure, count, columns, height)
    for ax, title, (times, levels, limit) in zip(
        panels, titles, chart.curves.values(), strict=True
    ):
        times, levels = np.append(times - chart.cycle_time, times), np.tile(levels, 2)
        ax.axhline(0, color=GREY, linewidth=0.5)
        ax.plot(times, levels, color=colour(0))
        if isfinite(limit) and limit <= 5 * np.abs(levels).max():
            ax.axhline(limit, color=colour(6), linestyle="dashed", linewidth=0.9)
        ax.set(title=title, xlim=(0, chart.cycle_time))
        ax.locator_params(axis="y", nbins=3)
        ax.margins(y=0.1)
    figure.supxlabel(_TIME)
    figure.supylabel("stock (units)")


@draw_chart.register(Lines)
def _draw_lines(chart: Lines, figure: "Figure") -> None:
    ax = figure.subplots()
    lines = [
        ax.plot(chart.x, values, **line_style(at), markerfacecolor="none")[0]
        for at, values in enumerate(chart.series.values())
    ]
    ax.set(xlabel=chart.x_label, ylabel=chart.y_label)
    ax.grid()
    axes.legend_above(figure, lines, list(chart.series))
