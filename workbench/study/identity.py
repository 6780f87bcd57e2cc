"""What a run's cost depends on, and so the key under which it is stored."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from workbench.errors import InputError, located
from workbench.runs.identity.code import fingerprint
from workbench.runs.identity.files import Files, content_digest, file_state, files_under
from workbench.runs.source import Source
from workbench.runs.store import Store


@dataclass(frozen=True)
class Identity:
    """Of a problem or an algorithm: values, which may be code, and files."""

    values: Sequence[Any] = ()
    files: Files = field(default_factory=Files)

    @classmethod
    def of(cls, values: Iterable[Any], depends: Iterable[str], folder: Path) -> "Identity":
        """A Source among `values` counts by its text and by the files that it names."""
        files, kept = Files(), []
        for value in values:
            if isinstance(value, Source):
                files.follow(value.code.decode("utf-8", errors="replace"), value.path.parent)
                files.inputs.discard(value.path)
            kept.append((value.name, value.code) if isinstance(value, Source) else value)
        for name in depends:
            if not (folder / name).exists():
                raise InputError(f"depends: there is no '{name}' in {folder}; check the path")
            with located("depends"):
                files_under(folder / name)
            files.inputs.add(folder / name)
        return cls(kept, files)


class Digests:
    """Digests of identities as they stand when a study starts.

    A file that is merely named may be a log, which each run changes. Once seen to change during a
    study it keeps its first digest for good, or no run could ever be reused.
    """

    def __init__(self, folder: Path, written: Mapping[str, str], ignored: Path | None) -> None:
        self._folder, self._written, self._ignored = folder, dict(written), ignored
        self._digests: dict[Path, str] = {}
        self._named: dict[Path, tuple[int, int] | None] = {}
        self._reread: dict[Path, tuple[int, int] | None] = {}

    def of(self, identity: Identity, reread: bool) -> str:
        """`reread` says that each run reads the files anew, as a program does."""
        files = []
        for path in identity.files.inputs:
            if reread:
                self._reread[path] = file_state(path)
            files.append((self._name(path), self._digest(path)))
        for path in identity.files.named - identity.files.inputs - {self._ignored}:
            if (name := self._name(path)) in self._written:
                files.append((name, self._written[name]))
            else:
                self._named[path] = file_state(path)
                files.append((name, self._digest(path) if self._named[path] else ""))
        return key(fingerprint(identity.values), sorted(file for file in files if file[1]))

    def look_for_changes(self, store: Store, warn: Callable[[str], None]) -> None:
        for path, state in self._reread.items():
            if file_state(path) != state:
                raise InputError(
                    f"{path}: changed while the study ran, which would mix two versions' costs; "
                    "run the study again"
                )
        for path, state in list(self._named.items()):
            if file_state(path) != state:
                store.note_written(self._name(path), self._digests[path] if state else "")
                del self._named[path]
                if state:
                    warn(
                        f"{path} changed while the study ran, so it counts as an output from now "
                        "on. If costs depend on it, list it under `depends`."
                    )

    def _digest(self, path: Path) -> str:
        if path not in self._digests:
            self._digests[path] = content_digest(path)
        return self._digests[path]

    def _name(self, path: Path) -> str:
        """The same after the study's folder has moved."""
        inside = Path(os.path.normpath(path)).is_relative_to(self._folder)
        return Path(os.path.relpath(path, self._folder)).as_posix() if inside else path.name


def key(*parts: Any) -> str:
    text = json.dumps(parts, sort_keys=True, default=fingerprint)
    return hashlib.sha256(text.encode("ascii")).hexdigest()[:32]
