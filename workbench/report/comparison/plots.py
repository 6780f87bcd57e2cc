"""Plots of one instance's runs, each on the axes that it is given."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.report.axes import LINE, em, log_scale_if_wide, whole_ticks
from workbench.report.style import GREY, INK, colour, line_style, point_style
from workbench.stats import OneInstance
from workbench.stats.omnibus import normal_scores
from workbench.stats.sample import Floats, Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_POINTS = 200
_BINS = 13
_GOLDEN = 0.6180339887  # its multiples scatter points evenly, and alike each time


def evenly(count: int) -> Any:
    """The places of at most MOST_POINTS of so many, the first and last among them."""
    return np.linspace(0, count - 1, min(count, MOST_POINTS)).round().astype(int)


def row_places(labels: Sequence[str], pitch: float) -> list[float]:
    """Rows are `pitch` ems apart, or 1 in the places returned, unless their labels need more."""
    heights = np.array([max((LINE * (text.count("\n") + 1) + 0.1) / pitch, 1) for text in labels])
    return (np.cumsum(heights) - heights / 2 - heights[0] / 2).tolist()


def draw_boxes(
    ax: "Axes", samples: Mapping[str, Sample], letters: Mapping[str, str], places: Sequence[float]
) -> None:
    """A row for each sample, at its place; the caller names the rows."""
    boxes, shades, beside = [], [], ax.get_yaxis_transform()
    for index, (row, (name, sample)) in enumerate(zip(places, samples.items(), strict=True)):
        if not sample.n:
            ax.text(0.02, row, "no result", transform=beside, va="center", size="small", color=GREY)
            continue
        low, high = sample.quartiles
        boxes.append((row, sample.min, low, sample.median, high, sample.max, sample.mean))
        shades.append((colour(index), 0.16))
        points = sample.ordered[evenly(sample.n)]
        scatter = (np.arange(len(points)) * _GOLDEN + 0.5) % 1 - 0.5
        ax.plot(points, row + 0.44 * scatter, **_small_points(index))
        if name in letters:
            ax.text(
                1,
                row,
                f" {short_letters(letters[name])}",
                transform=beside,
                va="center",
                size="small",
            )
    if not boxes:
        ax.set_xticks([])
        return
    rows, least, low, median, high, most, mean = np.array(boxes).T
    ax.barh(rows, high - low, 0.62, low, color=shades, edgecolor=INK, linewidth=0.6)
    ax.hlines([*rows, *rows], [*least, *high], [*low, *most], color=INK, linewidth=0.6)
    ax.vlines(median, rows - 0.31, rows + 0.31, color=INK, linewidth=1.3, zorder=3)
    ax.plot(mean, rows, "d", color="white", markeredgecolor=INK, zorder=4)
    ax.use_sticky_edges = False
    log_scale_if_wide(ax, "x", [*least, *low, *median, *most])
    ax.autoscale_view(scaley=False)
    ax.grid(axis="x")


def short_letters(letters: str) -> str:
    return letters if len(letters) <= 8 else f"{letters[:4]}…{letters[-3:]}"


def draw_by_run(ax: "Axes", result: OneInstance) -> None:
    for index, sample in enumerate(result.samples.values()):
        runs = evenly(sample.runs)
        ax.plot(runs + 1, sample.costs[runs], linewidth=0.7, **line_style(index))
    log_scale_if_wide(ax, "y", np.concatenate([s.values for s in result.samples.values()]))
    whole_ticks(ax.xaxis)
    ax.grid(axis="y")


def _all_residuals(result: OneInstance) -> Floats:
    return np.sort(np.concatenate([sample.residuals for sample in result.samples.values()]))


def draw_histogram(ax: "Axes", result: OneInstance) -> None:
    """Lying down, so that it shares the other residual plots' axis."""
    import seaborn

    seaborn.histplot(y=_all_residuals(result), bins=_BINS, color=GREY, linewidth=0.4, ax=ax)
    whole_ticks(ax.xaxis)


def draw_normal_plot(ax: "Axes", result: OneInstance) -> None:
    residuals = _all_residuals(result)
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
