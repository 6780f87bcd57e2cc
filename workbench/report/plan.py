"""A lot-sizing plan as report blocks."""

from functools import partial

import pandas as pd

from workbench.models.model import Checked, Model, Plan, Solution
from workbench.models.views import Chart, Listing, View, decimals
from workbench.report.blocks import Block, Figure, Paragraph, Table
from workbench.report.numbers import format_number
from workbench.report.plan_charts import draw_breakdown, draw_chart
from workbench.wording import counted, with_digits

_MOST_VIOLATIONS = 200
_MOST_CELLS, _MOST_BRIEF_CELLS = 3000, 150  # a larger table is saved as files only


def plan_blocks(model: Model, plan: Plan, prefix: str, brief: bool) -> list[Block]:
    """With `brief`, all but the key tables and charts are left to the files, or left out."""
    checked = model.check(plan)
    blocks: list[Block] = [*_violations(checked), _breakdown(model, checked, prefix)]
    if not brief:
        draw = partial(draw_breakdown, checked.signed_parts, model.cost_unit)
        blocks.append(Figure(f"{prefix}breakdown", "The plan's cost, part by part.", draw))
    return blocks + view_blocks(model.views(plan), prefix, brief)


def view_blocks(views: list[View], prefix: str, brief: bool) -> list[Block]:
    blocks: list[Block] = []
    for view in views:
        name, shown = prefix + view.name, view.key or not brief
        if isinstance(view, Listing):
            frame = pd.DataFrame(view.columns)
            fits = 0 < frame.size <= (_MOST_BRIEF_CELLS if brief else _MOST_CELLS)
            blocks.append(Table(name, view.caption, frame, view.decimals, in_pdf=shown and fits))
            if frame.size and not (fits or brief):
                blocks.append(
                    Paragraph(f"The table '{name}' is too large to show; --out saves it.")
                )
        elif shown and isinstance(view, Chart):
            blocks.append(Figure(name, view.caption, partial(draw_chart, view)))
    return blocks


def solution_summary(model: Model, solution: Solution) -> list[Block]:
    """For the terminal, so the answer comes last."""
    return [
        *view_blocks(model.alternative_views(brief=True), "", brief=True),
        *view_blocks([view for view in model.views(solution.plan) if view.key], "", brief=False),
        *check_summary(model, solution.checked)[:-1],
        *answer(model, solution),
    ]


def check_summary(model: Model, checked: Checked) -> list[Block]:
    verdict = Paragraph(_verdict(model, checked), "answer")
    return [_breakdown(model, checked, ""), *_violations(checked), verdict]


def answer(model: Model, solution: Solution) -> list[Block]:
    """The cost, and how far from the optimum it can be."""
    text = _verdict(model, solution.checked)
    if solution.optimal:
        return [Paragraph(f"{text} It is proved optimal.", "answer")]
    if not solution.checked.feasible:
        text = f"No feasible plan was found. {text}"
    if solution.bound is not None:
        text += f" No feasible plan costs less than {_money(solution.bound)}"
        gap = solution.gap
        text += "." if gap is None else f", a gap of {with_digits(100 * gap, 3)}%."
    return [Paragraph(text, "answer"), *([Paragraph(solution.note)] if solution.note else [])]


def _breakdown(model: Model, checked: Checked, prefix: str) -> Table:
    parts = checked.signed_parts | {"total": checked.cost}
    frame = pd.DataFrame({"Part": list(parts), "Cost": list(parts.values())})
    formats = {"Cost": decimals(frame["Cost"].abs().max())}
    return Table(f"{prefix}breakdown", f"The {model.cost_unit}, part by part.", frame, formats)


def _verdict(model: Model, checked: Checked) -> str:
    cost = f"Its {model.cost_unit} is {_money(checked.cost)}."
    if checked.feasible:
        return f"The plan is feasible. {cost}"
    return f"The plan is infeasible, with {counted(len(checked.violations), 'violation')}. {cost}"


def _violations(checked: Checked) -> list[Block]:
    lines = checked.violations[:_MOST_VIOLATIONS]
    if more := len(checked.violations) - len(lines):
        lines.append(f"... and {more:,} more, which --json lists")
    return [Paragraph("\n".join(lines), "verbatim")] if lines else []


def _money(value: float) -> str:
    return format_number(value, decimals(value))
