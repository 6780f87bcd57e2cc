"""The cost in what a program printed."""

import re

_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|\x00")  # NUL: output in UTF-16
_NUMBER = re.compile(
    r"(?<![\w.])[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|(?:inf(?:inity)?|nan?)\b(?!['’]))",
    re.IGNORECASE | re.ASCII,
)
# 1,5 and 1,234.5 may each be one number or two.
_WITH_COMMA = re.compile(
    r"(?<![\d,.])(?:\d+,\d+(?:[eE][-+]?\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d*)?|\d{1,3}(?:\.\d{3})+,\d+)$"
)


def last_number(output: str) -> float:
    """NaN and infinity count as numbers, so that an earlier number is never taken for them."""
    text = _COLOUR.sub("", output).replace("−", "-")
    found = list(_NUMBER.finditer(text))
    if not found:
        raise ValueError("the program printed no number; its last printed number is the cost")
    last = found[-1]
    if unclear := _WITH_COMMA.search(text[max(0, last.end() - 100) : last.end()]):
        raise ValueError(
            f"the program printed {unclear[0]}, which may be one number or two; print the cost "
            "alone, with a decimal point and no thousands separator"
        )
    word = last[0].lower()
    return float("nan" if word.endswith("na") else word.replace("d", "e"))  # R's NA; Fortran's D
