"""Convergence: cost against evaluations, from curves that are already averaged over runs."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from workbench.report.axes import axis_title, legend_above, log_scale_if_wide, width_in_ems
from workbench.report.blocks import Block, Figure, Table
from workbench.report.panels import algorithm_legend, panel_figures, titled_panels
from workbench.report.style import GREY, INK, colour, line_style
from workbench.wording import listed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

_MOST_INSTANCES_IN_DETAIL = 3
_MOST_INSTANCES_DRAWN = 16
_OPENING = 0.03  # the share of the budget whose costs may run off the axis


def convergence_blocks(
    curves: pd.DataFrame, algorithms: Sequence[str], unit: str = "cost"
) -> list[Block]:
    """The convergence figures, and the table behind them.

    `curves` has the columns instance, algorithm, evaluations, best and mean; NaN is a gap.
    """
    if curves.empty:
        return []
    curves = curves.replace([np.inf, -np.inf], np.nan)
    instances = [
        (str(name), frame)
        for name, frame in curves.groupby("instance", sort=False)
        if frame["best"].notna().any()
    ]
    caption = f"The best {unit} found so far, averaged over runs."
    draw = partial(_draw_together, algorithms=algorithms, unit=unit)
    cut = f"{caption} The first {_OPENING:.0%} of the budget may lie beyond the scale."
    drawn = instances if len(instances) <= _MOST_INSTANCES_DRAWN else []
    blocks: list[Block] = [*panel_figures("convergence", cut, drawn, 8, draw)]
    if len(instances) <= _MOST_INSTANCES_IN_DETAIL:
        for name, frame in instances:
            blocks += _apart(name if instances[1:] else "", frame, algorithms, unit)
    return [*blocks, Table("convergence", caption, curves, in_pdf=False)]


def deviation_blocks(curves: pd.DataFrame, algorithms: Sequence[str]) -> list[Block]:
    """Convergence over a set. `curves` has the columns algorithm, share, and rpd or rdi."""
    if curves.empty:
        return []
    kind = curves.columns[-1]

    def draw(figure: "Canvas") -> None:
        [ax] = titled_panels(figure, [""], 1, 18)
        for index, name in enumerate(algorithms):
            curve = curves[curves["algorithm"] == name]
            marked = [at for at in range(len(curve)) if (len(curve) - 1 - at + 5 * index) % 25 == 0]
            marked.append(len(curve) - 1)
            style: dict[str, Any] = line_style(index) | {
                "markevery": marked if len(curve) else None
            }
            ax.plot(100 * curve["share"], curve[kind], **style)
        later = curves.loc[curves["share"] >= _OPENING, kind]
        low, high = min(later.min(), 0), later.max()
        if high > low:
            ax.set_ylim(low - 0.04 * (high - low), high + 0.08 * (high - low))
        ax.set(xlim=(0, 102), xlabel="Share of the budget (%)", ylabel=f"Mean {kind.upper()} (%)")
        ax.grid(axis="y")
        algorithm_legend(figure, algorithms)

    caption = (
        f"The {kind.upper()} of the best solution so far, averaged over runs and then instances."
    )
    counts = curves["algorithm"].value_counts(sort=False)
    if ends := list(counts.index[counts == 1]):
        caption += f" Only the end is known of {listed(ends)}."
    name = "convergence-of-deviation"
    return [Figure(name, caption, draw), Table(name, caption, curves, in_pdf=False)]


def draw_curves(ax: "Axes", curves: pd.DataFrame, algorithms: Sequence[str]) -> list[Any]:
    """One instance's best costs. The markers are staggered, so that equal curves all show."""
    lines = []
    for index, name in enumerate(algorithms):
        curve = curves[curves["algorithm"] == name].dropna(subset="best")
        x = curve["evaluations"].to_numpy()
        shares = (np.arange(4) + (index + 1) / len(algorithms)) / 4
        marked = np.unique(x.searchsorted(shares * x[-1])).tolist() if len(x) else None
        lines += ax.plot(x, curve["best"], markevery=marked, **line_style(index))
    _scale(ax, curves, ["best"])
    return lines


def _scale(ax: "Axes", curves: pd.DataFrame, columns: list[str]) -> None:
    """Random starting points cost so much that they would flatten all that follows."""
    ax.grid(axis="y")
    ax.set_xlim(left=0)
    if log_scale_if_wide(ax, "y", curves[columns]):
        return
    ends = curves.groupby("algorithm")["evaluations"].transform("max")
    later = curves.loc[curves["evaluations"] >= _OPENING * ends, columns].to_numpy(float)
    later = later[np.isfinite(later)]
    if later.size and (spread := np.ptp(later)) > 1e-9 * np.abs(later).max():
        low, high = ax.get_ylim()
        ax.set_ylim(max(low, later.min() - 0.08 * spread), min(high, later.max() + 0.08 * spread))


def _draw_together(
    figure: "Canvas",
    instances: Sequence[tuple[str, pd.DataFrame]],
    titled: bool,
    algorithms: Sequence[str],
    unit: str,
) -> None:
    columns = 2 if len(instances) > 3 and width_in_ems(figure) > 28 else 1
    titles = [name if titled else "" for name, _ in instances]
    axes = titled_panels(figure, titles, columns, 9.5 if titled else 18)
    for ax, (_, curves) in zip(axes, instances, strict=True):
        draw_curves(ax, curves, algorithms)
    (figure.supxlabel if titled else axes[0].set_xlabel)("Evaluations")
    (figure.supylabel if titled else axes[0].set_ylabel)(axis_title(f"best {unit}"))
    algorithm_legend(figure, algorithms)


def _apart(
    instance: str, curves: pd.DataFrame, algorithms: Sequence[str], unit: str
) -> list[Figure]:
    def draw(figure: "Canvas", names: Sequence[str], _: bool) -> None:
        from matplotlib.lines import Line2D

        columns = min(len(names), 2 if width_in_ems(figure) > 28 else 1)
        axes = titled_panels(figure, names, columns, 10)
        for ax, name in zip(axes, names, strict=True):
            curve, shade = curves[curves["algorithm"] == name], colour(algorithms.index(name))
            ax.plot(curve["evaluations"], curve["mean"], **mean_line)
            ax.plot(curve["evaluations"], curve["best"], color=shade, linewidth=1.4)
            _scale(ax, curve, ["best", "mean"])
        figure.supxlabel("Evaluations")
        figure.supylabel(axis_title(unit))
        handles = [Line2D([], [], color=INK, linewidth=1.4), Line2D([], [], **mean_line)]
        legend_above(figure, handles, ["Best so far", "Mean of the iteration"])

    mean_line: dict[str, Any] = {"color": GREY, "linestyle": (0, (3, 1.5)), "linewidth": 0.8}
    drawn = set(curves.dropna(subset="best")["algorithm"])
    caption = (
        f"Each algorithm's best and mean {unit}{f' on {instance}' if instance else ''}, averaged "
        f"over runs. Each panel has its own scale."
    )
    name = f"convergence-by-algorithm-{instance}"
    return panel_figures(name, caption, [n for n in algorithms if n in drawn], 8, draw)
