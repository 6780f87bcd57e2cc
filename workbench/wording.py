"""Lists, counts, numbers and p-values in sentences."""

import math
from collections.abc import Iterable


def listed(names: Iterable[object], most: int = 8, joint: str = "and") -> str:
    """Such as "A, B and C", or "A, B and 9 more"."""
    words = [str(name) for name in names]
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def p_text(p: float) -> str:
    """Three significant digits, and never 0.000."""
    return "< 0.001" if p < 0.001 else f"{p:#.3g}"


def p_clause(p: float) -> str:
    text = p_text(p)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def with_digits(value: float, digits: int, plain: range = range(-4, 12)) -> str:
    """At least so many significant digits, with an exponent unless its power is in `plain`."""
    if value == 0:
        return "0"
    power = math.floor(math.log10(abs(value)))
    if power not in plain and not (plain and 0 < power < digits):
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{_trimmed(mantissa)}e{int(exponent)}"
    return _trimmed(f"{value:,.{max(digits - 1 - power, 0)}f}")


def digits_to_tell_apart(values: Iterable[float], least: int) -> int:
    """The fewest significant digits, up to 15, with which unequal values print unequal."""
    distinct = {float(f"{value:.14e}") for value in values}
    for digits in range(least, 15):
        if len({f"{value:.{digits - 1}e}" for value in distinct}) == len(distinct):
            return digits
    return 15


def _trimmed(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number
