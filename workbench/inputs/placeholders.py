"""Text with {names} to fill in. {{name}} stands for {name} itself."""

import re
from collections.abc import Mapping
from typing import Any

_PLACEHOLDER = re.compile(r"\{(\{[^{}]*\})\}|\{([^{}]*)\}")


def placeholders_in(text: str) -> set[str]:
    return {match[2] for match in _PLACEHOLDER.finditer(text) if match[2]}


def is_name(placeholder: str) -> bool:
    """Other braces, as around JSON or a block of code, are plain text."""
    return placeholder.strip().removeprefix("problem.").isidentifier()


def filled(text: str, values: Mapping[str, Any]) -> str:
    """A name that is not among the values stays as it is."""

    def fill(match: re.Match[str]) -> str:
        return match[1] or (as_argument(values[match[2]]) if match[2] in values else match[0])

    return _PLACEHOLDER.sub(fill, text)


def as_argument(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(
        int(value) if isinstance(value, float) and value % 1 == 0 and value < 1e15 else value
    )
