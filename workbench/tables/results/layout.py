"""What a user can settle about a table's layout, and what reading it gives."""

from collections.abc import Sequence
from dataclasses import dataclass

from workbench.errors import InputError, suggestion
from workbench.run_table import RunTable
from workbench.tables.column import Origin
from workbench.tables.grid import Grid
from workbench.tables.words import fold

LINE = "line"  # stands for a column of line numbers, in a table with none of that name
ACROSS = ("runs", "instances", "checkpoints")
FILES = ("algorithms", "instances", "runs")


@dataclass(frozen=True)
class Layout:
    """The flags of `anova`. What is left out is worked out from the table.

    `across` says what several value columns are in a table that names each row's algorithm, and
    `files` what tells files, sheets or blocks apart, with commas where they differ in several ways.
    `runs` is the number of runs behind each mean and SD.
    """

    group: str | None = None
    value: str | None = None
    instance: Sequence[str] = ()
    where: Sequence[str] = ()
    columns: Sequence[str] = ()
    ignore: Sequence[str] = ()
    across: str | None = None
    files: str | None = None
    reference: str | None = None
    class_: str | None = None
    runs: int | None = None

    def __post_init__(self) -> None:
        for flag, given, known in (
            ("--across", self.across, ACROSS),
            *(("--files", kind, FILES) for kind in (self.files.split(",") if self.files else ())),
        ):
            if given is not None and given not in known:
                raise InputError(f"{flag}: unknown choice '{given}'; {suggestion(given, known)}")
        if self.value is not None and self.columns:
            raise InputError("--value and --columns both choose the values; give one of them")
        if self.runs is not None and not 2 <= self.runs <= 1_000_000:
            raise InputError(f"--runs: should be from 2 to 1,000,000, but is {self.runs}")

    def names(self, column: str) -> bool:
        """Whether a flag says what this column is."""
        lists = [*self.instance, *self.columns, *self.ignore]
        given = [self.group, self.value, self.reference, self.class_, *lists]
        given += [name for entry in lists for name in entry.split(",")]
        given += [condition.partition("=")[0] for condition in self.where]
        return fold(column) in {fold(name) for name in given if name}


@dataclass(frozen=True)
class Results:
    """What was read from users' tables: the runs, with the reader's warnings as their notes.

    `measure` is what the values are called, and `readings` has a line on each table. `flags`
    state this reading, and `sources` hold each table's cells and their roles.
    """

    runs: RunTable
    measure: str
    readings: list[str]
    sources: list[tuple[Grid, Origin]]
    flags: dict[str, str | list[str]]
