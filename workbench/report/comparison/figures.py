"""The figures on repeated runs: a panel for each instance, and as many figures as that takes."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import ceil
from typing import TYPE_CHECKING

from workbench.report.axes import axis_title, em, name_rows, row_labels, text_ems, width_in_ems
from workbench.report.blocks import Figure
from workbench.report.comparison import plots
from workbench.report.panels import algorithm_legend, panel_figures, titled_panels
from workbench.stats import OneInstance
from workbench.stats.sample import Sample

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

Boxes = tuple[str, Mapping[str, Sample], Mapping[str, str]]  # title, samples and letters
_BOX_KEY = (
    "Points are runs, a box spans the quartiles around the median, and a diamond marks the mean."
)


def box_figures(results: Sequence[OneInstance], unit: str) -> list[Figure]:
    directions = {"higher" if one.maximize else "lower" for one in results}
    better = f"; {directions.pop()} is better" if len(directions) == 1 else ""
    caption = (
        f"Each algorithm's {unit}{better}. {_BOX_KEY} Algorithms that share a letter do not "
        f"differ significantly.{_thinning(results)}"
    )
    boxes = [(one.name, one.samples, one.letters) for one in results]
    per_figure = 2 * max(min(int(52 / (1.4 * len(results[0].algorithms) + 4)), 5), 1)
    return panel_figures("box-plot", caption, boxes, per_figure, partial(_draw_boxes, unit=unit))


def time_figure(seconds: Mapping[str, Sample], several: bool) -> Figure:
    caption = f"CPU time of each run{', on all instances' * several}. {_BOX_KEY}"
    boxes: list[Boxes] = [("", seconds, {})]
    return Figure("cpu-time", caption, lambda f: _draw_boxes(f, boxes, False, "CPU time (s)"))


def _draw_boxes(figure: "Canvas", boxes: Sequence[Boxes], titled: bool, unit: str) -> None:
    labels = row_labels(list(boxes[0][1]), figure, share=0.36 if titled else 0.45)[0]
    room = width_in_ems(figure) - 0.9 * text_ems(*labels)
    letters = text_ems(*(plots.short_letters(text) for *_, each in boxes for text in each.values()))
    columns = max(int(room / (8.5 + letters)), 1)
    columns = min(len(boxes), columns, 3 if len(boxes) == 3 else 2)
    pitch = 2.3 if len(labels) <= 8 and len(boxes) <= 3 else 1.35
    places = plots.row_places(labels, pitch)
    titles = [title if titled else "" for title, *_ in boxes]
    axes = titled_panels(figure, titles, columns, pitch * (places[-1] + 1.2) + 2, room)
    for at, (ax, (_, samples, groups)) in enumerate(zip(axes, boxes, strict=True)):
        plots.draw_boxes(ax, samples, groups, places)
        name_rows(ax, labels, places)
        if at % columns:
            ax.set_yticks([])
    (figure.supxlabel if titled else axes[0].set_xlabel)(axis_title(unit))


def run_figures(results: Sequence[OneInstance], unit: str) -> list[Figure]:
    def draw(figure: "Canvas", shown: Sequence[OneInstance], titled: bool) -> None:
        columns = min(ceil(len(shown) / 3), 2)
        titles = [one.name if titled else "" for one in shown]
        axes = titled_panels(figure, titles, columns, 9.5 if titled else 15)
        for ax, one in zip(axes, shown, strict=True):
            plots.draw_by_run(ax, one)
        (figure.supxlabel if titled else axes[0].set_xlabel)("Run")
        (figure.supylabel if titled else axes[0].set_ylabel)(axis_title(unit))
        algorithm_legend(figure, results[0].algorithms)

    failures = any(sample.failed for one in results for sample in one.samples.values())
    caption = f"The {unit} of each run{'; a gap is a failed run' * failures}.{_thinning(results)}"
    return panel_figures("cost-by-run", caption, results, 6, draw)


def residual_figures(results: Sequence[OneInstance], unit: str) -> list[Figure]:
    residual = f"Residual ({unit})"

    def draw_one(figure: "Canvas") -> None:
        side_by_side = width_in_ems(figure) > 36
        widths = [3, 4, 2] if side_by_side else [1]
        axes = titled_panels(figure, [""] * 3, len(widths), 12, width_ratios=widths)
        normal, fitted, histogram = axes
        plots.draw_normal_plot(normal, results[0])
        plots.draw_residuals(fitted, results[0])
        plots.draw_histogram(histogram, results[0])
        normal.set_xlabel("Normal score")
        histogram.set(xlabel="Runs", ylabel="")
        figure.supylabel(axis_title(residual))
        for ax in (fitted, histogram):
            ax.sharey(normal)
            ax.tick_params(labelleft=not side_by_side)
        fitted.set_xlabel(axis_title(f"mean {unit}"))
        algorithm_legend(figure, results[0].algorithms, lines=False)

    def draw_several(figure: "Canvas", shown: Sequence[OneInstance], _: bool) -> None:
        columns = min(len(shown), max(int(width_in_ems(figure) / 12.5), 1))
        axes = titled_panels(figure, [one.name for one in shown], columns, 9)
        for ax, one in zip(axes, shown, strict=True):
            plots.draw_normal_plot(ax, one)
        figure.supxlabel("Normal score")
        figure.supylabel(axis_title(residual))

    caption = "Residuals, each a run less its algorithm's mean. If normal, they follow the line"
    if len(results) > 1:
        return panel_figures("residuals", f"{caption}.", results, 12, draw_several)
    caption += " in the first panel; if of equal variance, they spread alike in the second."
    caption += " The third counts them."
    return [Figure("residuals", caption, draw_one)]


def empty_figure(text: str) -> Figure:
    def draw(figure: "Canvas") -> None:
        figure.set_figheight(4 * em())
        figure.set_layout_engine(None)
        figure.text(0.5, 0.5, "Nothing to draw", ha="center", va="center")

    return Figure("comparison", text, draw)


def _thinning(results: Sequence[OneInstance]) -> str:
    if all(s.runs <= plots.MOST_POINTS for one in results for s in one.samples.values()):
        return ""
    return f" Of more than {plots.MOST_POINTS} runs, that many are drawn, evenly spaced."
