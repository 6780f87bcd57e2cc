"""Each algorithm's calibration, round by round."""

from workbench.report.adaptive import adaptive_blocks
from workbench.report.blocks import Block, Heading, NumberFormat, Paragraph, Table
from workbench.report.study.findings import Findings
from workbench.report.taguchi import taguchi_blocks
from workbench.tuning.calibration import Calibration, Round
from workbench.tuning.confirmation import FEWEST_PAIRS, LEVEL
from workbench.tuning.levels import level_label
from workbench.tuning.replicates import Replicates
from workbench.wording import listed

_HEADERS = {
    "candidate": "Candidate",
    "settings": "Settings",
    "predicted_sn": "S/N predicted",
    "sn": "S/N observed",
    "predicted_mean": "Mean predicted",
    "mean": "Mean observed",
    "failed": "Failed",
    "p": "p",
}


def calibration_blocks(findings: Findings) -> list[Block]:
    blocks, unit = list[Block](), findings.tuning_unit
    places = {algorithm.name: at for at, algorithm in enumerate(findings.record.algorithms)}
    if findings.record.repeats > 1:
        blocks.append(Paragraph(f"This is the first of {findings.record.repeats} calibrations."))
    for one in (series for series in findings.record.picks if series.repeat == 1):
        name, found, series = one.label, findings.calibrations[one.label], places[one.algorithm]
        blocks += [Heading(name, level=2), Paragraph(found.benefit.sentence(name, unit))]
        if isinstance(found, Calibration):
            blocks += _rounds(name, found, unit, series)
        else:
            response = unit if found._label == "cost" else found._label
            higher = found._higher_is_better
            blocks += adaptive_blocks(found.analysis, name, name, response, series, higher)
        blocks += (Paragraph(text, "warning") for text in found.warnings)
    return [Heading("Calibration", new_page=True), *blocks] if blocks else []


def _rounds(name: str, calibration: Calibration, unit: str, series: int) -> list[Block]:
    blocks: list[Block] = []
    several = len(calibration._rounds) > 1
    for number, one in enumerate(calibration._rounds, start=1):
        prefix = f"{name}-round-{number}" if several else name
        subject = f"{name}, round {number}" if several else name
        response = _response_label(one.experiment.replicates, unit)
        blocks += taguchi_blocks(one.experiment.analysis, prefix, subject, response, series)
        blocks += map(Paragraph, one.experiment.sn_rules)
        if one.confirmed.values.size:
            blocks.append(_confirmation(one, prefix, subject, response))
    return blocks


def _response_label(replicates: Replicates, unit: str) -> str:
    if replicates.scaled:
        return f"scaled {replicates.label}"
    return unit if replicates.label == "cost" else replicates.label


def _confirmation(one: Round, prefix: str, subject: str, response: str) -> Table:
    frame = one.confirmation
    carried = frame["candidate"][one.chosen]
    names = list(dict.fromkeys(name for entry in one.candidates for name in entry.settings))
    values = [[level_label(entry.settings.get(n, "–")) for n in names] for entry in one.candidates]
    frame = frame.assign(settings=["; ".join(row) for row in values])
    frame = frame[list(_HEADERS)].dropna(axis="columns", how="all")
    if not frame["failed"].any():
        frame = frame.drop(columns="failed")
    test = " p tests whether a candidate beats the pick." if "p" in frame else ""
    if test and one.confirmed.values[0].size < FEWEST_PAIRS:
        test += f" With fewer than {FEWEST_PAIRS} runs it cannot be below {LEVEL}."
    caption = (
        f"Confirmation of {subject}: S/N in dB and mean {response} over "
        f"{one.confirmed.values[0].size} runs on fresh seeds. The settings are "
        f"{listed(names, 40)}.{test} Carried forward: {carried}."
    )
    formats: dict[str, NumberFormat] = {"p": "p", "S/N predicted": 3, "S/N observed": 3}
    return Table(f"{prefix}-confirmation", caption, frame.rename(columns=_HEADERS), formats)
