"""The readings of a file that a user can choose from, as whole commands to paste."""

from collections.abc import Collection, Sequence

from workbench.errors import Reading, UndecidedError
from workbench.inputs.shell import command_line


def with_commands(error: UndecidedError, typed: Sequence[str], switches: Collection[str]) -> str:
    """`typed` are the user's arguments, and `switches` the flags among them that take no value."""
    return error.listing(
        lambda reading: command_line(["workbench", *_arguments(reading, typed, switches)])
    )


def _arguments(reading: Reading, typed: Sequence[str], switches: Collection[str]) -> list[str]:
    """The user's own, with the reading's flags in place of any of the same name."""
    kept, words = list[str](), iter(typed)
    for word in words:
        if word == "--":  # only files follow
            return [*kept, *reading.arguments, word, *words]
        flag, joined, _ = word.partition("=")
        takes_next = word.startswith("--") and not joined and flag not in switches
        whole = [word, next(words, "")] if takes_next else [word]
        kept += [] if flag in reading.flags else whole
    return [*kept, *reading.arguments]
