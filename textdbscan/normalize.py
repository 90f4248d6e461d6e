"""Differences that a comparison may be told to ignore."""

import re
import unicodedata
from collections.abc import Callable, Iterable

_ACCENTS = re.compile("[\u0300-\u036f]")
_DIGITS = re.compile(r"\d+")


class _WithoutPunctuation(dict[int, int | None]):
    """A table for `str.translate` that learns each character when it first meets it."""

    def __missing__(self, code: int) -> int | None:
        self[code] = None if unicodedata.category(chr(code)).startswith("P") else code
        return self[code]


_PUNCTUATION = _WithoutPunctuation()


def _without_accents(text: str) -> str:
    # Composed again, so that kana and Hangul stay one unit each.
    return unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", text)))


# In the order in which they apply.
STEPS: dict[str, Callable[[str], str]] = {
    "unicode": lambda text: unicodedata.normalize("NFKC", text),
    "case": str.casefold,
    "accents": _without_accents,
    "punctuation": lambda text: text.translate(_PUNCTUATION),
    "digits": lambda text: _DIGITS.sub("0", text),
    "space": lambda text: " ".join(text.split()),
    "order": lambda text: " ".join(sorted(text.split())),
}
# Numbers and word order often carry the meaning, so they are ignored only on request.
ALL = ("unicode", "case", "accents", "punctuation", "space")


def normalized(text: str, steps: Iterable[str]) -> str:
    """The text after the steps, or as it was if they leave nothing to compare."""
    result = applied(text, steps)
    return result if result.strip() else text


def applied(text: str, steps: Iterable[str]) -> str:
    for step in steps:
        text = STEPS[step](text)
    return text
