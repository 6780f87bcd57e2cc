"""Text that is not Unicode: which Windows code page it was saved in."""

import re

from workbench.errors import InputError

_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# In Western text, accented letters come one or two at a time, and symbols stand outside words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{4}|[À-ÿ]{3}|(?<![A-Za-z])(?!×)[À-ÿ][¡-ÿ](?![A-Za-z])"
    r"|[A-Za-z][¡-¬¯¶¸-¿†‡ˆ‰˜][A-Za-z]|[ƒ\ufffd]"
)
# The bytes of everyday words in each code page: Cyrillic, kana and kanji, hanzi, and hangul.
_EVERYDAY = {
    "cp1251": rb"(?:[\xc0-\xdf\xa8]*[\xe0-\xff\xb8\xb3\xbf\xba]*\xb9?)",
    "cp932": rb"(?:[\x81-\x83\x88-\x98][\x40-\xfc]|[\x20-\x7e])*",
    "gbk": rb"(?:[\xa1\xa3\xb0-\xd7][\xa1-\xfe]|[\x20-\x7e])*",
    "cp949": rb"(?:[\xb0-\xc8][\xa1-\xfe]|[\x20-\x7e])*",
}
_OTHERS = ["cp1250", "cp1253", "cp1255", "cp1256", "big5"]


def legacy_text(data: bytes, source: str, remedy: str) -> tuple[str, str]:
    """The text and its code page. Where the words fit several, the user is asked."""
    escaped = data.decode("utf-8", errors="surrogateescape")
    western = data.decode("cp1252", errors="replace")
    if len(re.findall("[\x80-\ud7ff]", escaped)) > len(_STRAY_BYTE.findall(escaped)):
        mended = _STRAY_BYTE.sub(_western_letter, escaped)
        if not _NOT_WESTERN.search(re.sub("[\u0100-\ufffc]", "a", mended)):
            return mended, "utf-8 with bytes of cp1252"
    odd = _NOT_WESTERN.search(western)
    if odd is None:
        return western, "cp1252"
    cells = re.split(rb"[\x00-\x1f,;]", data[odd.start() - min(odd.start(), 10**6) :][: 2 * 10**6])
    phrases = [cell for cell in dict.fromkeys(cells) if not cell.isascii()]
    pages = [page for page in _EVERYDAY if all(_fits(phrase, page) for phrase in phrases)]
    if len(pages) != 1:
        pages = _like_a_language(b" ".join(phrases), pages or [*_EVERYDAY, *_OTHERS])
    if len(pages) == 1 and "\ufffd" not in (text := data.decode(pages[0], errors="replace")):
        return text, pages[0]
    line = data.count(b"\n", 0, odd.start()) + 1
    choices = (f"'{phrases[0].decode(page, 'replace'):.20}' in {page}" for page in pages[:4])
    raise InputError(
        f"{source}, line {line}: the text is not UTF-8, and its code page is unclear "
        f"({', or '.join(choices)}); {remedy}"
    )


def _western_letter(escaped: re.Match[str]) -> str:
    return escaped[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _fits(phrase: bytes, page: str) -> bool:
    words = re.findall(rb"[A-Za-z]?[\x80-\xff]+", phrase) if page == "cp1251" else [phrase]
    return all(re.fullmatch(_EVERYDAY[page], word) for word in words)


def _like_a_language(sample: bytes, pages: list[str]) -> list[str]:
    """The one page in which the letters are as frequent as in a language, or else all of them."""
    from charset_normalizer import from_bytes

    matches = sorted(from_bytes(sample, cp_isolation=pages), key=lambda match: -match.coherence)
    first, second = [*(match.coherence for match in matches), 0, 0][:2]
    return [matches[0].encoding] if first > second + 0.3 else pages
