"""A study's output folder: who may write to it, and what is kept of earlier results."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import filelock

from workbench.errors import InputError
from workbench.report.earlier import keep_earlier
from workbench.runs.store.file import FILE_NAME

_RESULT_FILES = (
    "report.pdf",
    "summary.json",
    "runs.csv",
    "fronts.csv",
    "calibration.csv",
    "confirmation.csv",
    "failures.csv",
)


def check_usable(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; name a folder for the results")
    if not (folder / FILE_NAME).exists():
        for name in _RESULT_FILES:
            if (folder / name).exists():
                raise InputError(
                    f"{folder}: holds {name} but no {FILE_NAME}, and a study would overwrite it; "
                    "move it, or name another folder"
                )


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system's own file lock, which ends with its process however that ends."""
    lock = filelock.FileLock(folder / ".lock")
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(
            f"{folder}: another study is writing to this folder; wait for it, or name another"
        ) from None
    try:
        yield
    finally:
        lock.release()


def set_aside_results(folder: Path) -> Path | None:
    """Keep the results that are about to be replaced, and give their place."""
    plans = [f"plans/{path.name}" for path in folder.glob("plans/*.json")]
    place = keep_earlier(folder, [*_RESULT_FILES, *plans])
    for name in (*plans, "fronts.csv"):  # the next results need not replace these
        (folder / name).unlink(missing_ok=True)
    return place
