"""The cost in what a program printed."""

import re

_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|\x00")  # NUL: output in UTF-16
_NUMBER = re.compile(
    r"(?:(?<![\w.])|(?<=\.\.)(?=[-+\d]))"  # not inside a word, but perhaps after "Solving..."
    r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|(?:inf(?:inity)?|nan?)\b(?!['’]))",
    re.IGNORECASE | re.ASCII,
)
# 1,5 and 1,234.5 and 1'234 and Fortran's 0.1-100 may each be one number or two.
_JOINED = re.compile(
    r"(?<![\d,.])(?:\d+,\d+(?:[eE][-+]?\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d*)?|\d{1,3}(?:\.\d{3})+,\d+"
    r"|[\d.]*\d[-+'’][\d.]+)$"
)
# MATLAB's toc, its common scale factor and its complex numbers; R's empty vector.
_NO_COST = re.compile(
    r"(Elapsed time is \S+ seconds\.|1\.0e[-+]\d+ \*\s+\S+|[-+] \S+\di|(numeric|integer)\(0\))$"
)


def last_number(output: str) -> tuple[float, str]:
    """The number and its line. NaN and infinity count, so that no earlier number stands in."""
    text = _COLOUR.sub("", output).replace("−", "-")
    found = list(_NUMBER.finditer(text))
    if not found:
        raise ValueError("the program printed no number; its last printed number is the cost")
    last = found[-1]
    if unclear := _JOINED.search(text[max(0, last.end() - 100) : last.end()]):
        raise ValueError(
            f"the program printed {unclear[0]}, which may be one number or two; print the cost "
            "alone, with a decimal point and no thousands separator"
        )
    line = (text[: last.end()].rpartition("\n")[2] + text[last.end() :].partition("\n")[0]).strip()
    if _NO_COST.search(text[max(0, last.start() - 40) :].strip()):
        raise ValueError(
            f"the program printed “{line[-80:]}” last, which is not the cost as it stands; "
            "print the cost alone at the end, as with fprintf('%.17g', cost)"
        )
    word = last[0].lower()
    number = "nan" if word.endswith("na") else word.replace("d", "e")  # R's NA; Fortran's D
    return float(number), line[-80:]
