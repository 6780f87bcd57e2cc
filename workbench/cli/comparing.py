"""The two sources of `anova`. Only its body imports this, as it loads the numerical libraries."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from workbench.errors import InputError, located
from workbench.stats import Comparison
from workbench.stats.analysis import compare_runs
from workbench.stats.responses import COST, Measure, response_named
from workbench.tables import ReadOptions, words
from workbench.tables.read import frame_table
from workbench.tables.results import Layout, read_results, rows_where
from workbench.wording import listed

_Option = TypeVar("_Option")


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
    notes = [*results.runs.notes, *([] if maximize else _lowest_is_best(results.measure))]
    runs = replace(results.runs, maximize=maximize, notes=notes)
    with located(listed(paths, 3)):
        comparison = compare_runs(
            runs, COST, 0.05 if alpha is None else alpha, pairs or "games-howell"
        )
    return Compared(
        comparison,
        title=f"Comparison of {listed((path.name for path in paths), 3)}",
        unit=results.measure or ("value" if maximize else "cost"),
        readings=results.readings,
    )


def compare_folders(
    folders: Sequence[Path], layout: Layout, maximize: bool, alpha: float | None, pairs: str | None
) -> Compared:
    """The studies' own comparisons. They know their columns, and which problems they maximised."""
    from workbench.study.saved import saved_study
    from workbench.study.several import joined_runs

    place = listed(folders, 3)
    if len({folder.resolve() for folder in folders}) < len(folders):
        raise InputError(f"{place}: a folder stands twice; name each once")
    studies = {folder: saved_study(folder) for folder in folders}
    runs = every = joined_runs(studies)

    def agreed(flag: str, values: Iterable[_Option]) -> _Option:
        if len(distinct := list(dict.fromkeys(values))) > 1:
            raise InputError(f"{place}: the studies differ in their {flag}; give one with {flag}")
        return distinct[0]

    own = [study.response for study in studies.values()]
    if layout.value:
        same = (one for one in own if one.name == layout.value)
        response = next(same, response_named(layout.value))
    else:
        response = agreed("--value", own)
    if maximize:
        response = response_named(response.name, maximize=True)
    other_flags = replace(layout, where=(), value=None) != Layout()
    if other_flags or (maximize and not all(response.directions(runs).values())):
        raise InputError(
            f"{place}: a study settles its columns and its direction itself; for other choices "
            f"than --value, --where, --alpha and --pairs, analyse {folders[0] / 'runs.csv'}"
        )
    if layout.where:
        runs = runs.where(rows_where(frame_table(runs.frame, place), layout.where))
    if alpha is None:
        alpha = agreed("--alpha", (study.record.alpha for study in studies.values()))
    pairs = pairs or agreed("--pairs", (study.record.pairs for study in studies.values()))
    if isinstance(response, Measure) and not response.maximize:
        runs = replace(runs, notes=[*runs.notes, *_lowest_is_best(response.name)])
    with located(place):
        comparison = compare_runs(runs, response, alpha, pairs)
    whose = "the study's" if len(folders) == 1 else "the studies'"
    return Compared(
        comparison,
        title=f"Comparison of {listed((folder.resolve().name for folder in folders), 3)}",
        unit=comparison.measure or ("value" if any(runs.directions.values()) else "cost"),
        readings=[f"{place}: {len(runs):,} of {whose} {len(every):,} comparison runs"],
    )


def _lowest_is_best(measure: str) -> list[str]:
    """A warning where its name suggests otherwise."""
    if not words.mentions(measure, words.GAIN):
        return []
    return [f"The lowest {measure} counts as best; for the highest, give --maximize."]
