"""Run sheets: saving an empty one, and analysing a filled-in one, ours or anyone's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from workbench.errors import InputError, located
from workbench.tables import read_table, words, write_csv, write_workbook
from workbench.tables.cells import NUMBER
from workbench.tables.column import Column
from workbench.tables.read import frame_table
from workbench.tables.table import Table, names_of
from workbench.tuning.analysis import analyse
from workbench.tuning.arrays import Indices
from workbench.tuning.effects import Analysis
from workbench.tuning.levels import MAX_LEVELS, Level
from workbench.tuning.roles import find_factors, find_responses
from workbench.tuning.sn import Floats, check_kind

MAX_FACTORS = 64
MAX_SETTINGS = 5000
MAX_RESPONSES = 10_000_000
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
    factors: Sequence[str] = (),
    responses: Sequence[str] = (),
    sn: str | None = None,
    target: float | None = None,
) -> Analysis:
    """Analyse a table with a column for each factor and for each replicate of one response.

    Columns that are not named are told apart by the design's structure and their headers; the
    result's `notes` say how. `sn` is "smaller" by default, or "target" if there is a `target`.
    """
    table = frame_table(sheet) if isinstance(sheet, pd.DataFrame) else read_table(sheet)
    factors, responses = ([one] if isinstance(one, str) else one for one in (factors, responses))
    found = analyse_table(table, factors, responses, sn, target)
    return replace(found.analysis, notes=[*found.analysis.notes, found.reading])


def analyse_table(
    table: Table,
    factors: Sequence[str],
    responses: Sequence[str],
    sn: str | None,
    target: float | None,
) -> Sheet:
    by_default = not sn and target is None
    sn = sn.lower() if sn else "smaller" if target is None else "target"
    check_kind(sn, target)
    factor_columns, response_columns = _roles(table, factors, responses)
    levels, rows = zip(*(_levels(column) for column in factor_columns), strict=True)
    values = np.column_stack([column.numbers() for column in response_columns])
    for column, own in zip(response_columns, values.T, strict=True):
        column.report_gaps(np.isnan(own))
    first = response_columns[0]
    if by_default and words.mentions(first.name, words.GAIN):
        table.origin.warnings.append(
            f"The lowest {first.name} counts as best; for the highest, give --sn larger."
        )
    meant = responses or words.series_stem(first.name) in _NOISE_STEMS
    if not meant and np.fmin.reduce(values).max() > np.fmax.reduce(values).min():
        table.origin.warnings.append(
            f"{names_of(response_columns)} are read as replicates, but their values do not "
            "overlap. If they are different measures or problems, pick one with --responses."
        )
    array, values = _gathered(table, np.column_stack(rows), values)
    names = [column.name for column in factor_columns]
    with located(table.origin.source):
        analysis = analyse(dict(zip(names, levels, strict=True)), array, values, sn, target)
    return Sheet(
        replace(analysis, warnings=[*table.origin.warnings, *analysis.warnings]),
        first.name if first.headed and len(response_columns) == 1 else "response",
        table.origin.reading,
    )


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


def _roles(
    table: Table, factor_names: Sequence[str], response_names: Sequence[str]
) -> tuple[list[Column], list[Column]]:
    factors = table.pick(factor_names, "--factors")
    responses = table.pick(response_names, "--responses")
    if both := [column for column in factors if column in responses]:
        raise table.error(f"{names_of(both)} cannot be both a factor and a response")
    free = [column for column in table.columns if column not in {*factors, *responses}]
    found = factors or find_factors(table, free, bool(responses))
    if not found:
        raise table.error("no column has the repeated levels of a factor; name them with --factors")
    if len(found) > MAX_FACTORS:
        raise table.error(f"{len(found)} factors are past the limit of {MAX_FACTORS}")
    for column in found:
        table.find(column.name)  # refuses a name that stands twice
    responses = responses or find_responses(table, found, [one for one in free if one not in found])
    table.origin.notes.append(f"factors {names_of(found, 40)}; responses {names_of(responses)}")
    table.report_unused([*found, *responses])
    return found, responses


def _levels(column: Column) -> tuple[list[Level], Indices]:
    """Numbers in rising order, or names in order of appearance; and each row's index in them."""
    column = column.carried_down()
    if (column.kinds == NUMBER).all():
        numbers, indices = np.unique(column.numbers(), return_inverse=True)
        whole = (numbers % 1 == 0).all() and np.abs(numbers).max() < 2**53
        levels = (numbers.astype(np.int64) if whole else numbers).tolist()
    else:
        indices, names = pd.factorize(column.labels())
        levels = list(map(_typed, names))
        stray = (column.kinds != NUMBER) & (np.bincount(indices)[indices] == 1)
        if column.numeric and column.repeats and stray.any():
            raise InputError(
                f"{column.describe(int(stray.argmax()))} stands once among the factor's numbers; "
                "write its level"
            )
    if not 2 <= len(levels) <= MAX_LEVELS:
        raise InputError(
            f"{column.origin.source}: a factor has 2 to {MAX_LEVELS} levels, but the column "
            f"'{column.name}' has {len(levels):,}; name the factors with --factors"
        )
    return levels, indices


def _typed(name: str) -> Level:
    """A boolean or a number among words, such as the 5 in `5, 10, none`."""
    if name.lower() in ("true", "false"):
        return name.lower() == "true"
    if re.fullmatch(r"-?(0|[1-9]\d{0,14})(\.\d*[1-9])?", name):
        return float(name) if "." in name else int(name)
    return name


def _gathered(table: Table, rows: Indices, values: Floats) -> tuple[Indices, Floats]:
    """Where replicates stand one below the other, a row for each setting."""
    groups = pd.DataFrame(rows).groupby(list(range(rows.shape[1])), sort=False)
    setting, repeat = groups.ngroup().to_numpy(), groups.cumcount().to_numpy()
    counts = np.bincount(setting)
    stacked = values.shape[1] == 1 and (counts > 1).mean() > 0.5
    size = len(counts) if stacked else len(rows)
    if size > MAX_SETTINGS or (stacked and size * counts.max() > MAX_RESPONSES):
        raise table.error(
            f"the sheet is past the limit of {MAX_SETTINGS:,} rows in an array or "
            f"{MAX_RESPONSES:,} responses; check --factors, or analyse a part of it"
        )
    if not stacked:
        return rows, values
    gathered = np.full((size, counts.max()), np.nan)
    gathered[setting, repeat] = values[:, 0]
    table.origin.notes.append(f"rows with the same levels are replicates, of {size} settings")
    return rows[repeat == 0], gathered
