"""Bytes on disk to text, in whatever encoding they were saved."""

import codecs
import re
from pathlib import Path

from workbench.errors import InputError
from workbench.inputs.code_pages import legacy_text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COMPRESSED_OR_BINARY = re.compile(rb"[\x01-\x06\x0e-\x19]")


def read_bytes(path: Path, max_megabytes: int) -> bytes:
    """A file's content, or an InputError that says why it cannot be had."""
    limit = max_megabytes * 1_000_000
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file")
        with path.open("rb") as file:  # a pipe has no size to ask for
            if path.stat().st_size > limit or len(data := file.read(limit + 1)) > limit:
                raise InputError(f"{path}: the file is larger than the limit of {max_megabytes} MB")
        return data
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the path") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None


def decode(
    data: bytes, source: str, encoding: str | None = None, remedy: str = "save it as UTF-8"
) -> tuple[str, str]:
    """The text and the name of the encoding that it was read in."""
    encoding = encoding or _marked_encoding(data)
    if encoding is None:
        if len(_COMPRESSED_OR_BINARY.findall(data[:4096])) > len(data[:4096]) / 50:
            raise InputError(f"{source}: this is not a text file; export or unpack it first")
        try:
            return data.decode("utf-8"), "utf-8"
        except UnicodeDecodeError:
            return legacy_text(data, source, remedy)
    try:
        return data.decode(encoding).removeprefix("\ufeff"), encoding
    except (ValueError, LookupError) as error:
        raise InputError(f"{source}: not readable as {encoding} ({error}); {remedy}") from None


def _marked_encoding(data: bytes) -> str | None:
    """By the byte-order mark, or by the zero bytes that UTF-16 has in every ASCII character."""
    start = data[:1000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    unmarked = None
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        unmarked = "utf-16-be" if even > odd else "utf-16-le"
    return next((name for mark, name in _MARKS if data.startswith(mark)), unmarked)
