"""The files that a program or an objective's file depends on, found from the names in it."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from workbench.errors import InputError

_SOURCE_SUFFIXES = {".py", ".m", ".r", ".jl", ".js", ".sh", ".ps1", ".gms", ".mod", ".jar"}
_WORD = re.compile(r"\w+")
_QUOTED = re.compile(r"""["']([^"'\n\0]{1,200}\.\w{1,8})["']""")
_MAX_SOURCE_BYTES = 1_000_000
_MAX_SOURCES = 500
MAX_FOLDER_ENTRIES = 20_000


@dataclass
class Files:
    """`inputs` are certainly read. `named` may be read or written, and need not exist."""

    inputs: set[Path] = field(default_factory=set)
    named: set[Path] = field(default_factory=set)

    def follow(self, text: str, folder: Path) -> None:
        """Add what `text` names: source files by their stem, and others by their quoted path."""
        for quoted in _QUOTED.findall(text):
            self.add(folder / quoted)
        words = set(_WORD.findall(text))
        for entry in _entries(folder):
            if entry.stem in words and entry.suffix.lower() in _SOURCE_SUFFIXES:
                self.add(entry)
            elif entry.name in words:
                for module in _entries(entry):  # perhaps a Python package
                    if module.suffix == ".py" and module.stem in {*words, "__init__", "__main__"}:
                        self.add(module)

    def add(self, path: Path) -> None:
        if path.suffix.lower() not in _SOURCE_SUFFIXES or not _is_file(path):
            self.named.add(path)
        elif path not in self.inputs and len(self.inputs) < _MAX_SOURCES:
            self.inputs.add(path)
            if path.stat().st_size <= _MAX_SOURCE_BYTES:
                self.follow(path.read_bytes().decode("utf-8", errors="replace"), path.parent)


def content_digest(path: Path) -> str:
    """Of a file, or of all files under a folder; empty where there is none."""
    if _is_file(path):
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    parts = [
        (file.relative_to(path).as_posix(), content_digest(file)) for file in files_under(path)
    ]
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
