"""A study's output folder: who may write to it, and what is kept of earlier results."""

import contextlib
import itertools
import shutil
from collections.abc import Iterator
from pathlib import Path

import filelock

from workbench.errors import InputError
from workbench.runs.store import FILE_NAME

_RESULT_FILES = (
    "report.pdf",
    "summary.json",
    "runs.csv",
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


def keep_earlier(folder: Path) -> Path | None:
    """Copy the results that are about to be replaced to earlier/1, earlier/2 and so on."""
    present = [folder / name for name in _RESULT_FILES if (folder / name).is_file()]
    if not present:
        return None
    places = (folder / "earlier" / str(number) for number in itertools.count(1))
    place = next(place for place in places if not place.exists())
    place.mkdir(parents=True)
    for path in present:
        shutil.copy2(path, place)
    return place
