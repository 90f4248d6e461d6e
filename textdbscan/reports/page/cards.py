"""The rows that a page shows, as cards of marked lines, and as many as fit in a mail."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from textdbscan.corpus import Corpus
from textdbscan.reports import wording
from textdbscan.reports.edits import folded, marked
from textdbscan.reports.model import texts_of
from textdbscan.reports.origin import Origin
from textdbscan.reports.overview import Overview

# No one group, text or heap of copies may crowd out the others.
_LINES_PER_CARD = 2000
_CHARS_PER_CARD = 150_000
_CHARS_PER_CELL = 20_000
_PLACES_PER_LINE = 100

# A few lines are quicker to read than to unfold.
_CHARS_UNFOLDED = 400

_SIGNS = {"same": "=", "removed": "-", "added": "+", "folded": "~"}

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class Line(NamedTuple):
    """A text and its exact copies. page.js reads these fields by position, and those of `Card`."""

    places: list[int]  # a position in `Deck.names` and a line, for each of the first copies
    copies: int
    figure: str  # how close it is to the first line of its card
    cells: list[list[str]]  # pieces, each after its sign. "!" tells how much of a cell was cut


class Card(NamedTuple):
    label: int
    rows: int
    gap: float  # of the farthest row
    lines: list[Line]


def script_json(value: object) -> str:
    """JSON that can't end its script element or open a comment in it."""
    return _encode(value).replace("<", "\\u003c")


class Deck:
    """Makes cards, and keeps the names of the inputs that they cite."""

    def __init__(self, corpus: Corpus, origin: Origin) -> None:
        self.corpus, self.origin = corpus, origin
        self.names: dict[str, int] = {}
        self._bytes = 0

    def packed(self, cards: Iterable[Card], until: int) -> list[str]:
        """Cards as JSON, while all that was packed so far stays within `until` bytes."""
        packed = []
        for card in cards:
            text = script_json(card)
            size = _size(text)
            if self._bytes + size > until:
                break
            self._bytes += size
            packed.append(text)
        return packed

    def pair(self, label: int, left: int, right: int, distance: float, similarity: float) -> Card:
        base = texts_of(self.corpus, left)
        figure = self._figure(distance, similarity)
        gap = distance if self.corpus.options.similarity is None else 1 - similarity
        lines = [self._line([left], "", base), self._line([right], figure, base)]
        return Card(label, 2, round(gap, 4), lines)

    def groups(self, overview: Overview, with_copies: bool) -> Iterator[Card]:
        """Largest first, closest line first. `with_copies` puts a representative's in its line."""
        items = self.corpus.item_of_row
        order = np.lexsort((overview.gaps, overview.labels))
        rows, figures = overview.rows[order], np.c_[overview.distance, overview.similarity][order]
        ends = np.cumsum(overview.sizes - 1).tolist()
        for label in np.argsort(-overview.sizes, kind="stable").tolist():
            size, leader = int(overview.sizes[label]), int(overview.representatives[label])
            start, end = ends[label] - size + 1, ends[label]
            own = [leader]
            copies = {items[leader]: (start, own)} if with_copies else {}
            for at, row in enumerate(rows[start:end].tolist(), start):
                copies.setdefault(items[row], (at, []))[1].append(row)
            others = list(copies.values())[with_copies:]
            base = texts_of(self.corpus, leader)
            lines = [self._line(own, "", base)] + [
                self._line(same, self._figure(*figures[at].tolist()), base)
                for at, same in _sampled(others, base)
            ]
            yield Card(label, size, round(float(overview.spreads[label]), 4), lines)

    def _line(self, rows: list[int], figure: str, base: list[str | None]) -> Line:
        places = []
        for row in rows[:_PLACES_PER_LINE]:
            place = self.origin.locate(row)
            name = self.origin.sources[place.input].name
            if name not in self.names:
                self.names[name] = len(self.names)
                self._bytes += _size(script_json(name))
            places += [self.names[name], place.line]
        texts = texts_of(self.corpus, rows[0])
        return Line(places, len(rows), figure, list(map(self._cell, base, texts)))

    def _cell(self, base: str | None, text: str | None) -> list[str]:
        base, text = base or "", text or ""
        pieces = marked(base[:_CHARS_PER_CELL], text[:_CHARS_PER_CELL], self.corpus.options)
        pieces = folded(pieces) if len(text) > _CHARS_UNFOLDED else pieces
        cut = [f"!{len(text) - _CHARS_PER_CELL}"] if len(text) > _CHARS_PER_CELL else []
        return [_SIGNS[kind] + part for kind, part in pieces] + cut

    def _figure(self, distance: float, similarity: float) -> str:
        by_distance = self.corpus.options.similarity is None
        return wording.figure(distance, None if by_distance else similarity)


def _sampled(
    lines: list[tuple[int, list[int]]], base: Sequence[str | None]
) -> list[tuple[int, list[int]]]:
    """As many as a card holds, at even steps from the closest to the farthest."""
    length = sum(min(len(text or ""), _CHARS_PER_CELL) for text in base)
    room = min(max(_CHARS_PER_CARD // (length + 1), 2), _LINES_PER_CARD)
    if len(lines) <= room:
        return lines
    return [lines[step * (len(lines) - 1) // (room - 1)] for step in range(room)]


def _size(text: str) -> int:
    """In the file, with a comma."""
    return len(text.encode("utf-8", "backslashreplace")) + 1
