"""Plots of one instance's runs, each on the axes that it is given."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.report.axes import em, wants_log_scale, whole_ticks
from workbench.report.style import GREY, INK, colour, line_style, point_style
from workbench.stats import OneInstance
from workbench.stats.omnibus import normal_scores
from workbench.stats.sample import Floats, Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_POINTS = 200
_GOLDEN = 0.6180339887  # its multiples scatter points evenly, and alike each time


def evenly(count: int) -> Any:
    """The places of at most MOST_POINTS of so many, the first and last among them."""
    return np.linspace(0, count - 1, min(count, MOST_POINTS)).round().astype(int)


def draw_boxes(ax: "Axes", samples: Mapping[str, Sample], letters: Mapping[str, str]) -> None:
    """A row for each sample, from row 0; the caller names the rows."""
    boxes = []
    for row, (name, sample) in enumerate(samples.items()):
        if not sample.n:
            where = ax.get_yaxis_transform()
            ax.text(0.02, row, "no result", transform=where, va="center", size="small", color=GREY)
            continue
        low, high = sample.quartiles
        boxes.append((row, sample.min, low, sample.median, high, sample.max, sample.mean))
        ax.barh(row, high - low, 0.62, low, color=(colour(row), 0.16), edgecolor=INK, linewidth=0.6)
        points = sample.ordered[evenly(sample.n)]
        scatter = (np.arange(len(points)) * _GOLDEN + 0.5) % 1 - 0.5
        ax.plot(points, row + 0.44 * scatter, **_small_points(row))
        ax.annotate(
            letters.get(name, ""),
            (1, row),
            xycoords=ax.get_yaxis_transform(),
            xytext=(3, 0),
            textcoords="offset points",
            va="center",
            size="small",
        )
    if not boxes:
        ax.set_xticks([])
        return
    rows, least, low, median, high, most, mean = np.array(boxes).T
    ax.hlines([*rows, *rows], [*least, *high], [*low, *most], color=INK, linewidth=0.6)
    ax.vlines(median, rows - 0.31, rows + 0.31, color=INK, linewidth=1.3, zorder=3)
    ax.plot(mean, rows, "d", color="white", markeredgecolor=INK, zorder=4)
    ax.use_sticky_edges = False
    if wants_log_scale([*least, *most]):
        ax.set_xscale("log")
    ax.autoscale_view(scaley=False)
    ax.grid(axis="x")


def draw_by_run(ax: "Axes", result: OneInstance) -> None:
    for index, sample in enumerate(result.samples.values()):
        runs = evenly(sample.runs)
        ax.plot(runs + 1, sample.costs[runs], linewidth=0.7, **line_style(index))
    if wants_log_scale([end for s in result.samples.values() for end in (s.min, s.max)]):
        ax.set_yscale("log")
    whole_ticks(ax.xaxis)
    ax.grid(axis="y")


def draw_normal_plot(ax: "Axes", result: OneInstance) -> None:
    residuals: Floats = np.sort(np.concatenate([s.residuals for s in result.samples.values()]))
    shown = evenly(len(residuals))
    scores = normal_scores(len(residuals))[shown]
    ax.plot(scores, scores * result.anova.pooled_sd, color=GREY, linewidth=0.7)
    ax.plot(scores, residuals[shown], ".", color=INK)


def draw_residuals(ax: "Axes", result: OneInstance) -> None:
    ax.axhline(0, color=GREY, linewidth=0.7)
    for index, sample in enumerate(result.samples.values()):
        residuals = np.sort(sample.residuals)[evenly(sample.n)]
        ax.plot(np.full(len(residuals), sample.mean), residuals, **_small_points(index))


def _small_points(index: int) -> dict[str, Any]:
    return point_style(index) | {"markersize": 0.3 * 72 * em(), "alpha": 0.85, "zorder": 2.5}
