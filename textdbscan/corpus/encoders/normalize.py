"""Differences that a comparison may be told to ignore."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache

_ACCENTS = re.compile("[\u0300-\u036f]")
# Those, and the vowel and chant marks of Hebrew and Arabic. A hamza is a letter, and stays.
_MARKS = re.compile(
    "[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u0610-\u061a\u064b-\u0652"
    "\u0656-\u065f\u0670\u06d6-\u06dc\u06df-\u06e4\u06e7\u06e8\u06ea-\u06ed]"
)
_STROKED = re.compile(r"LATIN (SMALL|CAPITAL) LETTER (?:(.) WITH (?:\w+ )?STROKE|DOTLESS (I))")
_DIGITS = re.compile(r"\d+")


class _Table(dict[int, str]):
    """A table for `str.translate` that learns each character when it first meets it."""

    def __init__(self, replaced: Callable[[str], str]) -> None:
        self.replaced = replaced

    def __missing__(self, code: int) -> str:
        self[code] = self.replaced(chr(code))
        return self[code]


def _unstroked(character: str) -> str:
    if not (name := _STROKED.fullmatch(unicodedata.name(character, ""))):
        return character
    letter = name[2] or name[3]
    return letter.lower() if name[1] == "SMALL" else letter


_PUNCTUATION = _Table(lambda one: "" if unicodedata.category(one)[0] == "P" else one)
_VISIBLE = _Table(lambda one: "" if unicodedata.category(one) == "Cf" else one)
_UNSTROKED = _Table(_unstroked)


def _without_accents(text: str) -> str:
    # Composed again, so that kana and Hangul stay one unit each.
    return unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", text)))


def _without_marks(text: str) -> str:
    bare = _MARKS.sub("", unicodedata.normalize("NFD", text))
    return unicodedata.normalize("NFC", bare.translate(_UNSTROKED))


# In the order in which they apply.
STEPS: dict[str, Callable[[str], str]] = {
    "invisible": lambda text: text.translate(_VISIBLE),
    "unicode": lambda text: unicodedata.normalize("NFKC", text),
    "case": str.casefold,
    "accents": _without_accents,
    "marks": _without_marks,
    "punctuation": lambda text: text.translate(_PUNCTUATION),
    "digits": lambda text: _DIGITS.sub("0", text),
    "space": lambda text: " ".join(text.split()),
    "order": lambda text: " ".join(sorted(text.split())),
}
FOR_RUNS = ("digits", "space", "order")  # the others are for characters
# Numbers and word order often carry the meaning, so they are ignored only on request.
ALL = ("unicode", "case", "accents", "punctuation", "space")


def without(text: str, patterns: Sequence[str]) -> str:
    """The text less what each pattern matches in turn, or as it was if that leaves it blank."""
    rest = text
    for pattern in patterns:
        rest = compiled(pattern).sub("", rest)
    return rest if rest and not rest.isspace() else text


@lru_cache(maxsize=64)
def compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.MULTILINE)


def normalized(text: str, steps: Iterable[str]) -> str:
    """The text after the steps, or as it was if they leave nothing to compare."""
    result = applied(text, steps)
    return result if result.strip() else text


def applied(text: str, steps: Iterable[str]) -> str:
    for step in steps:
        text = STEPS[step](text)
    return text


def joins(character: str, steps: Sequence[str]) -> bool:
    """Whether the steps may combine a character with those before it, or move it among them."""
    if character.isascii() or not {"unicode", "accents", "marks"} & set(steps):
        return False
    if "invisible" in steps and not character.translate(_VISIBLE):
        return True  # without it, its neighbours meet
    forms = (character, character.casefold(), applied(character, ["unicode", "case"]))
    return any(_is_joiner(unicodedata.normalize("NFKD", form)[0]) for form in forms)


def _is_joiner(character: str) -> bool:
    is_jamo = "\u1160" <= character <= "\u11ff"  # Hangul composes by a rule, and not by the table
    return is_jamo or unicodedata.category(character)[0] == "M" or character in _second_parts()


@cache
def _second_parts() -> set[str]:
    """Of the characters that are composed of two. Only the first two planes have any."""
    parts = map(str.split, filter(None, map(unicodedata.decomposition, map(chr, range(0x20000)))))
    return {chr(int(part[1], 16)) for part in parts if len(part) == 2 and part[0][0] != "<"}
