"""What a run's cost depends on, and so the key under which it is stored."""

import hashlib
import json
import os
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from workbench.errors import InputError, located
from workbench.runs.identity.code import UNKNOWN, fingerprint
from workbench.runs.identity.files import (
    Files,
    content_digest,
    digest_of_all,
    file_state,
    files_under,
    matches,
)
from workbench.runs.source import Source
from workbench.runs.store import Store

_REST_BETWEEN_LOOKS = 10  # times as long as a look takes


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
                files.inputs.discard(value.path)  # its text counts already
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
        self._inputs: dict[Path, tuple[str, object]] = {}
        self._named: dict[Path, tuple[str, object]] = {}
        self._next_look = 0.0
        self.warnings = [_output_warning(name) for name, digest in written.items() if digest]

    def of(self, identity: Identity, name: str) -> str:
        found = Files(set(identity.files.inputs), set(identity.files.named))
        code = fingerprint(identity.values, found)
        if code.startswith(UNKNOWN):
            self.warnings.append(
                f"{name} holds a value that cannot be compared, so its runs cannot be reused."
            )
        files = [(self._name(path), self._input(path)) for path in found.inputs]
        files += [
            (self._name(path), self._named_digest(path)) for path in found.named - found.inputs
        ]
        return key(code, sorted(file for file in files if file[1]))

    def watched(self) -> list[str]:
        """The files whose change would void stored runs."""
        named = (file for path in self._named for file in self._matches(path))
        return sorted({self._name(path) for path in (*self._inputs, *named)})

    def look_for_changes(self, store: Store, warn: Callable[[str], None]) -> None:
        for path, (digest, state) in self._inputs.items():
            if file_state(path) != state:
                self._inputs[path] = content_digest(path), file_state(path)
                if self._inputs[path][0] != digest:
                    raise InputError(
                        f"{path}: changed while the study ran, which would mix two versions' "
                        "costs; run the study again, and let no run write to this file"
                    )
        if (start := time.monotonic()) < self._next_look:
            return
        for path, (digest, state) in list(self._named.items()):
            if self._state(path) != state:
                store.note_written(self._name(path), digest)
                del self._named[path]
                if digest:
                    warn(_output_warning(self._name(path)))
        # A pattern may match many files; looking must not slow a study of quick runs.
        self._next_look = start + _REST_BETWEEN_LOOKS * (time.monotonic() - start)

    def _input(self, path: Path) -> str:
        if path not in self._inputs:
            self._inputs[path] = content_digest(path), file_state(path)
        return self._inputs[path][0]

    def _named_digest(self, path: Path) -> str:
        if self._name(path) in self._written:
            return self._written[self._name(path)]
        if path not in self._named:
            self._named[path] = digest_of_all(self._matches(path), path.parent), self._state(path)
        return self._named[path][0]

    def _matches(self, path: Path) -> list[Path]:
        return [file for file in matches(path) if file != self._ignored]

    def _state(self, path: Path) -> object:
        return [file_state(file) for file in self._matches(path)]

    def _name(self, path: Path) -> str:
        """The same after the study's folder has moved."""
        inside = Path(os.path.normpath(path)).is_relative_to(self._folder)
        return Path(os.path.relpath(path, self._folder)).as_posix() if inside else path.name


def _output_warning(name: str) -> str:
    return (
        f"{name} changed while the study ran, so it counts as an output and is not watched. "
        "If costs depend on it, list it under `depends`."
    )


def key(*parts: Any) -> str:
    text = json.dumps(parts, sort_keys=True, default=fingerprint)
    return hashlib.sha256(text.encode("ascii")).hexdigest()[:32]
