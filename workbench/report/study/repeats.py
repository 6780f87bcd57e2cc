"""How much a study's result owes to the tuner's luck."""

from collections import Counter

import pandas as pd

from workbench.report.blocks import Block, Heading, Paragraph, Table
from workbench.report.study.findings import Findings
from workbench.tuning.levels import level_label
from workbench.wording import listed


def unit_notes(findings: Findings) -> list[Paragraph]:
    """For beside the tables and figures of the comparison, whose captions speak of runs."""
    text = "In these results, each “run” is the mean of all runs with one calibration's pick."
    return [Paragraph(text)] * (findings.record.repeats > 1)


def repeat_blocks(findings: Findings) -> list[Block]:
    if findings.record.repeats == 1:
        return []
    picks = findings.record.picks
    each = pd.DataFrame(
        [(one.label, one.repeat, level_label(pick)) for one, pick in picks.items()],
        columns=["Algorithm", "Repeat", "Tuned settings"],
    )
    counts: dict[tuple[str, str], Counter[str]] = {}
    for one, pick in picks.items():
        for name, value in pick.items():
            counts.setdefault((one.label, name), Counter())[level_label(value)] += 1
    how_often = pd.DataFrame(
        [
            (*key, "; ".join(f"{level} ({times}×)" for level, times in own.most_common()))
            for key, own in counts.items()
        ],
        columns=["Algorithm", "Factor", "Levels picked"],
    )
    caption = f"How often each level was picked in {findings.record.repeats} calibrations."
    return [
        Heading("The tuner's luck"),
        Table("levels-picked", caption, how_often),
        *_spread(findings),
        Table("picks", "The pick of each calibration.", each, in_pdf=len(each) <= 40),
    ]


def _spread(findings: Findings) -> list[Block]:
    shares = findings.tuning_shares
    if shares.empty:
        text = "With one run of each pick, the spread of tuning cannot be told from that of runs."
        return [Paragraph(text)]
    headers = ["Algorithm", "SD from tuning", "SD from runs", "Share of tuning"]
    caption = (
        f"The spread of {findings.unit} between calibrations and between runs of one pick. "
        "With few repeats these are rough."
    )
    most = shares.nlargest(5, "share")
    parts = (
        f"{share:.0f}% for {name}"
        for name, share in zip(most["algorithm"], most["share"], strict=True)
    )
    return [
        Paragraph(f"The share of the variance that is due to tuning is {listed(parts)}."),
        Table("tuning-spread", caption, shares.set_axis(headers, axis=1), {headers[-1]: "percent"}),
    ]
