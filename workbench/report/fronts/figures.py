"""The fronts themselves: attainment surfaces, pairs of objectives and parallel coordinates."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.report.axes import axis_title, em, label, panels, text_ems, width_in_ems
from workbench.report.blocks import Figure
from workbench.report.comparison.figures import empty_figure
from workbench.report.fronts.methods import directions_text
from workbench.report.panels import algorithm_legend, panel_figures, titled_panels
from workbench.report.style import GREY, colour, line_style, point_style
from workbench.run_table import RunTable
from workbench.stats.attainment import MOST_RUNS, attainment_surfaces, median_fronts
from workbench.stats.pooled_front import pooled_fronts
from workbench.stats.sample import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

_FEW_INSTANCES = 4
_MOST_SURFACES = 24  # instances
_MOST_PAIRED = 6  # objectives
_MOST_PANELS = 15  # in one figure
_MOST_POINTS = 200
_MOST_STEPS = 2000
_MOST_MARKERS = 12


def front_figure(runs: RunTable) -> Figure:
    """The one figure of the fronts for page one.

    Args:
        runs: A table with `objectives`.

    Returns:
        For two objectives, the median attainment surfaces on up to four instances. For more, the
        first instance's typical fronts, as pairs of three objectives or as parallel coordinates.
    """
    if not (shown := _evenly_chosen(runs, _FEW_INSTANCES)):
        return empty_figure("No run gave a front, so there is none to draw.")
    if len(runs.objectives) == 2:
        return _surface_figures(runs, "fronts", shown)[0]
    return _views(runs, shown[0])[0]


def further_figures(runs: RunTable) -> list[Figure]:
    """All the figures of the fronts but `front_figure`."""
    few, many = (_evenly_chosen(runs, most) for most in (_FEW_INSTANCES, _MOST_SURFACES))
    if len(runs.objectives) > 2:
        return [figure for instance in few for figure in _views(runs, instance)][1:]
    overall = _surface_figures(runs, "attainment", many) if many != few else []
    detailed = few if many == few else few[:1]
    return [*overall, *(figure for one in detailed for figure in _range_figures(runs, one))]


def _evenly_chosen(runs: RunTable, most: int) -> list[str]:
    """Instances from the first to the last, so that small and large ones are among them."""
    names = [pooled.instance for pooled in pooled_fronts(runs)]
    return _evenly(np.array(names, dtype=object), most).tolist()


def _evenly(rows: np.ndarray, most: int) -> np.ndarray:
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), most)).round().astype(int)]


def _surface_figures(runs: RunTable, name: str, instances: Sequence[str]) -> list[Figure]:
    def draw(figure: "Canvas", shown: Sequence[str], titled: bool) -> None:
        columns = min(_columns(figure, len(shown), 12.5), 2 if len(shown) <= 4 else 3)
        height = 20 if columns == len(shown) == 1 else 12.5 if len(shown) <= 4 else 9.5
        axes = titled_panels(figure, shown if titled else [""], columns, height)
        markers = min(max(3 * _MOST_MARKERS // len(runs.algorithms), 2), _MOST_MARKERS)
        for ax, instance in zip(axes, shown, strict=True):
            for algorithm, surface in attainment_surfaces(runs, instance).items():
                at = runs.algorithms.index(algorithm)
                _draw_steps(ax, surface, at, markers, **line_style(at))
        _name_axes(figure, axes, runs)
        algorithm_legend(figure, runs.algorithms)

    caption = "Each algorithm's front"
    if runs.counts.max() > 1:
        caption = (
            "Each algorithm's median attainment surface, the best points that at least half of "
            "its successful runs reach or beat"
        )
    if len(instances) < len(runs.instances):
        caption += f", on {len(instances):,} of the {len(runs.instances):,} instances"
    if len(instances) == 1 and instances[0]:
        caption += f" ({instances[0]})"
    caption += f". {directions_text(runs.objectives)}{_sampling(runs)}"
    return panel_figures(name, caption, instances, 12, draw)


def _range_figures(runs: RunTable, instance: str) -> list[Figure]:
    def draw(figure: "Canvas", shown: Sequence[str], _: bool) -> None:
        best, median, worst = (attainment_surfaces(runs, instance, one) for one in (0, 50, 100))
        axes = _algorithm_panels(figure, shown, 12.5)
        for ax, name in zip(axes, shown, strict=True):
            at = runs.algorithms.index(name)
            for surface, dashes in ((best[name], "solid"), (worst[name], (0, (2, 1.2)))):
                lone = "." if len(surface) == 1 else ""
                _draw_steps(ax, surface, at, color=GREY, linestyle=dashes, marker=lone, lw=0.6)
            _draw_steps(
                ax, median[name], at, _MOST_MARKERS, **line_style(at) | {"linestyle": "solid"}
            )
        _name_axes(figure, axes, runs)

    if runs.counts[runs.instances.index(instance)].max() < 2:
        return []
    caption = (
        f"How the runs vary{_on(instance)}: the attainment surfaces that one run reaches (thin), "
        f"that half of them reach (marked) and that all reach (dashed).{_sampling(runs)}"
    )
    names = _with_results(runs, instance)
    return panel_figures(f"attainment-range-{instance}", caption, names, _MOST_PANELS, draw)


def _draw_steps(
    ax: "Axes", surface: Floats, at: int, markers: int = _MOST_MARKERS, **style: Any
) -> None:
    stride = -(-min(len(surface), _MOST_STEPS) // markers)
    marked = (at % stride, stride)  # staggered, so that equal lines stay visible
    ax.step(*_evenly(surface, _MOST_STEPS).T, where="post", markevery=marked, **style)
    ax.grid(True)


def _name_axes(figure: "Canvas", axes: Sequence["Axes"], runs: RunTable) -> None:
    first, second = map(axis_title, runs.objectives)
    (figure.supxlabel if axes[1:] else axes[0].set_xlabel)(first)
    (figure.supylabel if axes[1:] else axes[0].set_ylabel)(second)


def _views(runs: RunTable, instance: str) -> list[Figure]:
    """For three or more objectives, with the clearer view first."""
    repeated = runs.counts[runs.instances.index(instance)].max() > 1
    subject = f"Each algorithm's front{_on(instance)}"
    subject += ", from its run of median hypervolume" * bool(repeated)
    sizes = map(len, median_fronts(runs, instance).values())
    thinning = f" Of more than {_MOST_POINTS} points, that many are drawn."
    thinning *= max(sizes) > _MOST_POINTS
    parallel = _parallel_figures(runs, instance, subject, thinning)
    if len(runs.objectives) > _MOST_PAIRED:
        return parallel
    pairs = _pairs_figure(runs, instance, subject, thinning)
    return [pairs, *parallel] if len(runs.objectives) == 3 else [*parallel, pairs]


def _pairs_figure(runs: RunTable, instance: str, subject: str, thinning: str) -> Figure:
    def draw(figure: "Canvas") -> None:
        names, side = list(runs.objectives), len(runs.objectives) - 1
        room = (width_in_ems(figure) - 5) / side
        height = min(room, 12) + 2 / side
        axes = panels(figure, side * side, side, height, sharex="col", sharey="row")
        fronts = median_fronts(runs, instance)
        small: dict[str, Any] = {
            "markersize": (0.3 if side < 3 else 0.18) * 72 * em(),
            "alpha": 0.75,
        }
        for place, ax in enumerate(axes):
            row, column = divmod(place, side)
            if column > row:
                ax.set_axis_off()
                continue
            for name, front in fronts.items():
                points = _evenly(front, _MOST_POINTS)[:, [column, row + 1]]
                ax.plot(*points.T, **point_style(runs.algorithms.index(name)), **small)
            ax.set_xlabel(label(names[column], room + 1) if row == side - 1 else "")
            ax.set_ylabel(label(names[row + 1], room + 1) if column == 0 else "")
            ax.grid(True)
        figure.align_labels()
        algorithm_legend(figure, runs.algorithms, lines=False)

    caption = f"{subject}, for each pair of objectives. {directions_text(runs.objectives)}"
    return Figure(f"front-pairs-{instance}", caption + thinning, draw)


def _parallel_figures(runs: RunTable, instance: str, subject: str, thinning: str) -> list[Figure]:
    def draw(figure: "Canvas", shown: Sequence[str], _: bool) -> None:
        from matplotlib.collections import LineCollection

        names = [label(name, 7) for name in runs.objectives]
        fronts = median_fronts(runs, instance, scaled=True)
        narrowest = len(names) * (0.3 + 1.1 * max(name.count("\n") + 1 for name in names)) + 1
        upright = len(names) * (text_ems(*names) + 0.4) + 1
        needed = max(upright if len(shown) <= 3 else narrowest, 9)
        axes = _algorithm_panels(figure, shown, needed)
        places = np.arange(len(names))
        for ax, name in zip(axes, shown, strict=True):
            points = _evenly(fronts[name], _MOST_POINTS)
            lines = [np.column_stack([places, point]) for point in points]
            shade = (colour(runs.algorithms.index(name)), min(0.15 + 12 / len(points), 1))
            ax.add_collection(LineCollection(lines, colors=[shade], linewidths=0.6))
            ax.autoscale_view()
            ax.set_xticks(places, names)
            ax.grid(axis="x")
        figure.supylabel("Scaled value")

    caption = (
        f"{subject}, with a line for each point. Each objective is scaled so that 0 is its best "
        f"value on the pooled front and 1 its worst there.{thinning}"
    )
    names = _with_results(runs, instance)
    return panel_figures(f"front-parallel-{instance}", caption, names, _MOST_PANELS, draw)


def _algorithm_panels(figure: "Canvas", names: Sequence[str], narrowest: float) -> list["Axes"]:
    columns = min(_columns(figure, len(names), narrowest), 2 if len(names) == 4 else 3)
    rows = -(-len(names) // columns)
    height = min(max(36 / rows, 6), 12)
    axes = titled_panels(figure, names, columns, height, sharex=True, sharey=True)
    for ax in axes[-columns:]:  # the lowest of each column, also where the last row is short
        ax.tick_params(labelbottom=True)
    return axes


def _columns(figure: "Canvas", count: int, narrowest: float) -> int:
    return min(count, max(int(width_in_ems(figure) / narrowest), 1))


def _with_results(runs: RunTable, instance: str) -> list[str]:
    [pooled] = (one for one in pooled_fronts(runs) if one.instance == instance)
    return [runs.algorithms[at] for at in np.unique(runs.algorithm_index[pooled.rows])]


def _on(instance: str) -> str:
    return f" on {instance}" * bool(instance)


def _sampling(runs: RunTable) -> str:
    text = f" Of more than {MOST_RUNS:,} runs, a seeded sample of that many is used."
    return text * bool(runs.counts.max() > MOST_RUNS)
