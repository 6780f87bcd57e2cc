"""The errors that users see, and the wording that their messages share."""

import contextlib
import difflib
from collections.abc import Iterable, Iterator


class InputError(ValueError):
    """Bad input. The message names the place, the cause and the remedy."""


class NoRowsError(InputError):
    """A table holds no rows of numbers. Where each file is a run, that fails the run alone."""


class NoSuccessError(RuntimeError):
    """No run succeeded. The message shows the first failure."""


@contextlib.contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` before the message of an InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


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
