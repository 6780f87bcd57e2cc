"""Helpers for drawing on axes. Importing them does not load matplotlib."""

from collections.abc import Sequence
from math import ceil, floor, log10
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.report.text import ems, one_line, wrapped
from workbench.wording import with_digits

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_LINES = 4
_MOST_DECADES = 250  # with margins, more would leave a double's range
_NARROWER = 0.9  # the figures' font, against what `ems` reckons
_HANDLE = 3.2  # ems that a legend's entry takes beside its text
LINE = 1.1  # ems from one line of a label to the next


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
    """A title with a capital, unless the user's spelling has one elsewhere, as in pH."""
    first = words.partition(" ")[0]
    return label(
        words[0].upper() + words[1:]
        if first.isalpha() and first.isascii() and first.islower()
        else words
    )


def text_ems(*texts: str) -> float:
    """The width of the longest line, in the figures' font."""
    return _NARROWER * max(map(ems, "\n".join(texts).split("\n")))


def row_labels(names: Sequence[object], figure: Any, share: float = 0.4) -> tuple[list[str], float]:
    """Labels that take at most a share of the figure's width, and the ems that a row then needs."""
    labels = [label(name, share * width_in_ems(figure) / _NARROWER) for name in names]
    return labels, LINE * max((text.count("\n") + 1 for text in labels), default=1) + 0.2


def name_rows(ax: "Axes", labels: Sequence[str], places: Sequence[float] | None = None) -> None:
    """Rows from the top, by default at 0, 1, …"""
    places = places or range(len(labels))
    ax.set_yticks(places, labels)
    ax.set_ylim(places[-1] + 0.6, -0.6)
    ax.tick_params(axis="y", length=0)


def legend_above(figure: "Figure", handles: Sequence[Any], names: Sequence[object]) -> None:
    """Add a legend with the fewest rows. Call it after setting the height, which it adds to."""
    width, plans = width_in_ems(figure) - 1, []
    for columns in range(1, len(names) + 1):
        room = width / columns - _HANDLE
        if columns > 1 and room < min(text_ems(*map(str, names)), 9):
            break
        labels = [label(name, room / _NARROWER) for name in names]
        lines = np.array([text.count("\n") + 1 for text in labels])
        height = max((LINE * part + 0.2).sum() for part in np.array_split(lines, columns))
        plans.append((round(height, 1), columns, labels))
    height, columns, labels = min(plans)
    figure.legend(handles, labels, loc="outside upper center", ncols=columns)
    figure.set_figheight(figure.get_figheight() + (height + 0.5) * em())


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


def log_scale_if_wide(ax: "Axes", side: str, values: Any) -> bool:
    """Make side "x" or "y" logarithmic if a linear axis would hide most values. Zero is kept."""
    finite = np.asarray(values, dtype=float)
    finite = finite[np.isfinite(finite)]
    positive = finite[finite > 0]
    if not positive.size or finite.min() < 0 or positive.max() / 100 <= positive.min():
        return False
    highest = log10(positive.max())
    lowest = floor(max(log10(positive.min()), highest - _MOST_DECADES, -_MOST_DECADES))
    set_scale, axis = (ax.set_xscale, ax.xaxis) if side == "x" else (ax.set_yscale, ax.yaxis)
    if finite.min() >= 10.0**lowest:
        set_scale("log")
        axis.set_ticks([], minor=True)
        return True
    if not lowest < highest < _MOST_DECADES:
        return False
    stride = ceil((highest - lowest) / 4)
    set_scale("symlog", linthresh=10.0**lowest, linscale=0.8 * stride)
    axis.set_ticks([0, *10.0 ** np.arange(lowest, highest, stride)])
    return True


def whole_ticks(axis: "Axis") -> None:
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def plain_numbers(axis: "Axis") -> None:
    """Tick labels with thousands separators, and without an offset or a formula."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    class Labels(FuncFormatter):
        def format_ticks(self, values: Any) -> list[str]:
            ticks = [float(value) for value in values]
            texts = _steps(ticks) if axis.get_scale() == "linear" else _powers(ticks)
            return [text.replace("-", "−") for text in texts]

    axis.set_major_formatter(Labels(lambda value, _: with_digits(value, 5)))
    axis.set_minor_formatter(NullFormatter())


def _steps(ticks: list[float]) -> list[str]:
    """All with the same, fewest digits that lose nothing."""
    largest = max(map(abs, ticks), default=0)
    if len(ticks) < 2 or not largest:
        return [with_digits(tick, 5) for tick in ticks]
    step = abs(ticks[1] - ticks[0]) or largest
    last = -floor(log10(step))
    last += next(
        (n for n in (0, 1) if all(abs(round(t, last + n) - t) < step / 50 for t in ticks)), 2
    )
    if largest < 1e-3 or step >= 1e7:
        digits = floor(log10(largest)) + last + 1
        return [with_digits(round(tick, last), digits, plain=range(0)) for tick in ticks]
    return [f"{tick:z,.{max(last, 0)}f}" for tick in ticks]


def _powers(ticks: list[float]) -> list[str]:
    powers = [log10(tick) for tick in ticks if 0 < tick < np.inf]
    if all(-3 <= power <= 5 for power in powers) or any(abs(p - round(p)) > 1e-6 for p in powers):
        return [with_digits(tick, 4) if np.isfinite(tick) else "" for tick in ticks]
    return [
        "10" + str(round(log10(tick))).translate(_SUPERSCRIPTS)
        if 0 < tick < np.inf
        else f"{tick:g}"
        for tick in ticks
    ]
