"""Bytes on disk to text, in whatever encoding they were saved."""

import codecs
from pathlib import Path

from workbench.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, max_megabytes: int) -> bytes:
    """A file's content, or an InputError that says why it cannot be had."""
    limit = max_megabytes * 1_000_000
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file")
        if path.stat().st_size > limit:
            raise InputError(f"{path}: the file is larger than the limit of {max_megabytes} MB")
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the path") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None


def decode(data: bytes, source: str, encoding: str | None = None) -> tuple[str, str]:
    """The text and the name of the encoding that it was read in."""
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    try:
        if encoding is None:
            try:
                return data.decode("utf-8"), "utf-8"
            except UnicodeDecodeError:
                encoding = "cp1252"
        return data.decode(encoding), encoding
    except (UnicodeDecodeError, LookupError) as error:
        raise InputError(f"{source}: not readable as text ({error}); save it as UTF-8") from None
