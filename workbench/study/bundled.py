"""The designs and studies that come with the package."""

import shutil
from pathlib import Path

from workbench.errors import InputError

_FOLDERS = ("designs", "studies")
_PACKAGE = Path(__file__).parents[1]


def copy_bundled(target: Path) -> tuple[list[Path], list[Path]]:
    """The files that were written, and those left as they are because they differ from ours."""
    if target.exists() and not target.is_dir():
        raise InputError(f"{target}: is a file; name a folder")
    # A wheel carries them inside the package; in a checkout they stand beside it.
    home = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent
    written, kept = [], []
    for source in sorted(path for name in _FOLDERS for path in (home / name).rglob("*")):
        relative = source.relative_to(home)
        if source.is_dir() or {"__pycache__", "reports"}.intersection(relative.parts):
            continue
        copy = target / relative
        if not copy.exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            written.append(Path(shutil.copyfile(source, copy)))
        elif copy.read_bytes() != source.read_bytes():
            kept.append(copy)
    return written, kept
