"""Checking a .mat file before SciPy reads it, which trusts every size and type that it declares."""

import math
import struct
import zlib
from collections.abc import Iterator

from workbench.errors import InputError
from workbench.tables.options import MAX_CELLS, MAX_MEGABYTES

_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _CHARACTERS, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
# By an array's class, the elements of plain data that come before any arrays within it.
_PLAIN_PARTS = {_CELL: 3, _STRUCT: 5, _OBJECT: 6, _CHARACTERS: 4, _SPARSE: 6, _FUNCTION: 3}
_COMPLEX = 0x800
_DEEPEST = 20
_MOST_ARRAYS = 2_000_000


def check_structure(data: bytes, source: str) -> None:
    """Raise InputError if the file is past a limit, and ValueError if it is damaged."""
    _Walk("<" if data[126:128] == b"IM" else ">", source).variables(memoryview(data)[128:])


class _Walk:
    def __init__(self, order: str, source: str) -> None:
        self._order, self._source = order, source
        self._bytes, self._values, self._arrays = MAX_MEGABYTES * 10**6, MAX_CELLS, _MOST_ARRAYS

    def variables(self, data: memoryview) -> None:
        for kind, body in self._elements(data):
            if kind == _COMPRESSED:
                unpacked = zlib.decompressobj().decompress(body, self._bytes + 1)
                self._bytes -= len(unpacked)
                self._check_limits()
                [(kind, body)] = self._elements(memoryview(unpacked))
            self._array(kind, body, 0)

    def _check_limits(self) -> None:
        if min(self._bytes, self._values, self._arrays) < 0:
            raise InputError(
                f"{self._source}: the file unpacks past the limit of {MAX_MEGABYTES} MB, "
                f"{MAX_CELLS:,} values or {_MOST_ARRAYS:,} arrays; save only the results, as in "
                "save('results.mat', 'GA', 'PSO')"
            )

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at < len(data):
            kind, size = struct.unpack_from(f"{self._order}II", data, at)
            start, step = at + 8, 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            if kind >> 16:  # a small element, which shares eight bytes with its tag
                kind, size, start, step = kind & 0xFFFF, kind >> 16, at + 4, 8
            if start + size > min(len(data), at + step):
                raise ValueError("it is cut short")
            yield kind, data[start : start + size]
            at += step

    def _array(self, kind: int, body: memoryview, depth: int) -> None:
        if kind != _MATRIX or depth > _DEEPEST:
            raise ValueError("an array is expected")
        self._arrays -= 1
        if not len(body):
            return
        parts = list(self._elements(body))
        flags = struct.unpack(f"{self._order}II", parts[0][1])[0]
        own, size = flags & 0xFF, 1
        if own != _OPAQUE:
            shape = struct.unpack(f"{self._order}{len(parts[1][1]) // 4}I", parts[1][1])
            size = math.prod(max(1, length) for length in shape)
            if not 2 <= len(shape) <= 32:
                raise ValueError("an array has no shape")
        self._values -= size
        self._check_limits()
        plain = _PLAIN_PARTS.get(own, 4) + bool(flags & _COMPLEX and _SPARSE <= own < _FUNCTION)
        if len(parts) < plain or any(kind not in _DATA_TYPES for kind, _ in parts[:plain]):
            raise ValueError("an array lacks its data")
        within = int(own in (_FUNCTION, _OPAQUE))
        if own in (_CELL, _STRUCT, _OBJECT):
            within = math.prod(shape)
            if own != _CELL:
                [width] = struct.unpack(f"{self._order}I", parts[plain - 2][1])
                within *= len(parts[plain - 1][1]) // width
        if len(parts) - plain != within:
            raise ValueError("an array's size is not that of its contents")
        for part in parts[plain:]:
            self._array(*part, depth + 1)
