"""Keeping files that a new report would replace."""

import itertools
import shutil
from collections.abc import Iterable
from pathlib import Path


def keep_earlier(folder: Path, names: Iterable[str]) -> Path | None:
    """Copy those that exist to earlier/1, earlier/2 and so on, and give that place."""
    present = [name for name in names if (folder / name).is_file()]
    if not present:
        return None
    places = (folder / "earlier" / str(number) for number in itertools.count(1))
    place = next(place for place in places if not place.exists())
    for name in present:
        (place / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(folder / name, place / name)
    return place
