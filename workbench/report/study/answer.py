"""Page one: which algorithm, with which settings, how sure, and how far from the bound."""

import pandas as pd

from workbench.report.blocks import Block, Paragraph, Table
from workbench.report.comparison import headline_figure, summary_blocks
from workbench.report.study.findings import Findings
from workbench.tuning.levels import level_label
from workbench.wording import listed, with_digits

_MOST_ON_PAGE_ONE = 5


def first_page(findings: Findings) -> list[Block]:
    comparison = findings.comparison
    return [
        Paragraph(" ".join([comparison.verdict, *_distances(findings)]), "answer"),
        *tuned_table(findings, comparison.best[:_MOST_ON_PAGE_ONE]),
        headline_figure(comparison, findings.unit),
        *(Paragraph(text, "warning") for text in [*findings.cautions, *comparison.warnings]),
    ]


def terminal_blocks(findings: Findings) -> list[Block]:
    return [
        *tuned_table(findings, []),
        *summary_blocks(findings.comparison, findings.unit),
        *map(Paragraph, _distances(findings)),
    ]


def tuned_table(findings: Findings, first: list[str]) -> list[Table]:
    """Of all calibrated algorithms if they are few or `first` is empty, or else of those named."""
    tuned = findings.calibrations
    names = [n for n in tuned if len(tuned) <= _MOST_ON_PAGE_ONE or not first or n in first]
    frame = pd.DataFrame(
        {"Algorithm": names, "Tuned settings": [level_label(tuned[name].best) for name in names]}
    )
    return [Table("tuned-settings", "The settings that calibration chose.", frame)] if names else []


def _distances(findings: Findings) -> list[str]:
    """How far the leading algorithm is from each kind of mark."""
    gaps, sentences = findings.gaps, []
    for leader in findings.comparison.best[:1]:
        own = gaps[gaps["algorithm"] == leader].dropna(subset="mean_gap")
        for kind, rows in own.groupby("kind", sort=False):
            if len(findings.problems) == 1:
                [row] = rows.to_dict("records")
                mark = f"the {kind} of {with_digits(row['mark'], 6)}"
                gap = f"{_gap(row['mean_gap'])} {mark}, and its best run {_gap(row['best_gap'])} it"
                sentences.append(f"The mean of {leader} is {gap}.")
            elif len(rows) <= 3:
                each = [f"{_gap(row.mean_gap)} it on {row.instance}" for row in rows.itertuples()]
                sentences.append(f"Against the {kind}, the mean of {leader} is {listed(each)}.")
            else:
                low, high = rows["mean_gap"].min(), rows["mean_gap"].max()
                sentences.append(
                    f"The mean gap of {leader} to the {kind} ranges from {low:z.2f}% to "
                    f"{high:z.2f}% over {len(rows)} problems."
                )
    return sentences


def _gap(percent: float) -> str:
    if abs(percent) < 0.005:
        return "within 0.01% of"
    return f"{abs(percent):,.2f}% {'worse' if percent > 0 else 'better'} than"
