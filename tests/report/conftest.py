from itertools import combinations

import pytest
from matplotlib.text import Text

from workbench.report import render
from workbench.report.style import FigureStyle


@pytest.fixture
def odd_names():
    return ["=A1", "GA_$x^", "#let 5% &", "Größe", "αβγ", "$a$ [b] \\c{d}", "_x", "../../up"]


@pytest.fixture
def text_faults(monkeypatch):
    """Draws a figure block, and lists each text that is cut off or overlaps another."""
    drawn = []
    draw_text = Text.draw
    monkeypatch.setattr(Text, "draw", lambda *call: (drawn.append(call[0]), draw_text(*call)))

    def check(figure, style=None):
        style = style or FigureStyle()
        with render.house_style(style):
            canvas = render.draw(figure, style)
            drawn.clear()
            canvas.draw_without_rendering()
            shown = [text for text in drawn if text.get_visible() and text.get_text().strip()]
            boxes = [(text.get_text(), text.get_window_extent().padded(-2)) for text in shown]
        page = canvas.bbox
        cut = [a for a, box in boxes if not (page.contains(*box.min) and page.contains(*box.max))]
        return cut + [(a, b) for (a, p), (b, q) in combinations(boxes, 2) if p.overlaps(q)]

    return check
