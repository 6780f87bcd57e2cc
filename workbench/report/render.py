"""A figure block to files: drawn in the house style, laid out once, and saved in each format."""

import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from matplotlib.text import Text

from workbench.report.axes import label, plain_numbers
from workbench.report.blocks import Figure
from workbench.report.style import COLOURS, DPI, INK, LIGHT, FigureStyle
from workbench.report.text import ems

# The first two come with matplotlib. The rest are where systems keep Chinese, Japanese and Korean.
_FONTS = (
    *("STIXGeneral", "DejaVu Sans", "Noto Serif CJK JP", "Noto Sans CJK JP", "Noto Sans CJK SC"),
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Arial Unicode MS", "Hiragino Sans GB"),
    *("Droid Sans Fallback", "WenQuanYi Zen Hei", "WenQuanYi Micro Hei", "NanumGothic"),
)
_SAVE_OPTIONS: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None}},
    "png": {"pil_kwargs": {"compress_level": 3}},
    "svg": {"metadata": {"Date": None}},
    "tiff": {"pil_kwargs": {"compression": "tiff_lzw"}},
}


@contextmanager
def house_style(style: FigureStyle) -> Iterator[None]:
    """Ours alone, whatever the user's matplotlibrc says, and undone afterwards."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    small = 0.9 * style.font_size
    settings: dict[Any, Any] = {
        "font.family": [name for name in _FONTS if name in installed],
        "font.size": style.font_size,
        "text.parse_math": False,
        "text.color": INK,
        "text.hinting": "no_hinting",  # so that one layout serves pixels and vectors
        "pdf.fonttype": 42,
        "ps.fonttype": 42,
        "svg.hashsalt": "workbench",
        "figure.labelsize": style.font_size,
        "figure.titlesize": style.font_size,
        "axes.titlesize": style.font_size,
        "axes.titlepad": 4,
        "axes.linewidth": 0.6,
        "axes.edgecolor": INK,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.prop_cycle": matplotlib.rcsetup.cycler(color=COLOURS),
        "grid.color": LIGHT,
        "grid.linewidth": 0.4,
        "lines.linewidth": 1.1,
        "lines.markersize": 0.42 * style.font_size,
        "lines.markeredgewidth": 0.7,
        "hatch.linewidth": 0.5,
        "legend.fontsize": small,
        "legend.frameon": False,
        "legend.columnspacing": 1.0,
        "legend.handletextpad": 0.4,
        "legend.handlelength": 2.4,
        "legend.labelspacing": 0.3,
    }
    for axis in ("xtick", "ytick"):
        settings |= {f"{axis}.labelsize": small, f"{axis}.major.width": 0.6}
        settings |= {f"{axis}.major.size": 3, f"{axis}.major.pad": 2.5, f"{axis}.minor.size": 0}
    # These report each fallback font's weight, and that EPS has no transparency.
    chatty = [logging.getLogger(f"matplotlib.{name}") for name in ("font_manager", "backends")]
    levels = [logger.level for logger in chatty]
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(settings)
        try:
            for logger in chatty:
                logger.setLevel(logging.ERROR)
            yield
        finally:
            for logger, level in zip(chatty, levels, strict=True):
                logger.setLevel(level)


def draw(figure: Figure, style: FigureStyle) -> Canvas:
    """The finished figure, with its layout fixed. Call it within `house_style`."""
    canvas = Canvas((style.width, 0.6 * style.width), dpi=DPI, layout="constrained")
    FigureCanvasAgg(canvas)
    figure.draw(canvas)
    for ax in canvas.axes:
        for axis in (ax.xaxis, ax.yaxis):
            if isinstance(axis.get_major_formatter(), ticker.ScalarFormatter | ticker.LogFormatter):
                plain_numbers(axis)
    if engine := canvas.get_layout_engine():
        engine.execute(canvas)
        if _make_room(canvas):
            engine.execute(canvas)
    canvas.set_layout_engine(None)  # or each format would lay it out again
    return canvas


def save(canvas: Canvas, paths: Iterable[Path]) -> None:
    for path in paths:
        canvas.savefig(path, dpi=DPI, **_SAVE_OPTIONS.get(path.suffix[1:], {}))


def _make_room(canvas: Canvas) -> bool:
    """Wrap what is too long and thin out what collides. True if the layout must be redone."""
    changed = [_wrap(text, canvas.bbox.width) for text in canvas.texts if not text.get_rotation()]
    changed += [_wrap(text, canvas.bbox.height) for text in canvas.texts if text.get_rotation()]
    for ax in canvas.axes:
        changed += [
            _wrap(ax.title, _centred_room(ax, 0)),
            _wrap(ax.xaxis.label, _centred_room(ax, 0)),
            _wrap(ax.yaxis.label, _centred_room(ax, 1)),
            _part_ticks(ax),
        ]
    return any(changed)


def _centred_room(ax: Axes, dimension: int) -> float:
    """The length that a text centred on the axes can have, in pixels."""
    low, high = ax.bbox.get_points()[:, dimension]
    whole = ax.figure.bbox.size[dimension]
    room = min(low + high, 2 * whole - low - high)
    return room if high - low > whole / 2 else min(room, 1.1 * (high - low))


def _wrap(text: Text, room: float) -> bool:
    if not text.get_text():
        return False
    length = text.get_window_extent().size[int(text.get_rotation() == 90)]
    if length <= room:
        return False
    lines = text.get_text().split("\n")
    text.set_text(label(" ".join(lines), 0.95 * max(map(ems, lines)) * room / length))
    return True


def _part_ticks(ax: Axes) -> bool:
    ticks = _colliding_ticks(ax)
    if not ticks:
        return False
    locator = ax.xaxis.get_major_locator()
    for count in range(len(ticks) - 1, 0, -1):
        if isinstance(locator, ticker.MaxNLocator):
            locator.set_params(nbins=count, min_n_ticks=min(count, 2))
        elif isinstance(locator, ticker.LogLocator):
            locator.set_params(numticks=max(count, 2))
        else:
            break
        if not _colliding_ticks(ax):
            return True
    ax.tick_params(axis="x", labelrotation=90)
    added = max(tick.get_window_extent().height for tick in ax.get_xticklabels()) / DPI
    if isinstance(canvas := ax.figure, Canvas) and ax.get_position().x0 < 0.35:
        canvas.set_figheight(canvas.get_figheight() + added)
    return True


def _colliding_ticks(ax: Axes) -> list[Text]:
    """The x axis's labels if any two touch, else none."""
    low, high = sorted(ax.get_xlim())
    ticks = [t for t in ax.get_xticklabels() if t.get_text() and low <= t.get_position()[0] <= high]
    if not ax.axison or not ticks or ticks[0].get_rotation():
        return []
    gap = 0.4 * float(ticks[0].get_fontsize()) * DPI / 72
    spans = sorted(tuple(tick.get_window_extent().intervalx) for tick in ticks)
    return ticks if any(left[1] + gap > right[0] for left, right in pairwise(spans)) else []
