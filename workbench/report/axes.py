"""Helpers for drawing on axes. Importing them does not load matplotlib."""

from collections.abc import Sequence
from math import ceil, floor, log10
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.report.text import ems, one_line, wrapped
from workbench.wording import digits_to_tell_apart, with_digits

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_LINES = 4


def setting(name: Any) -> Any:
    from matplotlib import rcParams

    return rcParams[name]


def em() -> float:
    """The font size in inches: the unit in which figures plan their room."""
    return setting("font.size") / 72


def width_in_ems(figure: Any) -> float:
    return figure.bbox.width / figure.dpi / em()


def label(text: object, room: float | None = None) -> str:
    """A name as typed, never as a formula, and wrapped to `room` ems."""
    lines = [one_line(text)] if room is None else wrapped(text, room)
    if len(lines) > _MOST_LINES:
        lines = [*lines[: _MOST_LINES - 2], "…", lines[-1]]
    shown = "\n".join(lines)
    return shown.replace("$", r"\$") if setting("text.parse_math") else shown


def axis_title(words: str) -> str:
    """With a capital, unless the user's spelling has one elsewhere, as in pH."""
    first = words.partition(" ")[0]
    return label(
        words[0].upper() + words[1:]
        if first.isalpha() and first.isascii() and first.islower()
        else words
    )


def row_labels(names: Sequence[object], figure: Any, share: float = 0.4) -> tuple[list[str], float]:
    """Labels that take at most a share of the figure's width, and the ems that each row needs."""
    labels = [label(name, share * width_in_ems(figure)) for name in names]
    return labels, 1.1 * max((text.count("\n") + 1 for text in labels), default=1) + 0.4


def name_rows(ax: "Axes", labels: Sequence[str]) -> None:
    """Rows 0, 1, … from the top."""
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)


def legend_above(figure: "Figure", handles: Sequence[Any], names: Sequence[object]) -> None:
    """In as many columns as fit. Call it after setting the height, to which it adds its own."""
    room = width_in_ems(figure)
    labels = [label(name, room - 5) for name in names]
    widest = max(ems(line) for text in labels for line in text.split("\n"))
    rows = ceil(len(labels) / max(int(room / (0.85 * widest + 3.6)), 1))
    figure.legend(handles, labels, loc="outside upper center", ncols=ceil(len(labels) / rows))
    lines = rows * max(text.count("\n") + 1 for text in labels)
    figure.set_figheight(figure.get_figheight() + (1.3 * lines + 0.5) * em())


def panels(
    figure: "Figure", count: int, columns: int, height: float, **shared: Any
) -> list["Axes"]:
    """A grid of `count` axes, each `height` ems high with its labels."""
    rows = ceil(count / columns)
    figure.set_figheight((rows * height + 1.5) * em())
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for unused in axes[count:]:
        unused.remove()
    return axes[:count]


def wants_log_scale(values: Any) -> bool:
    """Whether positive values span so much that a linear axis would hide most of them."""
    finite = np.asarray(values, dtype=float)
    finite = finite[np.isfinite(finite)]
    return bool(finite.size and finite.min() > 0 and finite.max() / 100 > finite.min())


def whole_ticks(axis: "Axis") -> None:
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def plain_numbers(axis: "Axis") -> None:
    """Tick labels with thousands separators, and without an offset or a formula."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    class Labels(FuncFormatter):
        def format_ticks(self, values: Any) -> list[str]:
            texts = _powers(values) if axis.get_scale() != "linear" else _steps(values)
            return [text.replace("-", "−") for text in texts]

    axis.set_major_formatter(Labels(lambda value, _: with_digits(value, 5)))
    axis.set_minor_formatter(NullFormatter())


def _steps(ticks: Sequence[float]) -> list[str]:
    largest = max(map(abs, ticks), default=0)
    if len(ticks) < 2 or not largest:
        return [with_digits(tick, 5) for tick in ticks]
    step = float(np.abs(np.diff(ticks)).min()) or largest
    if largest < 1e-3 or step >= 1e7:
        cleaned = [tick if abs(tick) > step / 1000 else 0 for tick in ticks]
        digits = max(digits_to_tell_apart(cleaned, 1), floor(log10(largest / step)) + 2)
        return [with_digits(tick, digits, plain=range(0)) for tick in cleaned]
    decimals = next(
        (d for d in range(17) if all(abs(round(t, d) - t) < step / 100 for t in ticks)), 17
    )
    return [f"{tick:z,.{decimals}f}" for tick in ticks]


def _powers(ticks: Sequence[float]) -> list[str]:
    sizes = [abs(tick) for tick in ticks if tick]
    if all(1e-3 <= size <= 1e5 for size in sizes) or any(
        abs(log10(s) - round(log10(s))) > 1e-9 for s in sizes
    ):
        return [with_digits(tick, 4) for tick in ticks]
    return [
        f"{'-' * int(tick < 0)}10{str(round(log10(abs(tick)))).translate(_SUPERSCRIPTS)}"
        if tick
        else "0"
        for tick in ticks
    ]
