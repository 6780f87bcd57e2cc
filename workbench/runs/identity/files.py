"""The files that a program or an objective's file depends on, found from the names in it."""

import fnmatch
import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from workbench.errors import InputError

_SOURCE_SUFFIXES = {
    ".py",
    ".m",
    ".r",
    ".jl",
    ".js",
    ".sh",
    ".ps1",
    ".gms",
    ".mod",
    ".jar",
    ".class",
}
_WORD = re.compile(r"\w+")
_QUOTED = re.compile(r"""["']([^"'\n\0]{1,200}\.[A-Za-z]\w{0,7})["']""")
_FILLED_IN = re.compile(r"\{[^{}]*\}|%\d*[dis]")
_MAX_SOURCE_BYTES = 1_000_000
_MAX_SOURCES = 500
_MAX_PLACES = 50
MAX_FOLDER_ENTRIES = 20_000


@dataclass
class Files:
    """`inputs` are certainly read. `named` may be read or written, or not exist; * is any text."""

    inputs: set[Path] = field(default_factory=set)
    named: set[Path] = field(default_factory=set)

    def follow(self, text: str, folder: Path) -> None:
        """Add what `text` names: source files by their stem, and others by their quoted name."""
        words, places = set(_WORD.findall(text)) - {"__init__", "__main__"}, [folder]
        for place in places:  # grows by each named folder: a Python package, or part of a path
            stems = words if place is folder else words | {"__init__", "__main__"}
            for entry in _entries(place):
                if entry.stem in stems and entry.suffix.lower() in _SOURCE_SUFFIXES:
                    self.add(entry)
                elif entry.name in words and entry.is_dir() and len(places) < _MAX_PLACES:
                    places.append(entry)
        for quoted in _QUOTED.findall(text):
            for place in places:
                self.add(place / quoted)

    def add(self, path: Path) -> None:
        if path.suffix.lower() not in _SOURCE_SUFFIXES or not _is_file(path):
            pattern = _FILLED_IN.sub("*", path.name)
            if "*" not in pattern or re.search(r"\.\w+$", pattern):
                self.named.add(path.parent / pattern)
        elif path not in self.inputs and len(self.inputs) < _MAX_SOURCES and not _is_ours(path):
            self.inputs.add(path)
            if path.stat().st_size <= _MAX_SOURCE_BYTES:
                self.follow(path.read_bytes().decode("utf-8", errors="replace"), path.parent)


def matches(named: Path) -> list[Path]:
    """The files that a named path stands for."""
    if "*" not in named.name:
        return [named] if _is_file(named) else []
    alike = (entry for entry in _entries(named.parent) if fnmatch.fnmatch(entry.name, named.name))
    return list(filter(_is_file, alike))


def content_digest(path: Path) -> str:
    """Of a file, or of all files under a folder; empty where there is none."""
    if not _is_file(path):
        return digest_of_all(files_under(path), path)
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_of_all(files: Iterable[Path], folder: Path) -> str:
    parts = [(file.relative_to(folder).as_posix(), content_digest(file)) for file in files]
    return hashlib.sha256(ascii(parts).encode("ascii")).hexdigest() if parts else ""


def files_under(folder: Path) -> list[Path]:
    found: list[Path] = []
    waiting, seen = [folder], 0
    while waiting:
        for entry in _entries(waiting.pop()):
            (found if _is_file(entry) else waiting).append(entry)
            if (seen := seen + 1) > MAX_FOLDER_ENTRIES:
                raise InputError(
                    f"{folder} holds more than {MAX_FOLDER_ENTRIES:,} files; name a smaller folder"
                )
    return found


def file_state(path: Path) -> tuple[int, int] | None:
    """What changes when a file is written."""
    if not _is_file(path):
        return None
    status = path.stat()
    return status.st_mtime_ns, status.st_size


def _is_ours(path: Path) -> bool:
    """In a clone, `import workbench` names a folder too."""
    return path.is_relative_to(Path(__file__).parents[2])


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):  # an argument that is no path at all
        return False


def _entries(folder: Path) -> Iterable[Path]:
    try:
        return sorted(entry for entry in folder.iterdir() if entry.name != "__pycache__")
    except (OSError, ValueError):
        return []
