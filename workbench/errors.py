"""The one error that bad input raises, and the wording that its messages share."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the place, the cause and the remedy."""


def suggestion(unknown: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else the choices."""
    names = [str(name) for name in known]
    by_folded = {name.casefold(): name for name in names}
    nearest = difflib.get_close_matches(str(unknown).casefold(), by_folded, n=1)
    if nearest:
        return f"did you mean '{by_folded[nearest[0]]}'?"
    if not names:
        return "none is expected here"
    return "use one of: " + ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
