"""From a stretch of the units that were compared, back to its place in the row as it came."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import islice

import numpy as np

from textdbscan.core.arrays import Longs
from textdbscan.corpus.encoders.normalize import applied, compiled

_WORD = re.compile(r"\S+")
# Normalising never joins an ideograph to what is before it, so it may start a piece.
_PIECE = re.compile(r"\S[^\s\u4e00-\u9fff]*")


def places_of_words(text: str, steps: Sequence[str], stretches: Longs) -> Longs:
    """`stretches` has lines of a start and an end."""
    size = _size_of(text, _WORD, tuple(steps), len) if steps else None
    return _places(text, _WORD, stretches, size)


def places_of_characters(text: str, steps: Sequence[str], units: str, stretches: Longs) -> Longs:
    """`units` is the text after the steps. The stretches are widened to whole words."""
    if units == text:
        return stretches
    # White space may have changed in ways that no one word tells, so it is not counted.
    counts, count, before = {}, 0, 0
    for place in np.unique(stretches).tolist():
        counts[place] = count = count + sum(map(len, units[before:place].split()))
        before = place
    widened = [
        (counts[start] - units[start].isspace(), counts[end] + units[end - 1].isspace())
        for start, end in stretches.tolist()
    ]
    size = _size_of(text, _PIECE, tuple(steps), lambda words: sum(map(len, words)))
    return _places(text, _PIECE, np.array(widened), size or len)


def places_before(text: str, ignored: Sequence[str], stretches: Longs) -> Longs:
    """From places in the text less what the patterns match in turn, to those in the text."""
    if not ignored:
        return stretches
    pattern = compiled(ignored[0])
    stretches = places_before(pattern.sub("", text), ignored[1:], stretches)
    starts, ends = np.array([(0, 0), *(match.span() for match in pattern.finditer(text))]).T
    gone = np.cumsum(ends - starts)  # by the end of each match
    shifts: Longs = gone[np.searchsorted(ends - gone, stretches - (0, 1), "right") - 1]
    return stretches + shifts


def _size_of(
    text: str, piece: re.Pattern[str], steps: tuple[str, ...], count: Callable[[list[str]], int]
) -> Callable[[str], int] | None:
    """How many units a piece gives. None if the text gives none, and was compared as it came."""

    def size(word: str) -> int:
        return count(_normalized(word, steps))

    return size if any(size(match[0]) for match in piece.finditer(text)) else None


@lru_cache(maxsize=1 << 14)
def _normalized(word: str, steps: tuple[str, ...]) -> list[str]:
    return applied(word, steps).split()


def _places(
    text: str, piece: re.Pattern[str], stretches: Longs, size: Callable[[str], int] | None
) -> Longs:
    """From the start of the piece with each first unit to the end of that with the last.

    Without a `size`, each piece is one unit. Beyond the first and the last are the text's own ends.
    """
    spans, matches, count, span = {}, piece.finditer(text), 0, (0, 0)
    lines = stretches.tolist()
    for unit in sorted({unit for start, end in lines for unit in (start, end - 1)}):
        while count <= unit and span[0] < len(text):
            skipped = 0 if size else unit - count
            match = next(islice(matches, skipped, None), None)
            span = match.span() if match else (len(text), len(text))
            count += size(match[0]) if match and size else skipped + 1
        spans[unit] = span
    return np.array([(spans[start][0], spans[end - 1][1]) for start, end in lines])
