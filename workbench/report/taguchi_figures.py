"""Main-effect and interaction plots."""

from collections.abc import Sequence
from math import ceil
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.report import style
from workbench.report.axes import em, label, panels, width_in_ems
from workbench.report.text import ems
from workbench.tuning.effects import Analysis, Effect, Measure
from workbench.tuning.levels import level_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Y_AXIS_EMS = 6
_PLOT_EMS = 7.5
_SMALL = 0.85  # the size of tick labels, in ems


def main_effects(analysis: Analysis, ax: "Axes | None" = None, of: Measure = "sn") -> "Axes":
    """Each level's average S/N (or with `of="mean"`, response), factor beside factor.

    The best level is filled, and the dashed line is the overall average.
    """
    if ax is None:
        import matplotlib.pyplot as plt

        width = max(6.4, 0.5 * sum(len(factor.levels) + 1 for factor in analysis.factors))
        _, ax = plt.subplots(figsize=(width, 4), layout="constrained")
    starts = np.cumsum([0, *(len(factor.levels) + 0.5 for factor in analysis.factors)])
    step = width_in_ems(ax) / starts[-1]
    ticks, texts, middles = [], [], []
    for factor, best, start in zip(analysis.factors, analysis.best_levels, starts, strict=False):
        places = start + np.arange(len(factor.levels))
        _draw_levels(ax, places, getattr(factor, of), best)
        ticks += list(places)
        texts += [label(level_label(level), max(step, 4)) for level in factor.levels]
        middles.append(places.mean())
    _draw_overall(ax, analysis, of)
    ax.set_xticks(ticks, texts)
    names = ax.secondary_xaxis("top")
    names.set_xticks(middles, [label(one.name, step * len(one.levels)) for one in analysis.factors])
    names.tick_params(length=0)
    ax.set_ylabel(axis_label(of, "response"))
    return ax


def axis_label(of: Measure, response: str) -> str:
    return "Mean S/N (dB)" if of == "sn" else f"Mean {response}"


def draw_main_effects(figure: "Figure", analysis: Analysis, of: Measure, response: str) -> None:
    """A panel a factor, on one scale."""
    factors = analysis.factors
    wanted = max(min(_level_ems(factor), 6) * len(factor.levels) for factor in factors)
    columns, room = _columns(figure, len(factors), max(wanted, 6))
    titles = [label(factor.name, room) for factor in factors]
    ticks = [_tick_labels(factor, room) for factor in factors]
    height = _PLOT_EMS + 1.2 * (_lines(titles) + max(map(_lines, ticks)))
    axes = panels(
        figure, len(factors), columns, height + 2 * (len(factors) <= columns), sharey=True
    )
    for at, (ax, factor) in enumerate(zip(axes, factors, strict=True)):
        _draw_levels(ax, range(len(factor.levels)), getattr(factor, of), analysis.best_levels[at])
        _draw_overall(ax, analysis, of)
        _name_levels(ax, ticks[at])
        ax.set_title(titles[at], fontsize="medium")
    _label_y(figure, of, response)


def draw_interactions(figure: "Figure", analysis: Analysis, of: Measure, response: str) -> None:
    """A panel a pair: one factor along the axis, and a line for each level of the other."""
    by_name = {factor.name: factor for factor in analysis.factors}
    pairs = [(by_name[one.a], by_name[one.b], getattr(one, of)) for one in analysis.interactions]
    columns, room = _columns(figure, len(pairs), 13)
    names = [label(a.name, room) for a, _, _ in pairs]
    ticks = [_tick_labels(a, room) for a, _, _ in pairs]
    legends = [_legend(b, room) for _, b, _ in pairs]
    text_lines = _lines(names) + max(map(_lines, ticks)) + max(lines for *_, lines in legends)
    axes = panels(figure, len(pairs), columns, _PLOT_EMS + 1 + 1.25 * text_lines, sharey=True)
    for at, (ax, (_, _, averages)) in enumerate(zip(axes, pairs, strict=True)):
        title, entries, across, _ = legends[at]
        lines = [ax.plot(one, **style.line_style(i))[0] for i, one in enumerate(averages.T)]
        _name_levels(ax, ticks[at])
        ax.set_xlabel(names[at])
        ax.legend(
            lines, entries, title=title, ncols=across, loc="lower center", bbox_to_anchor=(0.5, 1),
            frameon=False, borderaxespad=0, columnspacing=1,
        )  # fmt: skip
    _label_y(figure, of, response)


def _legend(factor: Effect, room: float) -> tuple[str, list[str], int, int]:
    """The title, the entries, how many stand side by side, and the lines that all of it takes."""
    title = label(factor.name, room)
    entries = [label(level_label(level), room - 3.5) for level in factor.levels]
    across = int(np.clip(room // (_SMALL * (_level_ems(factor) + 3.5)), 1, len(entries)))
    return title, entries, across, _lines([title]) + ceil(len(entries) / across) * _lines(entries)


def _columns(figure: "Figure", count: int, wanted: float) -> tuple[int, float]:
    """How many panels stand side by side, and the ems that each has."""
    width = width_in_ems(figure) - _Y_AXIS_EMS
    columns = ceil(count / ceil(count / max(int(width // (wanted + 1)), 1)))
    return columns, width / columns - 1


def _level_ems(factor: Effect) -> float:
    return _SMALL * max(ems(level_label(level)) for level in factor.levels) + 0.6


def _tick_labels(factor: Effect, room: float) -> list[str]:
    """The levels, or their numbers in the table of levels where even wrapped they do not fit."""
    each = (room / len(factor.levels) - 0.4) / _SMALL
    texts = [level_label(level).replace("=", "= ") for level in factor.levels]
    if all(ems(text) <= each for text in map(level_label, factor.levels)):
        return [label(level_label(level)) for level in factor.levels]
    pieces = (piece for text in texts for piece in text.replace("_", "_ ").split())
    wrapped = [label(level_label(level), each) for level in factor.levels]
    if max(map(ems, pieces)) <= each and not any("…" in text for text in wrapped):
        return wrapped
    return [f"#{number}" for number in range(1, len(texts) + 1)]


def _lines(texts: Sequence[str]) -> int:
    return max(text.count("\n") + 1 for text in texts)


def _draw_levels(ax: "Axes", places: Any, averages: Sequence[float], best: int) -> None:
    ax.plot(places, averages, color=style.colour(0), marker="o", markerfacecolor="white")
    ax.plot(places[best], averages[best], color=style.colour(0), marker="o")


def _draw_overall(ax: "Axes", analysis: Analysis, of: Measure) -> None:
    overall = analysis.overall_sn if of == "sn" else analysis.overall_mean
    ax.axhline(overall, color=style.GREY, linestyle="--", linewidth=0.8, zorder=1)


def _name_levels(ax: "Axes", texts: Sequence[str]) -> None:
    ax.set_xticks(range(len(texts)), texts)
    ax.set_xlim(-0.5, len(texts) - 0.5)
    ax.margins(y=0.1)


def _label_y(figure: "Figure", of: Measure, response: str) -> None:
    room = figure.get_figheight() / em() - 1
    figure.supylabel(label(axis_label(of, response), room), fontsize="medium", ma="center")
