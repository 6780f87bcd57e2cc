"""Run sheets: saving an empty one, and analysing a filled-in one, ours or anyone's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, overload

import pandas as pd

from workbench.errors import InputError, located
from workbench.tables import read_table, write_csv, write_workbook
from workbench.tables.read import frame_table
from workbench.tables.results import rows_where
from workbench.tables.table import InputTable
from workbench.tuning.analysis import analyse, analyse_scores
from workbench.tuning.calibration_sheet import is_calibration, read_calibration
from workbench.tuning.combined import CombinedAnalysis, combine_measures
from workbench.tuning.effects import Analysis
from workbench.tuning.sheet_layout import completed_layout, stated_layout
from workbench.tuning.sheet_options import (
    Measures,
    Names,
    SheetMeasure,
    SheetOptions,
    each,
    list_flag,
)
from workbench.tuning.sheet_reading import read_sheet
from workbench.tuning.sheet_runs import SheetRuns


@dataclass(frozen=True)
class Sheet:
    """An analysed sheet.

    Attributes:
        responses: What the response is called, or each of the measures.
        reading: What was taken for what, and what was left out.
    """

    analysis: Analysis | CombinedAnalysis
    responses: list[str]
    reading: str


@overload
def analyse_sheet(
    sheet: str | Path | pd.DataFrame, *, measure: None = None, **options: Any
) -> Analysis: ...
@overload
def analyse_sheet(
    sheet: str | Path | pd.DataFrame, *, measure: Measures, **options: Any
) -> CombinedAnalysis: ...
def analyse_sheet(  # type: ignore[misc]
    sheet: str | Path | pd.DataFrame,
    *,
    factors: Names = (),
    responses: Names = (),
    sn: str | None = None,
    target: float | None = None,
    where: Sequence[str] | str = (),
    measure: Measures | None = None,
    combine: str | None = None,
    weights: Sequence[float] | str | None = None,
    pool: Names = (),
    interactions: bool = False,
    noise: Names = (),
    given_sn: str | float | None = None,
) -> Analysis | CombinedAnalysis:
    """Find the best levels from a table with a column for each factor and for each response.

    Columns that are not named are told apart by the design's structure and their headers; the
    result's `notes` say how.

    Args:
        sheet: A file, or a DataFrame.
        factors: The factors' columns.
        responses: The columns of the replicates of one response.
        sn: "smaller", "larger", "nominal", "variance" or "target". By default it is "smaller", or
            "target" if there is a `target`.
        target: The value to be near.
        where: Keeps only some lines, as "algorithm=GA" does of a study's calibration.csv.
        measure: Several responses with their kinds, as {"Ra": "smaller", "size": "target:2.5"} or
            ["Ra=smaller", ...]. Columns such as `Ra 1` and `Ra 2` are replicates of `Ra`.
        combine: How the measures are joined: "grey" (the default) or "topsis".
        weights: One for each measure, in their order; equal by default.
        pool: The factors, or interactions such as "A:B", that join the ANOVA's error term.
        interactions: Whether the ANOVA has the two-factor interactions that the array can estimate.
        noise: The columns of noise factors, whose lines are replicates.
        given_sn: A column that holds S/N ratios already.

    Returns:
        The analysis, with `best`, `response_table()`, `warnings`, `notes` and `to_dict()`. With
        `measure`, those are the grade's, and `measures` has each measure's own analysis.

    Example:
        >>> import pandas as pd
        >>> runs = pd.DataFrame({"size": [10, 10, 50, 50], "rate": [0.1, 0.3, 0.1, 0.3]})
        >>> runs["cost"], runs["seconds"] = [9.1, 8.2, 5.3, 4.6], [1.1, 1.0, 5.2, 4.9]
        >>> analyse_sheet(runs, responses="cost").best
        {'size': 50, 'rate': 0.3}
        >>> both = analyse_sheet(runs, measure=["cost=smaller", "seconds=smaller"], weights=[1, 3])
        >>> both.best, both.disagreements
        ({'size': 10, 'rate': 0.3}, {'size': {'cost': 50, 'seconds': 10}})
    """
    options = SheetOptions(
        factors=factors,
        responses=responses,
        measure=() if measure is None else measure,
        noise=noise,
        given_sn=given_sn,
        where=where,
        sn=sn,
        target=target,
        combine=combine,
        weights=weights,
        pool=pool,
        interactions=interactions,
    )
    table = frame_table(sheet) if isinstance(sheet, pd.DataFrame) else read_table(sheet)
    found = analyse_table(table, options)
    return replace(found.analysis, notes=[*found.analysis.notes, found.reading])


def analyse_table(table: InputTable, options: SheetOptions) -> Sheet:
    if conditions := list(map(str, each(options.where))):
        table = table.take(rows_where(table, conditions))
        table.origin.notes.append(f"only lines with {' and '.join(conditions)}")
    stated = stated_layout(table, options)
    if is_calibration(table):
        sheet = read_calibration(table, stated, options)
    else:
        sheet = read_sheet(table, completed_layout(table, stated, options), options)
    analysis: Analysis | CombinedAnalysis
    if options.measures:
        analysis = _combined(table, sheet, options)
    else:
        analysis = _analysed(table, sheet, next(iter(sheet.runs), None), options)
    warnings = list(dict.fromkeys([*table.origin.warnings, *analysis.warnings]))
    labels = [measure.label for measure in sheet.runs] or ["response"]
    return Sheet(replace(analysis, warnings=warnings), labels, table.origin.reading)


def _analysed(
    table: InputTable, sheet: SheetRuns, measure: SheetMeasure | None, options: SheetOptions
) -> Analysis:
    """Only given ratios can do without a `measure`."""
    levels = {factor.name: factor.levels for factor in sheet.factors}
    rest = sheet.row_numbers, _pool(options), options.interactions
    own = None if measure is None else sheet.replicates(measure, table)
    of_measure = f": the measure '{measure.name}'" if measure and options.measures else ""
    with located(table.origin.source + of_measure):
        if sheet.given_sn is not None:
            responses = own.matrix() if own and own.values.size else None
            analysis = analyse_scores(levels, sheet.rows, sheet.given_sn, "given", responses, *rest)
        else:
            assert own is not None
            analysis = analyse(levels, sheet.rows, own.matrix(), own.kind, own.target, *rest)
    return _with_pooling_advice(analysis)


def _combined(table: InputTable, sheet: SheetRuns, options: SheetOptions) -> CombinedAnalysis:
    measures = {one.name: _analysed(table, sheet, one, options) for one in sheet.runs}
    with located(table.origin.source):
        combined = combine_measures(
            measures, options.method, options.measure_weights, _pool(options), options.interactions
        )
    of_grade = _with_pooling_advice(combined.of_grade)
    return replace(combined, of_grade=of_grade, notes=of_grade.notes)


def _pool(options: SheetOptions) -> list[str]:
    return list(map(str, each(options.pool)))


def _with_pooling_advice(analysis: Analysis) -> Analysis:
    """The note on a saturated array, which is the last, gains the flag that gives an F test."""
    smallest = analysis.model.smallest(list(analysis.best), analysis.sn_anova)
    if not (analysis.saturated and smallest):
        return analysis
    kind = "factor" if smallest[0] in analysis.best else "interaction"
    advice = (
        f"If the smallest {kind} is negligible, pooling it into the error term gives an F test "
        f"without further runs: {list_flag('--pool', [*analysis.model.pooled, *smallest])}"
    )
    return replace(analysis, notes=[*analysis.notes[:-1], f"{analysis.notes[-1]} {advice}"])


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
