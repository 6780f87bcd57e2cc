"""Files, sheets, blocks and groups of columns as parts of one table, and what tells them apart."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

import numpy as np

from workbench.errors import InputError, Reading, UndecidedError
from workbench.tables import words
from workbench.tables.cells import NUMBER
from workbench.tables.column import Column
from workbench.tables.grid import Grid
from workbench.tables.options import ReadOptions
from workbench.tables.read import grid_table
from workbench.tables.results import evidence, roles
from workbench.tables.results.blocks import column_groups, stacked_blocks, titled_sections
from workbench.tables.results.layout import Layout
from workbench.tables.results.one_table import named_group
from workbench.tables.results.statistics import mean_columns, mean_rows
from workbench.tables.table import InputTable
from workbench.wording import listed


@dataclass(frozen=True)
class TablePart:
    """One table. It has a name for each way in which the parts differ: file, block and group."""

    names: tuple[str, ...]
    table: InputTable
    grid: Grid


def parts_of(
    grid: Grid, names: tuple[str, ...], layout: Layout, options: ReadOptions
) -> list[TablePart]:
    """`--header` alone picks one table, and with `--files` all that are headed like it."""
    blocks = []
    if options.header is None or (options.header and layout.files):
        blocks = titled_sections(grid) or stacked_blocks(grid, options.header)
    if blocks:
        options = replace(options, header=None)
        titles = _without_shared([title for title, _ in blocks], r"(: ?)")
        blocks = [(title, cells) for title, (_, cells) in zip(titles, blocks, strict=True)]
    parts = []
    for title, cells in blocks or [("", grid)]:
        cells = replace(cells, notes=[*cells.notes], left_out=[*cells.left_out])
        if title:
            cells.notes.append(f"the block '{' '.join(title.split())}'")
        table = grid_table(cells, options)
        own = (*names, *title.splitlines())
        groups = [] if _chooses_columns(table, layout) else column_groups(table)
        if len(groups) > 1:
            table.origin.notes.append(f"groups of columns for {listed(name for name, _ in groups)}")
        for group, one in groups or [("", table)]:
            one = mean_columns(mean_rows(one, layout), layout)
            one = replace(one, is_block=bool(title or group))
            parts.append(TablePart((*own, group) if group else own, one, grid))
    return parts


def without_other_measures(parts: list[TablePart]) -> list[TablePart]:
    """Of parts called Mean, SD and Time, those of the means, which take the SDs with them."""
    for at in range(min(len(part.names) for part in parts)):
        kinds = {
            name: "effort" if words.named(name, words.EFFORT) else words.statistic(name)
            for name in _axis(parts, at)
        }
        values = [name for name, kind in kinds.items() if kind == "mean"] or [
            name for name in kinds if words.named(name, words.VALUE) and "effort" in kinds.values()
        ]
        if len(values) != 1 or len(kinds) < 2 or sum(map(bool, kinds.values())) < len(kinds) - 1:
            continue
        rest = [(part, part.names[:at] + part.names[at + 1 :]) for part in parts]
        sds = {names: part.table for part, names in rest if kinds[part.names[at]] == "sd"}
        kept = [
            TablePart(names, _with_spreads(part.table, sds.get(names)), part.grid)
            for part, names in rest
            if part.names[at] == values[0]
        ]
        kept[0].table.origin.left_out.append(listed(name for name in kinds if name != values[0]))
        return kept
    return parts


def _with_spreads(means: InputTable, sds: InputTable | None) -> InputTable:
    if sds is None or means.columns[0].cells.tolist() != sds.columns[0].cells.tolist():
        return means
    by_name = {column.name: column for column in sds.columns}
    columns = [replace(one, spread=by_name.get(one.name)) for one in means.columns]
    return replace(means, columns=columns, of_means=True)


def _chooses_columns(table: InputTable, layout: Layout) -> bool:
    """Whether flags name columns by both rows of the header, as in `GA Mean`."""
    joined = [one.name for one in table.columns if one.under and one.name != one.under]
    return any(map(layout.names, joined))


def file_names(paths: Sequence[Path]) -> list[str]:
    """`GA_best.csv` and `PSO_best.csv` give GA and PSO, as `GA/out.csv` and `PSO/out.csv` do."""
    names = [path.stem for path in paths]
    if len(set(names)) < len(names):
        names = [f"{path.resolve().parent.name}/{path.stem}" for path in paths]
    if len(set(names)) < len(names):
        return [str(path) for path in paths]
    return _without_shared(names, r"([_/ ])")


def _without_shared(names: list[str], separator: str) -> list[str]:
    if any("\n" in name for name in names):
        return names
    parts = [re.split(separator, name) for name in names]
    front, back = _shared(parts), _shared([part[::-1] for part in parts])
    for start in (front, 0):
        short = ["".join(part[start : len(part) - back]) for part in parts]
        if all(name[:1].isalpha() for name in short) and len(set(short)) == len(short):
            return short
    return names


def _shared(lists: list[list[str]]) -> int:
    """How many entries at the front are the same in all."""
    return len(list(takewhile(lambda same: len(set(same)) == 1, zip(*lists, strict=False))))


def with_kinds(
    parts: list[TablePart], layout: Layout, whole_files: bool
) -> tuple[list[TablePart], list[str]]:
    """What each of the parts' names stands for: algorithms, instances or runs.

    No kinds mean that the parts name all this themselves, and are simply joined.
    """
    depth = len(parts[0].names)
    if any(len(part.names) != depth for part in parts):
        odd = next(part for part in parts if len(part.names) != depth)
        raise odd.table.error(
            f"its blocks are unlike those of {parts[0].table.origin.source}; lay them out alike, "
            "or choose cells with --range"
        )
    halves = _crossed(parts) if depth == 1 else []
    if layout.files:
        kinds = layout.files.split(",")
        if halves and len(kinds) == 2:
            return halves, kinds
        if len(kinds) == 1 and kinds != ["runs"]:
            kinds += ["instances"] * (depth - 1)
        if len(kinds) not in (1, depth):
            raise InputError(f"--files: the tables differ in {depth} way(s); give a kind for each")
        return parts, kinds * (depth if len(kinds) == 1 else 1)
    if all(named_group(part.table, layout) for part in parts):
        return parts, []
    if halves and (_name_score(_axis(halves, 1)) < -1 or _apart(halves, 1) > 0.3):
        raise what_are_they(
            parts, "their names have two parts", "algorithms,instances", "algorithms"
        )
    if halves and (
        _name_score(_axis(halves, 0)) < -1 or _apart(halves, 0) > 0.3 > _apart(halves, 1)
    ):
        raise what_are_they(
            parts, "their names have two parts", "instances,algorithms", "algorithms"
        )
    return parts, _likeliest_kinds(parts, layout, whole_files)


def _likeliest_kinds(parts: list[TablePart], layout: Layout, whole_files: bool) -> list[str]:
    """The algorithms are one of the names, or else the columns. They differ least in size."""
    depth, table = len(parts[0].names), parts[0].table
    scores = {at: (_name_score(_axis(parts, at)), _apart(parts, at)) for at in range(depth)}
    columns = [one for one in roles.results(table.columns) if not layout.names(one.name)]
    columns = table.pick(layout.columns, "--columns") or columns
    one_value = layout.value or layout.across or table.value or roles.has_lone_value(columns)
    if len(columns) > 1 and not one_value and not roles.series_kind(columns):
        headed = all(one.headed for one in columns)
        score = _name_score([one.name for one in columns]) if headed else -1
        measures = any(words.statistic(one.name) for one in columns) or (
            evidence.are_statistics(evidence.matrix(columns)) and _has_spread(columns)
        )
        levels = [evidence.level(one.rough_numbers) for one in columns]
        scores[depth] = (score - measures, float(np.ptp(levels)))
    order = sorted(scores, key=lambda at: (-scores[at][0], scores[at][1]))
    choices = [["algorithms" if at == one else "instances" for at in range(depth)] for one in order]
    if len(order) == 1:
        return choices[0]
    (best, best_apart), (second, second_apart) = scores[order[0]], scores[order[1]]
    if whole_files and depth == 1:  # a file for each algorithm is by far the commonest
        by_size = scores[0][1] > max(0.3, 3 * scores[1][1])
        if order[0] == 0 or (best == second and not by_size):
            return ["algorithms"]
        if scores[0][0] < -1:
            return ["instances"]
    elif best > second or second_apart > max(0.5, 5 * best_apart):
        return choices[0]
    cause = f"their columns ({listed((one.name for one in columns), 3)}) may be the algorithms"
    cause = cause if depth in scores else "any of their names may be the algorithm's"
    raise what_are_they(parts, cause, *map(",".join, choices), *["runs"] * (depth in scores))


def _has_spread(columns: list[Column]) -> bool:
    return bool(np.ptp([evidence.level(one.rough_numbers) for one in columns]) > 0.5)


def _axis(parts: list[TablePart], at: int) -> list[str]:
    return list(dict.fromkeys(part.names[at] for part in parts))


def _name_score(names: list[str]) -> int:
    """Above 0 for names like algorithms', and below for names like instances'."""
    if roles.are_algorithms(names) or all(words.mentions(name, words.GROUP) for name in names):
        return 2
    stems = {words.series_stem(name) for name in names}
    if stems <= words.INSTANCE | {"f"} or all(
        words.mentions(name, words.INSTANCE | words.SIZE) and len(name) > 1 for name in names
    ):
        return -2
    return -int(len(stems) == 1 and None not in stems)


def _apart(parts: list[TablePart], at: int) -> float:
    """The powers of ten between the parts of different names."""
    levels: dict[str, list[float]] = {}
    for part in parts:
        if columns := roles.results(part.table.columns):
            levels.setdefault(part.names[at], []).append(evidence.level(evidence.matrix(columns)))
    return float(np.ptp([np.mean(own) for own in levels.values()] or [np.float64(0)]))


def _crossed(parts: list[TablePart]) -> list[TablePart]:
    """With two names each, where names such as GA_f1 hold every pair of two lists."""
    for pattern in (r"([^_/ ]+)[_/ ](.+)", r"(.+)[_/ -]([^_/ -]+)"):
        found = [re.fullmatch(pattern, part.names[0]) for part in parts]
        halves = [
            replace(p, names=one.groups()) for p, one in zip(parts, found, strict=True) if one
        ]
        first, second = len(_axis(halves, 0)), len(_axis(halves, 1))
        if min(first, second) > 1 and first * second == len(parts):
            return halves
    return []


def what_are_they(parts: list[TablePart], cause: str, *kinds: str) -> UndecidedError:
    names = listed((" ".join(part.names) for part in parts), 4)
    return UndecidedError(
        f"{names}: cannot tell how these belong together, as {cause}",
        [
            Reading(f"They differ in their {kind.replace(',', ', then their ')}", {"--files": kind})
            for kind in kinds
        ],
    )


def shared_roles(parts: list[TablePart], layout: Layout) -> Layout:
    """Across algorithms' tables, a column that is the same in all describes the instances."""
    first, *others = [part.table for part in parts]
    if not others or len(first) < 2 or layout.across == "checkpoints":
        return layout
    same = [
        column
        for column in first.columns
        if all(
            any(
                one.name == column.name and set(one.cells) == set(column.cells) for one in t.columns
            )
            for t in others
        )
    ]
    if not layout.instance and not any(map(roles.names_instances, first.columns)):
        labels = [
            one
            for one in same[:1]
            if one is first.columns[0] and not (one.constant or layout.names(one.name))
            if first.of_means or not (one.numeric or roles.names_runs(one) or roles.is_aside(one))
        ]
        layout = replace(layout, instance=[one.name for one in labels])
    if not (layout.instance or any(map(roles.names_instances, first.columns))):
        return layout
    if layout.value is None and not layout.columns and not layout.across and not first.value:
        shared = [
            one
            for one in roles.results(first.columns)
            if one not in same and all(any(one.name == o.name for o in t.columns) for t in others)
        ]
        if len(shared) == 1 and not roles.has_lone_value(first.columns):
            layout = replace(layout, value=shared[0].name)
    return layout


def which_sheets(path: Path, grids: list[Grid]) -> UndecidedError:
    """Sheets of one shape most likely belong together, and the largest hold the runs."""
    shapes: dict[tuple, list[Grid]] = {}
    for grid in grids:
        shapes.setdefault(tuple((grid.kinds == NUMBER).any(axis=0)), []).append(grid)
    choices = [*(family for family in shapes.values() if len(family) > 1), *([g] for g in grids)]
    choices.sort(key=lambda some: -sum(int((grid.kinds == NUMBER).sum()) for grid in some))
    return UndecidedError(
        f"{path}: several sheets hold numbers ({listed(grid.sheet for grid in grids)})",
        [
            Reading(f"From {listed(names)}", {"--sheet": names})
            for names in ([grid.sheet for grid in some] for some in choices)
        ],
    )
