"""Which tables and figures a comparison of fronts gets, and in what order."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.report.blocks import Block, Document, Figure, Heading, Paragraph, Table
from workbench.report.comparison import comparison_blocks, headline_figure
from workbench.report.comparison.figures import box_figures, instance_box_figure
from workbench.report.fronts import tables
from workbench.report.fronts.figures import front_figure, further_figures
from workbench.report.fronts.methods import front_methods_text
from workbench.run_table import RunTable
from workbench.stats import Comparison, OneInstance, SeveralInstances
from workbench.stats.front_comparison import FrontComparison
from workbench.stats.indicators import INDICATORS
from workbench.wording import counted

_FEW_INSTANCES = 3  # up to here, each has its own panel of runs


def front_summary_blocks(found: FrontComparison) -> list[Block]:
    """For the terminal.

    Args:
        found: The result of `compare_fronts`.

    Returns:
        The indicators' means and leaders, coverage, and then the verdict.
    """
    return [*_summaries(found), Paragraph(found.comparison.verdict, "answer")]


def front_blocks(found: FrontComparison, runs: RunTable) -> list[Block]:
    """A report's sections on the fronts and on each indicator, with their headings.

    Args:
        found: The result of `compare_fronts`.
        runs: The table that it was given.

    Returns:
        All but the verdict, `front_figure` and the `comparison_blocks` of `found.comparison`.
    """
    if not runs.succeeded.any():
        return []
    figures: list[Block] = [*further_figures(runs)]
    blocks: list[Block] = [
        Heading("The indicators at a glance"),
        *_summaries(found),
        tables.runs_table(found),
        *([Heading("Fronts"), *figures] if figures else []),
        Heading("Each indicator"),
    ]
    for name, result in found.indicators.items():
        blocks += _indicator_blocks(name, result, shown=len(runs) > len(runs.algorithms))
    files = "tables/indicators-by-run.csv has every run's values."
    if isinstance(found.comparison, SeveralInstances):
        files += " Files such as tables/hv-by-instance.csv have the means on each instance."
    return [*blocks, Paragraph(files)]


def front_document(
    found: FrontComparison, runs: RunTable, title: str, notes: Sequence[str] = ()
) -> Document:
    """A whole report. `notes` say where the fronts came from, and how they were read."""
    comparison = found.comparison
    counts = [counted(len(runs.algorithms), "algorithm")]
    counts += [counted(len(runs.instances), "instance")] * (len(runs.instances) > 1)
    counts += [counted(len(runs), "run"), counted(len(runs.objectives), "objective")]
    blocks = [
        Paragraph(comparison.verdict, "answer"),
        front_figure(runs),
        *(Paragraph(text, "warning") for text in comparison.warnings),
        *front_blocks(found, runs),
        *(_test_blocks(found) if found.tested else []),
        Heading("Methods"),
        Paragraph(front_methods_text(found)),
        *map(Paragraph, notes),
    ]
    return Document(title, blocks, " · ".join(counts))


def _test_blocks(found: FrontComparison) -> list[Block]:
    comparison, unit = found.comparison, found.response.label
    blocks = [headline_figure(comparison, unit), *comparison_blocks(comparison, unit)]
    repeated = set()  # what the indicator's own section has shown
    if found.response.name in INDICATORS and len(comparison.instances) <= _FEW_INSTANCES:
        repeated = {
            "box-plot",
            "summary" if isinstance(comparison, OneInstance) else "marked-means",
        }
    kept = [block for block in blocks if getattr(block, "name", "") not in repeated]
    return [Heading(f"Tests on the {unit}"), *kept]


def _summaries(found: FrontComparison) -> list[Table]:
    return [
        tables.overview_table(found),
        tables.leaders_table(found),
        *tables.coverage_tables(found),
    ]


def _indicator_blocks(name: str, result: Comparison, shown: bool) -> list[Block]:
    """With one run of each algorithm, its figure and table only repeat the overview."""
    indicator = INDICATORS[name]
    boxes = [replace(one, name=f"{name}-{one.name}") for one in _boxes(result, indicator.label)]
    details: list[Figure | Table] = [*boxes, *tables.indicator_tables(name, result)]
    meaning = f"This is {indicator.definition}; {tables.better(name)} is better."
    return [
        Heading(tables.title_of(name), 2),
        Paragraph(f"{meaning} {result.verdict}"),
        *(replace(block, in_pdf=block.in_pdf and shown) for block in details),
    ]


def _boxes(result: Comparison, label: str) -> list[Figure]:
    if isinstance(result, OneInstance):
        return box_figures([result], label)
    assert isinstance(result, SeveralInstances)
    if 0 < len(result.instances) <= _FEW_INSTANCES:
        return box_figures(list(result.instances.values()), label)
    return [instance_box_figure(result, label)]
