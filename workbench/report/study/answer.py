"""Page one: which algorithm, with which settings, how sure, and how far from the bound."""

import pandas as pd

from workbench.report.blocks import Block, Paragraph, Table
from workbench.report.comparison import headline_figure, summary_blocks
from workbench.report.fronts import front_figure, front_summary_blocks
from workbench.report.study.findings import Findings
from workbench.report.study.repeats import unit_notes
from workbench.tuning.levels import level_label
from workbench.wording import counted, listed, with_digits

_MOST_ON_PAGE_ONE = 5


def first_page(findings: Findings) -> list[Block]:
    comparison = findings.comparison
    return [
        Paragraph(" ".join([comparison.verdict, *_distances(findings)]), "answer"),
        *tuned_table(findings, comparison.best[:_MOST_ON_PAGE_ONE]),
        *_benefits(findings),
        front_figure(findings.table)
        if findings.fronts
        else headline_figure(comparison, findings.unit),
        *unit_notes(findings),
        *(Paragraph(text, "warning") for text in [*findings.cautions, *comparison.warnings]),
    ]


def terminal_blocks(findings: Findings) -> list[Block]:
    if findings.fronts:
        return [
            *tuned_table(findings, []),
            *_benefits(findings),
            *front_summary_blocks(findings.fronts),
        ]
    return [
        *tuned_table(findings, []),
        *_benefits(findings),
        *unit_notes(findings),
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
    which = "calibration" if findings.record.repeats == 1 else "the first calibration"
    return [Table("tuned-settings", f"The settings that {which} chose.", frame)] if names else []


def _benefits(findings: Findings) -> list[Block]:
    """Whether tuning helped; of many calibrations, only how often."""
    found = {name: one.benefit for name, one in findings.calibrations.items()}
    if len(found) <= _MOST_ON_PAGE_ONE:
        sentences = [one.sentence(name, findings.tuning_unit) for name, one in found.items()]
        return [Paragraph(" ".join(sentences))] if found else []
    outcomes = {True: "helped", False: "is not shown to have helped", None: "was not checked"}
    parts = [
        f"{words} {'for ' * (not helped)}{listed(names, 6)}"
        for helped, words in outcomes.items()
        if (names := [f"“{name}”" for name, one in found.items() if one.helped is helped])
    ]
    return [Paragraph(f"On fresh seeds, tuning {'; it '.join(parts)}.")]


def _distances(findings: Findings) -> list[str]:
    """How far the leading algorithm is from each kind of mark."""
    gaps = findings.gaps.dropna(subset="mean_gap")
    own = gaps[gaps["algorithm"].isin(findings.comparison.best[:1])]
    sentences = []
    for (leader, kind), rows in own.groupby(["algorithm", "kind"], sort=False):
        what = f"mean {findings.cost_unit}" if findings.comparison.measure else "mean"
        mean = f"The {what} of {leader} is {_gap(rows['mean_gap'])} the {kind}"
        if len(findings.problems) == 1:
            mark = with_digits(rows["mark"].item(), 6)
            sentences.append(f"{mean} of {mark}, and its best run {_gap(rows['best_gap'])} it.")
        else:
            sentences.append(f"{mean} on {counted(len(rows), 'problem')}.")
    return sentences


def _gap(percents: pd.Series) -> str:
    low, high = (f"{abs(end):,.2f}%" for end in (percents.min(), percents.max()))
    if low == high == "0.00%":
        return "within 0.01% of"
    if percents.max() < 0:
        return f"{high if low == high else f'{high} to {low}'} better than"
    if percents.min() <= -0.005:
        return f"from {low} better to {high} worse than"
    return f"{low if low == high else f'{low} to {high}'} worse than"
