"""Documents become passages, which are rows to the search; and cuts go back to the documents."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np

from textdbscan.core.arrays import Items, Longs
from textdbscan.corpus.comparison import Comparison
from textdbscan.corpus.conversations import Joined, is_conversation
from textdbscan.corpus.lines import find_passages
from textdbscan.corpus.tables import Columns, describe, is_blank

KINDS = ("line", "paragraph")
ROW, START, END, TEXT_START, TEXT_END = range(5)  # the columns of `places`, as in lines.pyx

Spans = Sequence[Sequence[int]]  # the start and end of each cut in one text, in order


class Passages:
    """Those of one side's documents, which it is given a batch at a time.

    It keeps the documents if it `holds` them, which costs nothing where the caller does too.
    """

    def __init__(self, comparison: Comparison, holds: bool) -> None:
        self._how = (
            comparison.passages == "paragraph",
            min(comparison.least_length(), 2**31 - 1),
            comparison.unit == "word",
        )
        self.documents: list[Any] | None = [] if holds else None
        self.rows = self.characters = 0
        self._places, self._counts = [np.zeros((0, 5), np.int32)], [np.zeros(0, np.int32)]

    def split(self, columns: Columns, by: Columns) -> tuple[Columns, Columns]:
        """The passages' texts, and the keys of their documents."""
        if len(columns) > 1:
            raise ValueError(
                "passages are cut out of one column, and several are compared: name one"
            )
        documents = list(map(self._checked, columns[0], range(self.rows, 2**62)))
        texts, places, counts = find_passages(documents, *self._how)
        rows = places[:, ROW].tolist() if by else []
        places[:, ROW] += self.rows
        self._places.append(places)
        self._counts.append(counts)
        self.rows += len(documents)
        self.characters += sum(map(len, documents))
        if self.documents is not None:
            self.documents += columns[0]
        return [texts], [[cells[row] for row in rows] for cells in by]

    @staticmethod
    def _checked(cell: Any, row: int) -> str:
        if type(cell) is str:
            return cell
        if isinstance(cell, Joined) or not (isinstance(cell, str) or is_blank(cell)):
            what = (
                "a conversation"
                if is_conversation(cell) or hasattr(cell, "turns")
                else describe(cell)
            )
            what = "a list" if type(cell) is Joined else what
            raise TypeError(
                f"row {row} is {what}, but passages are cut out of plain strings: name one with a "
                "path, such as messages.0.content"
            )
        return str(cell) if isinstance(cell, str) else ""

    @cached_property
    def places(self) -> Items:
        """Once all documents have been split."""
        places, self._places = np.concatenate(self._places), []
        return places

    @cached_property
    def counts(self) -> Items:
        """Of each document's passages, the short ones too."""
        return np.concatenate(self._counts)


@dataclass(frozen=True)
class PassageTexts(Sequence[Any]):
    """The passages and then a reference's rows, as one column that holds no copy of the text."""

    passages: Passages
    reference: list[Any]

    def __len__(self) -> int:
        return len(self.passages.places) + len(self.reference)

    def __getitem__(self, number: Any) -> Any:
        places, documents = self.passages.places, self.passages.documents
        if number >= len(places) or documents is None:
            return self.reference[number - len(places)]
        row, _, _, start, end = places[number].tolist()
        return documents[row][start:end]


def spans_by_row(rows: Longs, starts: Longs, ends: Longs) -> dict[int, Spans]:
    """Of cuts that are in order."""
    spans, edges = (
        np.c_[starts, ends].tolist(),
        np.flatnonzero(np.diff(rows, prepend=-1, append=-1)),
    )
    return {int(rows[low]): spans[low:high] for low, high in pairwise(edges.tolist())}


def without_spans(text: str, spans: Iterable[Sequence[int]]) -> str:
    edges = [0, *chain.from_iterable(spans), len(text)]
    return "".join(text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
