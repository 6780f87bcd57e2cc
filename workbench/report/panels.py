"""Figures with a panel for each instance or algorithm."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import TYPE_CHECKING, Any, TypeVar

from workbench.report.axes import label, legend_above, panels, width_in_ems
from workbench.report.blocks import Figure
from workbench.report.style import line_style, point_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

MOST_PANELS = 60
_Item = TypeVar("_Item")


def panel_figures(
    name: str,
    caption: str,
    items: Sequence[_Item],
    per_figure: int,
    draw: Callable[["Canvas", Sequence[_Item], bool], None],
) -> list[Figure]:
    """As many figures as the items need. `draw` is told whether its panels need titles."""
    shown = items[:MOST_PANELS]
    if len(items) > len(shown):
        caption += f" The first {len(shown)} of {len(items):,} are drawn."
    count = ceil(len(shown) / per_figure)

    def part(at: int) -> Figure:
        some = shown[at * per_figure : (at + 1) * per_figure]
        return Figure(
            f"{name}-{at + 1}" if count > 1 else name,
            f"{caption} Part {at + 1} of {count}." if count > 1 else caption,
            lambda figure: draw(figure, some, len(items) > 1),
        )

    return [part(at) for at in range(count)]


def titled_panels(
    figure: "Canvas",
    titles: Sequence[str],
    columns: int,
    height: float,
    room: float | None = None,
    **shared: Any,
) -> list["Axes"]:
    """A grid of axes, one for each title.

    Each is `height` ems high without its title. Together they have `room` ems of width.
    """
    room = width_in_ems(figure) - 3 * columns if room is None else room
    texts = [label(title, room / columns - 1) for title in titles]
    lines = max(text.count("\n") + 1.3 if text else 0 for text in texts)
    axes = panels(figure, len(titles), columns, height + 1.2 * lines, **shared)
    for ax, text in zip(axes, texts, strict=True):
        ax.set_title(text, y=1)  # a fixed place saves measuring all the ticks
    return axes


def algorithm_legend(figure: "Canvas", algorithms: Sequence[str], lines: bool = True) -> None:
    from matplotlib.lines import Line2D

    style = line_style if lines else point_style
    legend_above(figure, [Line2D([], [], **style(at)) for at in range(len(algorithms))], algorithms)
