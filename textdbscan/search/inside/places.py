"""From a stretch of the units that were compared, back to its place in the row as it came."""

import re
from collections.abc import Callable, Sequence
from itertools import takewhile

import numpy as np

from textdbscan.core.arrays import Longs
from textdbscan.core.watch import Watch
from textdbscan.corpus.encoders.normalize import applied, compiled

_WORD = r"\S+"
# Normalising never joins an ideograph to what is before it, so it may start a piece.
_PIECE = r"\S[^\s\u4e00-\u9fff]*"
_RUN = 64  # pieces that are measured at once, and one by one only where a stretch starts or ends


def places_of_words(text: str, steps: Sequence[str], stretches: Longs, watch: Watch) -> Longs:
    """`stretches` has lines of a start and an end."""
    return _places(text, _WORD, steps, len, stretches, watch)


def places_of_characters(
    text: str, steps: Sequence[str], units: str, stretches: Longs, watch: Watch
) -> Longs:
    """`units` is the text after the steps. The stretches are widened to whole words."""
    if units == text:
        return stretches
    # White space may have changed in ways that no one word tells, so it is not counted.
    counts, count, before = {}, 0, 0
    for place in np.unique(stretches).tolist():
        counts[place] = count = count + _characters(units[before:place].split())
        before = place
    widened = [
        (counts[start] - units[start].isspace(), counts[end] + units[end - 1].isspace())
        for start, end in stretches.tolist()
    ]
    return _places(text, _PIECE, steps, _characters, np.array(widened), watch)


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


def _places(
    text: str,
    piece: str,
    steps: Sequence[str],
    count: Callable[[list[str]], int],
    stretches: Longs,
    watch: Watch,
) -> Longs:
    """From the start of the piece with each first unit to the end of that with the last.

    `count` gives the units of some words. Beyond the first and the last are the text's own ends.
    """
    pieces, runs = re.compile(piece), re.compile(rf"(?:{piece}\s*){{1,{_RUN}}}")
    if not any(applied(run[0], steps).strip() for run in runs.finditer(text)):
        steps = ()  # they would leave nothing, so the text was compared as it came
    lines = stretches.tolist()
    units = {unit for start, end in lines for unit in (start, end - 1)}
    spans = {unit: (0, 0) if unit < 0 else (len(text), len(text)) for unit in units}
    waiting, passed = sorted((unit for unit in units if unit >= 0), reverse=True), 0
    for run in takewhile(lambda _: waiting, runs.finditer(text)):
        watch.check()
        if (after := passed + count(applied(run[0], steps).split())) > waiting[-1]:
            for match in pieces.finditer(text, *run.span()):
                passed += count(applied(match[0], steps).split())
                while waiting and waiting[-1] < passed:
                    spans[waiting.pop()] = match.span()
                if not waiting or waiting[-1] >= after:
                    break
        passed = after
    return np.array([(spans[start][0], spans[end - 1][1]) for start, end in lines])


def _characters(words: list[str]) -> int:
    return sum(map(len, words))
