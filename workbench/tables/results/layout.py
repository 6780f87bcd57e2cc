"""What a user can settle about a table's layout, and what reading it gives."""

from collections.abc import Sequence
from dataclasses import dataclass

from workbench.errors import InputError, suggestion
from workbench.run_table import RunTable

ACROSS = ("runs", "instances")
FILES = ("algorithms", "instances", "runs")


@dataclass(frozen=True)
class Layout:
    """The flags of `anova`. What is left out is worked out from the table.

    `across` says what several value columns are in a table that names each row's algorithm, and
    `files` what tells several files or sheets apart.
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

    def __post_init__(self) -> None:
        for flag, given, known in (
            ("--across", self.across, ACROSS),
            ("--files", self.files, FILES),
        ):
            if given is not None and given not in known:
                raise InputError(f"{flag}: unknown choice '{given}'; {suggestion(given, known)}")
        if self.value is not None and self.columns:
            raise InputError("--value and --columns both choose the values; give one of them")


@dataclass(frozen=True)
class Results:
    """What was read from users' tables: the runs, with the reader's warnings as their notes.

    `measure` is what the values are called, and `readings` has a line on each table.
    """

    runs: RunTable
    measure: str
    readings: list[str]
