"""Several files or sheets as one table of runs."""

import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

import pandas as pd

from workbench.errors import InputError
from workbench.run_table import RunTable
from workbench.tables import words
from workbench.tables.options import ReadOptions, check_size
from workbench.tables.read import read_table
from workbench.tables.results import roles
from workbench.tables.results.layout import Layout, Results
from workbench.tables.results.one_table import named_group, read_one
from workbench.tables.table import InputTable
from workbench.wording import listed


def read_results(
    paths: Sequence[Path],
    layout: Layout | None = None,
    sheets: Sequence[str] = (),
    options: ReadOptions | None = None,
) -> Results:
    """Each of `sheets` is read from each of `paths`, and counts as a file of its own."""
    layout = layout or Layout()
    tables = _read_all(paths, sheets, options)
    if len(tables) == 1 and layout.files is None:
        parts = [read_one(tables[0], layout)]
    else:
        names = _short_names(paths)
        if len(sheets) > 1:
            prefixes = [f"{name} " for name in names] if len(paths) > 1 else [""]
            names = [prefix + sheet for prefix in prefixes for sheet in sheets]
        parts = _read_several(tables, names, layout)
    runs = pd.concat([frame for frame, _ in parts], ignore_index=True)
    runs = _without_summary_instances(runs, tables[0])
    notes = [
        f"{table.origin.source}: {warning}" if len(tables) > 1 else warning
        for table in tables
        for warning in dict.fromkeys(table.origin.warnings)
    ]
    return Results(
        RunTable(runs, notes=notes),
        measure=parts[0][1],
        readings=[table.origin.reading for table in tables],
    )


def _read_all(
    paths: Sequence[Path], sheets: Sequence[str], options: ReadOptions | None
) -> list[InputTable]:
    for given in ([path.resolve() for path in paths], list(map(words.fold, sheets))):
        if (twice := pd.Index(given, dtype=object).duplicated()).any():
            raise InputError(f"{given[twice.argmax()]}: is named twice; name it once")
    tables: list[InputTable] = []
    rows = widest = 0
    for path in paths:
        for sheet in [*sheets] if sheets else (None,):
            tables.append(read_table(path, sheet, options))
            rows, widest = rows + len(tables[-1]), max(widest, len(tables[-1].columns))
            check_size(f"{path} with the files before it", rows, widest)
    return tables


def _short_names(paths: Sequence[Path]) -> list[str]:
    """`GA_best.csv` and `PSO_best.csv` give GA and PSO, as `GA/out.csv` and `PSO/out.csv` do."""
    names = [path.stem for path in paths]
    if len(set(names)) < len(names):
        names = [f"{path.resolve().parent.name}/{path.stem}" for path in paths]
    if len(set(names)) < len(names):
        return [str(path) for path in paths]
    parts = [re.split(r"([_/ ])", name) for name in names]
    front, back = _shared(parts), _shared([part[::-1] for part in parts])
    for start in (front, 0):
        short = ["".join(part[start : len(part) - back]) for part in parts]
        if all(name[:1].isalpha() for name in short) and len(set(short)) == len(short):
            return short
    return names


def _shared(lists: list[list[str]]) -> int:
    """How many entries at the front are the same in all."""
    return len(list(takewhile(lambda same: len(set(same)) == 1, zip(*lists, strict=False))))


def _read_several(
    tables: list[InputTable], names: list[str], layout: Layout
) -> list[tuple[pd.DataFrame, str]]:
    labelled = all(named_group(table, layout) for table in tables)
    kind = layout.files or (None if labelled else _kind_of_files(tables, names))
    if kind == "algorithms":
        parts = [read_one(table, layout, name) for table, name in zip(tables, names, strict=True)]
    else:
        parts = [read_one(table, layout) for table in tables]
    frames = [frame for frame, _ in parts]
    if kind == "instances":
        for frame, name in zip(frames, names, strict=True):
            frame["instance"] = f"{name}, " + frame["instance"] if "instance" in frame else name
    _refuse_unlike(tables, parts)
    if kind is None:
        cells = pd.concat(
            [frame.filter(["instance", "algorithm"]).drop_duplicates() for frame in frames]
        )
        if cells.duplicated().any():
            raise _what_are_files(names, "several hold runs of the same algorithm")
    return parts


def _kind_of_files(tables: list[InputTable], names: list[str]) -> str:
    headers = [
        column.name
        for column in tables[0].columns
        if column.numeric and not roles.names_runs(column)
    ]
    if len(headers) > 1 and roles.are_algorithms(headers) and not roles.are_algorithms(names):
        if all(words.series_stem(name) in words.INSTANCE | {"f"} for name in names):
            return "instances"
        raise _what_are_files(names, f"their columns ({listed(headers, 3)}) look like algorithms")
    return "algorithms"


def _what_are_files(names: list[str], cause: str) -> InputError:
    return InputError(
        f"{listed(names, 4)}: cannot tell how these belong together, as {cause}; give --files "
        "instances (one each), --files runs (pool them) or --files algorithms (one each)"
    )


def _refuse_unlike(tables: list[InputTable], parts: list[tuple[pd.DataFrame, str]]) -> None:
    first, first_measure = parts[0]
    for table, (frame, measure) in zip(tables, parts, strict=True):
        if ("instance" in frame) != ("instance" in first):
            raise table.error(
                f"only one of this and {tables[0].origin.source} has instances; "
                "lay them out alike, or choose a column with --value"
            )
        if words.fold(measure) != words.fold(first_measure) and any(
            words.named(name, words.VALUE) for name in (measure, first_measure)
        ):
            table.origin.warnings.append(f"Its '{measure}' is compared with '{first_measure}'.")


def _without_summary_instances(runs: pd.DataFrame, table: InputTable) -> pd.DataFrame:
    """A long table may end in a block whose instance is called Mean."""
    if "instance" not in runs:
        return runs
    names = pd.unique(runs["instance"])
    summaries = [name for name in names[1:][-5:] if words.named(name, words.MEAN)]
    if summaries:
        table.origin.left_out.append(f"the rows of {listed(summaries)}")
    return runs[~runs["instance"].isin(summaries)] if summaries else runs
