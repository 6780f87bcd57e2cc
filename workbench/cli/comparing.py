"""The two sources of `anova`. Only its body imports this, as it loads the numerical libraries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from workbench.errors import InputError, located
from workbench.stats import Comparison, compare
from workbench.tables import ReadOptions, words
from workbench.tables.read import frame_table
from workbench.tables.results import Layout, read_results, rows_where
from workbench.wording import listed


@dataclass(frozen=True)
class Compared:
    comparison: Comparison
    title: str
    unit: str
    readings: list[str]


def compare_files(
    paths: Sequence[Path],
    layout: Layout,
    sheets: Sequence[str],
    options: ReadOptions,
    maximize: bool,
    alpha: float | None,
    pairs: str | None,
) -> Compared:
    results = read_results(paths, layout, sheets, options)
    with located(listed(paths, 3)):
        comparison = compare(
            results.runs,
            alpha=0.05 if alpha is None else alpha,
            pairs=pairs or "games-howell",
            maximize=maximize,
        )
    notes = [*results.warnings, *comparison.notes]
    if not maximize and words.mentions(results.measure, words.GAIN):
        notes.append(
            f"The lowest {results.measure} counts as best; for the highest, give --maximize."
        )
    return Compared(
        replace(comparison, notes=notes),
        title=f"Comparison of {listed((path.name for path in paths), 3)}",
        unit=results.measure or ("value" if maximize else "cost"),
        readings=results.readings,
    )


def compare_folder(
    folder: Path, layout: Layout, maximize: bool, alpha: float | None, pairs: str | None
) -> Compared:
    """The study's own comparison. It knows its columns, and which problems it maximised."""
    from workbench.study.saved import compare_saved, saved_runs

    saved = saved_runs(folder)
    if replace(layout, where=()) != Layout() or (maximize and not all(saved.maximize.values())):
        raise InputError(
            f"{folder}: a study settles its columns and its direction itself; for other choices "
            f"than --where, --alpha and --pairs, analyse {folder / 'runs.csv'}"
        )
    runs = saved.runs
    if layout.where:
        runs = runs[rows_where(frame_table(runs, str(folder)), layout.where)]
    return Compared(
        compare_saved(saved, runs, alpha, pairs),
        title=f"Comparison of {folder.resolve().name}",
        unit="value" if any(saved.maximize.values()) else "cost",
        readings=[f"{folder}: {len(runs):,} of the study's {len(saved.runs):,} comparison runs"],
    )
