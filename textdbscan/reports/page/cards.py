"""The rows that a page shows, as cards of marked lines, and as many as fit in a mail."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Prefix

from textdbscan.reports import wording
from textdbscan.reports.edits import Piece, folded, marked
from textdbscan.reports.excerpts import excerpt
from textdbscan.reports.origin import Origin
from textdbscan.reports.overview import Overview
from textdbscan.reports.records import labelled, spelled, texts_of, turns_of
from textdbscan.results import Deduplication, Result

# No one group, text or heap of copies may crowd out the others.
_LINES_PER_CARD = 2000
_CHARS_PER_CARD = 150_000
_CHARS_PER_CELL = 20_000
_PLACES_PER_LINE = 100

# A few lines are quicker to read than to unfold.
_CHARS_UNFOLDED = 400
_CHARS_AROUND = 60  # stay in view beside what is left out
_CHARS_BY_CHANCE = 20  # a longer equal stretch shows that two texts are in step

_SIGNS = {"same": "=", "removed": "-", "added": "+", "folded": "~", "around": "."}

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class Line(NamedTuple):
    """A text and its exact copies. page.js reads these fields by position, and those of `Card`."""

    places: list[int | str]  # for each of the first copies, a position in `Deck.names` and a line
    copies: int
    figure: str  # how close it is to the first line of its card
    cells: list[list[str]]  # pieces, each after its sign. "!" tells how much of a cell was cut
    truth: str | None


class Card(NamedTuple):
    label: int
    rows: int
    gap: float  # of the farthest row
    lines: list[Line]
    in_reference: bool  # of its first line


def script_json(value: object) -> str:
    """JSON that can't end its script element or open a comment in it."""
    return _encode(value).replace("<", "\\u003c")


class Deck:
    """Makes cards, and keeps the names of the inputs that they cite."""

    def __init__(self, result: Result, origin: Origin) -> None:
        self.corpus, self.options, self.origin = result.corpus, result.options, origin
        self.names: dict[str, int] = {}
        self._bytes = 0
        self.stretches: Mapping[int, tuple[int, int]] = {}  # by row, where it holds an item
        if (
            isinstance(result, Deduplication)
            and result.start is not None
            and result.end is not None
        ):
            facts = zip(
                result.removed.tolist(), result.start.tolist(), result.end.tolist(), strict=True
            )
            self.stretches = {row: (start, end) for row, start, end in facts if start >= 0}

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
        figure = self._figure(distance, similarity)
        gap = distance if self.options.similarity is None else 1 - similarity
        lines = [self._line([left], "", left), self._line([right], figure, left)]
        return Card(label, 2, round(gap, 4), lines, left >= self.corpus.rows)

    def groups(self, overview: Overview, with_copies: bool) -> Iterator[Card]:
        """Largest first, closest line first. `with_copies` puts a representative's in its line."""
        order = np.lexsort((overview.gaps, overview.labels))
        rows, figures = overview.rows[order], np.c_[overview.distance, overview.similarity][order]
        ends = np.cumsum(overview.sizes - 1).tolist()
        for label in np.argsort(-overview.sizes, kind="stable").tolist():
            size, leader = int(overview.sizes[label]), int(overview.representatives[label])
            start, end = ends[label] - size + 1, ends[label]
            own = [leader]
            copies = {self._kind(leader): (start, own)} if with_copies else {}
            for at, row in enumerate(rows[start:end].tolist(), start):
                copies.setdefault(self._kind(row), (at, []))[1].append(row)
            others = list(copies.values())[with_copies:]
            base = texts_of(self.corpus, leader)
            lines = [self._line(own, "", leader)] + [
                self._line(same, self._figure(*figures[at].tolist()), leader)
                for at, same in _sampled(others, base)
            ]
            yield Card(
                label,
                size,
                round(float(overview.spreads[label]), 4),
                lines,
                leader >= self.corpus.rows,
            )

    def _kind(self, row: int) -> tuple[int, str]:
        """Exact copies share a line, unless their labels differ."""
        return self.corpus.item_of_row[row], repr(self.origin.truth_of(row))

    def _line(self, rows: list[int], figure: str, leader: int) -> Line:
        places: list[int | str] = []
        for row in rows[:_PLACES_PER_LINE]:
            place = self.origin.locate(row)
            name = self.origin.sources[place.input].name
            if name not in self.names:
                self.names[name] = len(self.names)
                self._bytes += _size(script_json(name))
            own = self.origin.id_of(row)
            is_own = own is not None and own != f"{name}:{place.line}"
            places += [self.names[name], f"{place.line} {own}" if is_own else place.line]
        truth = spelled(self.origin.truth_of(rows[0]))
        return Line(places, len(rows), figure, self._cells(rows[0], leader), truth)

    def _cells(self, row: int, leader: int) -> list[list[str]]:
        if stretch := self.stretches.get(row):
            cells = self.corpus.columns[0]
            return [_signed(folded(excerpt(cells[leader], cells[row], *stretch, self.options)))]
        base, texts = (
            labelled(texts_of(self.corpus, one), turns_of(self.corpus, one))
            for one in (leader, row)
        )
        if self.options.inside and row >= self.corpus.rows:  # an item is read in full
            return [[f"={text}"[:_CHARS_PER_CELL] for text in texts]]
        return list(map(self._cell, base, texts))

    def _cell(self, base: str | None, text: str | None) -> list[str]:
        base, text, signed = base or "", text or "", []
        if len(text) <= _CHARS_UNFOLDED:
            return _signed(marked(base[:_CHARS_PER_CELL], text, self.options))
        common = 0 if text == base else Prefix.similarity(base, text)
        if len(text) > _CHARS_PER_CELL and common > _CHARS_UNFOLDED:  # the room is for the edits
            start = common - _CHARS_AROUND
            signed = [f"={text[:_CHARS_AROUND]}", f"!{start - _CHARS_AROUND}"]
            base, text = base[start:], text[start:]
        pieces = marked(base[:_CHARS_PER_CELL], text[:_CHARS_PER_CELL], self.options)
        if len(text) <= _CHARS_PER_CELL:
            return signed + _signed(folded(pieces))
        # The two are cut at different places, which would look like an edit.
        in_step = [kind == "same" and len(part) > _CHARS_BY_CHANCE for kind, part in pieces]
        pieces = pieces[: len(pieces) - [*reversed(in_step), True].index(True)] or pieces
        shown = sum(len(part) for kind, part in pieces if kind != "removed")
        return [*signed, *_signed(folded(pieces)), f"!{len(text) - shown}"]

    def _figure(self, distance: float, similarity: float) -> str:
        by_distance = self.options.similarity is None
        return wording.figure(distance, None if by_distance else similarity)


def _signed(pieces: Iterable[Piece]) -> list[str]:
    return [_SIGNS[kind] + part for kind, part in pieces]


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
