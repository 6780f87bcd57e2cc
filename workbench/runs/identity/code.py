"""A fingerprint of a function or object, by what it does rather than where it stands.

A script's function is followed through its code, defaults, closure and the globals that it names,
so that editing another part of the script keeps its stored runs. Installed packages count by their
version, and ours by the source of the parts that a cost depends on.
"""

import dataclasses
import functools
import hashlib
import io
import pickle
import site
import sys
import sysconfig
import types
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from numba.core.dispatcher import Dispatcher

from workbench.runs.identity.files import Files, file_state
from workbench.runs.seeds import global_generator_name
from workbench.solver.compiled import source_digest

UNKNOWN = "unknown-"
_CLASS_NOISE = {"__dict__", "__weakref__", "__doc__", "__firstlineno__", "_abc_impl"}


def fingerprint(value: Any, files: Files | None = None) -> str:
    """Adds to `files` those that the user's code stands in or names.

    What cannot be fingerprinted gets a random one, so that its runs are never reused.
    """
    stream = io.BytesIO()
    files = files or Files()
    try:
        _Describer(stream, files).dump(value)
    except Exception:
        return UNKNOWN + uuid.uuid4().hex
    if script := getattr(sys.modules["__main__"], "__file__", None):
        files.inputs.discard(Path(script).absolute())  # it counts function by function
    return hashlib.sha256(stream.getvalue()).hexdigest()


class _Describer(pickle._Pickler):  # the Python pickler lets sets and strings be overridden
    """Writes a pickle that is only ever hashed."""

    def __init__(self, stream: io.BytesIO, files: Files) -> None:
        super().__init__(stream, protocol=5)
        self._files = files
        self._seen: dict[int, tuple[int, Any]] = {}

    def memoize(self, value: Any) -> None:
        # Whether two equal strings or tuples are one object differs from process to process.
        if not isinstance(value, str | bytes | tuple):
            super().memoize(value)  # type: ignore[misc]

    def save(self, value: Any, save_persistent_id: bool = True) -> None:
        super().save(self._stand_in(value), save_persistent_id)  # type: ignore[misc]

    def _stand_in(self, value: Any) -> Any:
        if name := global_generator_name(value):
            return name
        if isinstance(value, set | frozenset):
            return ("set", sorted(map(fingerprint, value)))
        if isinstance(value, types.CodeType):
            return (value.co_code, value.co_consts, value.co_names, value.co_varnames)
        if isinstance(value, types.MappingProxyType):
            return dict(value)
        if isinstance(value, property | staticmethod | classmethod | functools.cached_property):
            return [getattr(value, name, None) for name in ("fget", "__func__", "func")]
        if isinstance(value, io.IOBase | types.MemberDescriptorType | dataclasses.Field):
            return (type(value).__name__, str(getattr(value, "name", "")))
        if isinstance(value, types.ModuleType | types.FunctionType | type):
            if id(value) in self._seen:
                return ("again", self._seen[id(value)][0])
            self._seen[id(value)] = (len(self._seen), value)
            return _describe(value, self._files)
        if isinstance(value, Dispatcher | functools._lru_cache_wrapper):
            return (type(value).__name__, getattr(value, "__wrapped__", value))
        return value


def _describe(value: types.ModuleType | types.FunctionType | type, files: Files) -> Any:
    is_module = isinstance(value, types.ModuleType)
    module = value if isinstance(value, types.ModuleType) else sys.modules.get(value.__module__)
    version = _version(module) if module else None
    file = Path(getattr(module, "__file__", None) or "")
    if version is None and module and module.__name__ != "__main__" and file.is_file():
        files.add(file)  # workers import it from there, whatever this process has in memory
    if isinstance(value, types.FunctionType):
        cells = [_content(cell) for cell in value.__closure__ or ()]
        if version is not None:
            return (value.__module__, value.__qualname__, version, _functions(cells, value))
        named = sorted(set(_names(value.__code__)).intersection(value.__globals__))
        used = {name: value.__globals__[name] for name in named if not name.startswith("__")}
        texts = [*_names(value.__code__), *(repr(v) for v in used.values() if type(v) is str)]
        for folder in {Path.cwd(), file.absolute().parent if file.is_file() else Path.cwd()}:
            files.follow(" ".join(texts), folder)
        return (value.__code__, value.__defaults__, value.__kwdefaults__, cells, used, vars(value))
    if version is not None:
        return (value.__name__ if is_module else (value.__module__, value.__name__), version)
    members = {
        name: member
        for name, member in vars(value).items()
        if name not in _CLASS_NOISE and not (name.startswith("__") and not callable(member))
    }
    return (value.__name__, getattr(value, "__bases__", ()), members)


def _functions(cells: list[Any], function: types.FunctionType) -> list[Any]:
    """What a library's inner function closes over: it may wrap the user's own."""
    return cells if "<locals>" in function.__code__.co_qualname else []


def _content(cell: types.CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return None


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)
        elif isinstance(constant, str) and " " not in constant:  # perhaps a file's name
            yield repr(constant)


def _version(module: types.ModuleType) -> str | None:
    """An installed module's version; None for the user's own."""
    top = module.__name__.partition(".")[0]
    if top == "workbench":
        return source_digest("solver")
    if top in sys.stdlib_module_names:
        return ""
    file = getattr(module, "__file__", None) or ""
    if top != "__main__" and any(Path(file).is_relative_to(folder) for folder in _libraries()):
        return str(getattr(sys.modules[top], "__version__", "") or file_state(Path(file)))
    if file and not file.endswith(".py"):  # the user's compiled extension
        return hashlib.sha256(Path(file).read_bytes()).hexdigest()
    return None


@functools.cache
def _libraries() -> list[str]:
    paths = sysconfig.get_paths()
    own = [folder for folder in sys.path if Path(folder).name in ("site-packages", "dist-packages")]
    return [paths["purelib"], paths["platlib"], site.getusersitepackages(), *own]
