"""Run sheets: saving an empty one, and analysing a filled-in one, ours or anyone's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from workbench.errors import InputError, located
from workbench.names import find_name
from workbench.run_table import RunTable
from workbench.tables import read_table, words, write_csv, write_workbook
from workbench.tables.column import Column
from workbench.tables.read import frame_table
from workbench.tables.results import rows_where
from workbench.tables.table import InputTable, names_of
from workbench.tuning.analysis import analyse
from workbench.tuning.calibration_sheet import is_calibration, read_calibration
from workbench.tuning.effects import Analysis
from workbench.tuning.roles import check_factors, find_factors, find_responses, report_roles
from workbench.tuning.sheet_levels import read_factor
from workbench.tuning.sheet_rows import find_row_numbers, stacked_rows
from workbench.tuning.sheet_runs import SheetRuns, run_frame
from workbench.tuning.sn import Floats, chosen_kind

Names = Sequence[str | float] | str | float
_NOISE_STEMS = ("n", "noise")  # Taguchi's noise conditions N1 and N2 are chosen to lie apart


@dataclass(frozen=True)
class Sheet:
    """`response` is what the responses are called, and `reading` says what was taken for what."""

    analysis: Analysis
    response: str
    reading: str


def analyse_sheet(
    sheet: str | Path | pd.DataFrame,
    *,
    factors: Names = (),
    responses: Names = (),
    sn: str | None = None,
    target: float | None = None,
    where: Sequence[str] | str = (),
) -> Analysis:
    """Analyse a table with a column for each factor and for each replicate of one response.

    Columns that are not named are told apart by the design's structure and their headers; the
    result's `notes` say how. `sn` is "smaller" by default, or "target" if there is a `target`.
    `where` keeps only some lines, as "algorithm=GA" does of a study's calibration.csv.
    """
    table = frame_table(sheet) if isinstance(sheet, pd.DataFrame) else read_table(sheet)
    found = analyse_table(table, factors, responses, sn, target, where)
    return replace(found.analysis, notes=[*found.analysis.notes, found.reading])


def analyse_table(
    table: InputTable,
    factors: Names,
    responses: Names,
    sn: str | None,
    target: float | None,
    where: Sequence[str] | str = (),
) -> Sheet:
    chosen_kind(sn, target)  # a mistyped kind is told before anything about the sheet
    if conditions := [where] if isinstance(where, str) else where:
        table = table.take(rows_where(table, conditions))
        table.origin.notes.append(f"only lines with {' and '.join(conditions)}")
    named = _pick(table, factors, "--factors"), _pick(table, responses, "--responses")
    if both := [column for column in named[0] if column in named[1]]:
        raise table.error(f"{names_of(both)} cannot be both a factor and a response")
    read = read_calibration if is_calibration(table) else _read_sheet
    sheet = read(table, *named, sn, target)
    replicates = sheet.replicates(table)
    levels = {factor.name: factor.levels for factor in sheet.factors}
    with located(table.origin.source):
        analysis = analyse(
            levels,
            sheet.rows,
            replicates.matrix(),
            replicates.kind,
            sheet.target,
            sheet.row_numbers,
        )
    warnings = [*table.origin.warnings, *analysis.warnings]
    return Sheet(replace(analysis, warnings=warnings), sheet.response, table.origin.reading)


def save_sheet(sheet: pd.DataFrame, path: Path, force: bool = False) -> None:
    """Write a run sheet. Without `force`, the only file it replaces is a sheet not filled in."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"{path}: a run sheet is a .csv or an .xlsx file; end its name in one")
    if path.is_file() and path.stat().st_size and not force and not _is_unfilled(path):
        raise InputError(
            f"{path}: the file exists and may hold results; name another, or give --force"
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    if suffix == ".csv":
        write_csv(sheet, path)
    else:
        write_workbook({"runs": sheet}, path)


def _is_unfilled(path: Path) -> bool:
    try:
        table = read_table(path)
    except InputError:
        return False
    names = [column.name for column in table.columns]
    if names[0] != "run" or "y1" not in names or table.origin.left_out:
        return False
    return all(column.empty for column in table.columns[names.index("y1") :])


def _pick(table: InputTable, names: Names, flag: str) -> list[Column]:
    keys = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    headers = [column.name for column in table.columns]
    return table.pick([find_name(key, headers) or str(key) for key in keys], flag)


def _read_sheet(
    table: InputTable,
    factors: list[Column],
    responses: list[Column],
    sn: str | None,
    target: float | None,
) -> SheetRuns:
    """`factors` and `responses` are the columns that the user named, if any."""

    def free() -> list[Column]:
        return [column for column in table.columns if column not in {*factors, *responses}]

    named = bool(responses)
    factors = factors or find_factors(table, free(), named)
    check_factors(table, factors)
    responses = responses or find_responses(table, factors, free())
    report_roles(table, factors, responses)
    numbers = find_row_numbers(free(), factors)
    found = [read_factor(column, numbers) for column in factors]
    values, first = _values(responses, named, not sn and target is None), responses[0]

    settings = np.column_stack([factor.indices for factor in found])
    stacked = None if responses[1:] else stacked_rows(settings, numbers)
    if stacked is None:
        row = np.arange(len(table))
        numbers = row + 1 if numbers is None else numbers
    else:
        numbers, row = np.unique(stacked, return_inverse=True)
        table.origin.notes.append(f"the lines are replicates of {len(numbers)} rows")
    made = np.isfinite(values)  # a cell without a number is no run, rather than a failed one
    kind = chosen_kind(sn, target)
    runs = RunTable(run_frame(row[made.nonzero()[0]], values[made]), maximize=kind == "larger")
    response = first.name if first.headed and not responses[1:] else "response"
    return SheetRuns(found, row, numbers, runs, response, kind, target)


def _values(responses: list[Column], named: bool, default_kind: bool) -> Floats:
    """A column for each of `responses`, with a warning for whatever is doubtful in them."""
    values = np.column_stack([column.numbers() for column in responses])
    for column, own in zip(responses, values.T, strict=True):
        column.report_gaps(np.isnan(own))
    first = responses[0]
    if default_kind and words.mentions(first.name, words.GAIN):
        first.origin.warnings.append(
            f"The lowest {first.name} counts as best; for the highest, give --sn larger."
        )
    meant = named or words.series_stem(first.name) in _NOISE_STEMS
    if not meant and np.fmin.reduce(values).max() > np.fmax.reduce(values).min():
        first.origin.warnings.append(
            f"{names_of(responses)} are read as replicates, but their values do not "
            "overlap. If they are different measures or problems, pick one with --responses."
        )
    return values
