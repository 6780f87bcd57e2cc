"""MATLAB's .mat files. Vectors become the columns of one sheet, and each matrix a sheet."""

import io
import warnings
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.tables.cells import Cell
from workbench.tables.formats.matlab_structure import check_structure
from workbench.tables.options import check_size

Sheet = list[list[Cell]]
_SAVE_AGAIN = "save it again with save('results.mat', '-v7'), or write a CSV file"


def is_matlab(data: bytes, suffix: str) -> bool:
    return data.startswith((b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file")) or (
        suffix == ".mat"
        and (data[126:128] in (b"IM", b"MI") or b"# Created by Octave" in data[:99])
    )


def matlab_sheets(data: bytes, source: str) -> tuple[dict[str, Sheet], list[str]]:
    """The sheets by name, and the variables that fit none."""
    vectors, matrices, unused = dict[str, list[Cell]](), dict[str, Sheet](), []
    for name, value in _flattened(_variables(data, source)):
        rows = _cells(value, source)
        if rows and len(rows) * len(rows[0]) > 1 and 1 in (len(rows), len(rows[0])):
            vectors[name] = [cell for row in rows for cell in row]
        elif rows and len(rows) > 1:
            matrices[name] = rows
        else:
            unused.append(name)
    labels = {
        n: own for n, own in vectors.items() if all(isinstance(c, str) and c != "NaN" for c in own)
    }
    sheets = {name: _labelled(rows, list(labels.values())) for name, rows in matrices.items()}
    for names in _of_like_length(vectors):
        columns = [[name, *vectors[name]] for name in names]
        sheets[names[0]] = list(map(list, zip_longest(*columns, fillvalue="")))
    if not sheets:
        raise InputError(
            f"{source}: no variable is a vector or a matrix; write a MATLAB table with writetable, "
            "and save each slice of a 3-D array as a variable of its own"
        )
    return sheets, unused


def _variables(data: bytes, source: str) -> dict[str, Any]:
    from scipy.io import loadmat

    if data[124:128] not in (b"\x00\x01IM", b"\x01\x00MI"):
        kind = "MATLAB's version 7.3" if b"7.3" in data[:12] else "not in MATLAB's version 7"
        raise InputError(f"{source}: the file is {kind}; {_SAVE_AGAIN}")
    try:
        check_structure(data, source)
        with warnings.catch_warnings(action="ignore"):
            found = loadmat(io.BytesIO(data))
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{source}: the file is damaged ({error!s:.80}); {_SAVE_AGAIN}") from None
    return {name: value for name, value in found.items() if not name.startswith("__")}


def _flattened(variables: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """A struct's fields stand for variables, and so do the arrays in a cell or struct array."""
    for name, value in variables.items():
        fields = value.dtype.names if type(value) is np.ndarray else None
        if fields and value.size == 1:
            own = {f"{name}.{field}": value.flat[0][field] for field in fields}
            if len(variables) == 1:
                own = {key.removeprefix(f"{name}."): one for key, one in own.items()}
            yield from _flattened(own)
        elif fields:
            yield from _flattened({f"{name}.{field}": value[field] for field in fields})
        elif _is_cell_array(value) and any(np.size(one) > 1 for one in value.flat):
            parts = enumerate(value.ravel(order="F"), start=1)
            yield from _flattened({f"{name}{{{number}}}": one for number, one in parts})
        else:
            yield name, value


def _is_cell_array(value: Any) -> bool:
    return type(value) is np.ndarray and value.dtype == object


def _cells(value: Any, source: str) -> Sheet | None:
    """None for what is no table, such as an object, a 3-D array or complex numbers."""
    if type(value) is not np.ndarray or value.dtype.kind not in "fiubOU" or not value.size:
        return None
    value = np.atleast_2d(value.squeeze()) if value.ndim != 2 else value
    if value.ndim != 2:
        return None
    check_size(source, *sorted(value.shape, reverse=True))
    return [[_cell(one) for one in row] for row in value.tolist()]


def _cell(value: Any) -> Cell:
    if isinstance(value, np.ndarray):
        return _cell(value.flat[0].item()) if value.size and value.dtype.kind in "fiubU" else ""
    if isinstance(value, int | float):
        return float(value) if value == value else "NaN"
    return value if isinstance(value, str) else ""


def _labelled(rows: Sheet, labels: list[list[Cell]]) -> Sheet:
    """With a list of names as its header or its first column, where only one fits there."""
    height, width = len(rows), len(rows[0])
    if height == width or any(isinstance(cell, str) and cell != "NaN" for cell in rows[0]):
        return rows
    above, beside = ([one for one in labels if len(one) == size] for size in (width, height))
    if len(beside) == 1:
        rows = [[name, *row] for name, row in zip(beside[0], rows, strict=True)]
    return [[*[""] * (len(beside) == 1), *above[0]], *rows] if len(above) == 1 else rows


def _of_like_length(vectors: dict[str, list[Cell]]) -> list[list[str]]:
    """A convergence curve is much longer than a list of runs, and is no rival of it."""
    lengths = sorted({len(own) for own in vectors.values()})
    cuts = [long for short, long in pairwise(lengths) if long > 2 * short]
    groups: dict[int, list[str]] = {}
    for name, own in vectors.items():
        groups.setdefault(sum(len(own) >= cut for cut in cuts), []).append(name)
    return list(groups.values())
