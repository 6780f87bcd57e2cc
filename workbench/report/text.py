"""Users' text made harmless to show, to measure, and to use in a file's name."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

# Controls, line and direction overrides, lone surrogates and non-characters.
_UNPRINTABLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")
_STEM_LENGTH = 60


def printable(text: object) -> str:
    """The text, with each character that would steer a terminal or a typesetter spelled out."""
    lines = str(text).replace("\r\n", "\n").replace("\t", " ")
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], lines)


def one_line(text: object) -> str:
    return printable(text).replace("\n", " ")


@lru_cache(maxsize=4096)
def ems(text: str) -> float:
    """Roughly how wide the text is in a book face, in units of the font size; rather too wide."""
    return sum(map(_character_ems, text))


def _character_ems(character: str) -> float:
    if character in " .,:;'!|iljI()[]ft-":
        return 0.36
    if character in "mwMW%@&=<>+−±×≤≥#" or unicodedata.east_asian_width(character) in "WF":
        return 1.0 if character in "MW" or not character.isascii() else 0.88
    return 0.79 if character.isupper() else 0.54


def wrapped(text: object, room: float, measure: Callable[[str], float] = ems) -> list[str]:
    """Lines of at most `room` ems, broken at spaces, else at punctuation, else anywhere."""

    def pieces(words: str, patterns: tuple[str, ...]) -> list[str]:
        if measure(words.rstrip()) <= room:
            return [words]
        if not patterns:
            return list(words)
        return [p for part in re.findall(patterns[0], words) for p in pieces(part, patterns[1:])]

    lines = [""]
    for piece in pieces(one_line(text), (r"[^ ]* *", r"[^_/-]*[_/-]*")):
        if lines[-1] and measure((lines[-1] + piece).rstrip()) > room:
            lines.append("")
        lines[-1] += piece
    return [line.rstrip() for line in lines]


class FileStems:
    """Gives each name a file stem that is safe on every system, and unlike all earlier ones."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def __call__(self, name: str) -> str:
        letters = unicodedata.normalize("NFKC", name).casefold()
        base = re.sub(r"\W+", "-", letters).strip("-")
        if len(base) > _STEM_LENGTH:  # both ends tell names apart
            base = f"{base[: _STEM_LENGTH // 2]}-{base[-_STEM_LENGTH // 2 :]}"
        if not base or _WINDOWS_DEVICES.fullmatch(base):
            base += "_"
        stem, copy = base, 1
        while stem in self._taken:
            copy += 1
            stem = f"{base}-{copy}"
        self._taken.add(stem)
        return stem
