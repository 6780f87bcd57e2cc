"""The keys under which format 1 stored its runs.

A run of that format has no record of its inputs, only one hash of them all. Working that hash out
again is the one way to tell that it still holds. Nothing here may change what it computes.
"""

import hashlib
import json
import re
import sys
import types
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workbench.runs.dependencies import files
from workbench.runs.dependencies.declared import Dependencies
from workbench.runs.dependencies.fingerprint import Fingerprint, module_of
from workbench.runs.dependencies.named import SOURCE_SUFFIXES, NamedFiles
from workbench.runs.job import Job
from workbench.runs.source import Source

# Digests of that release's own source code.
_SOLVER = "38e49105f28a28f2d9c6db4499bdfa02331aa84592674fa3fd870883800698b6"
_MODELS = "2460cbc0e28f45da5c573b6923a1b4e450bbe472ca9f7fc640f2e62596dba6b7"
_ENCODING = re.compile("^(Stock|Schedule|Cycle)Encoding")  # these were all called Encoding
_GIVEN = ("the command", "the problem's keys")


@dataclass(frozen=True)
class PartKey:
    """An algorithm's or a problem's share of a key, and the files that went into it."""

    key: str
    files: frozenset[Path]


def part_key(
    part: Dependencies, folder: Path, study_file: Path | None, written: Mapping[str, str]
) -> PartKey:
    found = _Files(folder, set(part.files))
    found.add_commands(part.commands)
    values = [*part.code, *(part.given[name] for name in _GIVEN if name in part.given)]
    values += [value for data in part.data.values() for value in (data, _MODELS)]
    for at, value in enumerate(values):
        if isinstance(value, Source):
            found.follow(value.code.decode("utf-8", errors="replace"), value.path.parent)
            found.inputs -= {value.path} - set(part.files)
            values[at] = (value.name, value.code)
    code = _Fingerprint(values)
    code.add_files(found)
    digests = {path: files.content_digest(path) for path in found.inputs}
    covered = set(found.inputs)
    for path in found.others - found.inputs:
        if (name := files.short_name(folder, path)) in written:
            digests[path] = written[name]
        else:
            alike = [file for file in files.matches(path) if file != study_file]
            digests[path] = files.digest_of_all(alike, path.parent, files.content_digest)
            covered.update(alike)
    named = [(files.short_name(folder, path), digest) for path, digest in digests.items() if digest]
    return PartKey(_key(code.digest, sorted(named)), frozenset(covered))


def run_key(algorithm: PartKey, problem: PartKey, job: Job, budget: Any) -> str:
    return _key(algorithm.key, job.instance, problem.key, job.settings, job.seed, budget)


def _key(*parts: Any) -> str:
    text = json.dumps(parts, sort_keys=True, default=lambda value: _Fingerprint(value).digest)
    return hashlib.sha256(text.encode("ascii")).hexdigest()[:32]


class _Files(NamedFiles):
    def add_commands(self, commands: Sequence[Sequence[str]]) -> None:
        self.inputs |= {Path(command[0]) for command in commands}
        for word in {word for command in commands for word in command[1:]}:
            self.add(self.working_folder / word.rpartition("=")[2])
            self.follow(word, self.working_folder)

    def read(self, text: str, folder: Path) -> None:
        self.follow(text, folder)

    def is_source(self, path: Path) -> bool:
        return path.suffix.lower() in SOURCE_SUFFIXES and files.is_file(path)

    def text_of(self, source: Path) -> str:
        return source.read_bytes().decode("utf-8", errors="replace")


class _Fingerprint(Fingerprint):
    our_version = _SOLVER

    def of_code(self, code: types.CodeType) -> Any:
        return (code.co_code, code.co_consts, code.co_names, code.co_varnames)

    def of_definition(self, value: types.ModuleType | types.FunctionType | type) -> Any:
        name = getattr(value, "__qualname__", "")
        if not _ENCODING.match(name) or not value.__module__.startswith("workbench.models"):
            return super().of_definition(value)
        place = value.__module__, _ENCODING.sub("Encoding", name)
        return (place, _SOLVER) if isinstance(value, type) else (*place, _SOLVER, [])

    def globals_of(self, function: types.FunctionType) -> dict[str, Any]:
        named = sorted(set(_names(function.__code__)).intersection(function.__globals__))
        return {name: function.__globals__[name] for name in named if not name.startswith("__")}

    def add_files(self, found: NamedFiles) -> None:
        for one in self.definitions:
            module = module_of(one)
            file = Path(getattr(module, "__file__", None) or "")
            if module and module.__name__ != "__main__" and file.is_file():
                found.add(file)
            if isinstance(one, types.FunctionType):
                used = self.globals_of(one).values()
                texts = [*_names(one.__code__), *(repr(v) for v in used if type(v) is str)]
                for folder in {
                    Path.cwd(),
                    file.absolute().parent if file.is_file() else Path.cwd(),
                }:
                    found.follow(" ".join(texts), folder)
        if script := getattr(sys.modules["__main__"], "__file__", None):
            found.inputs.discard(Path(script).absolute())


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)
        elif isinstance(constant, str) and " " not in constant:
            yield repr(constant)
