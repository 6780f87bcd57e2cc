"""The check on the folder that `--out` names, for commands that are not a study."""

import os
from pathlib import Path

from workbench.errors import InputError


def check_out_folder(folder: Path | None, *, allow_subfolder: bool = False) -> None:
    """Refuse a file, a study's folder and, unless allowed, any folder inside a study's."""
    if folder is None:
        return
    from workbench.runs.store.file import FILE_NAME

    if folder.is_file():
        raise InputError(f"{folder}: --out takes a folder, but this is a file; name a folder")
    real = Path(os.path.realpath(folder))  # `Path.resolve` raises on a loop of links
    if (real / FILE_NAME).exists():
        raise InputError(f"{folder}: --out would replace this study's report; name another folder")
    for parent in () if allow_subfolder else real.parents:
        if (parent / FILE_NAME).exists():
            raise InputError(
                f"{folder}: --out would write into the study in {parent}; name a folder outside it"
            )
