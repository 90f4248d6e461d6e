"""The interface behind which every format is read."""

import shlex
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from textdbscan.corpus.conversations import Joined, is_conversation, spoken
from textdbscan.corpus.values import NESTED, Number, as_cell, as_native, fields, lookup, text_length
from textdbscan.errors import InputError

Cell = str | list[int | float] | NDArray[Any] | None  # numbers are tokens, or a vector
Record = dict[str, Any]

# The name that bare texts take when they become a column.
TEXT = "text"

# Columns and headers are judged by this many rows, or by as many as fill a few batches.
SAMPLE_ROWS = 1000
_SAMPLE_BATCHES = 16

# A batch ends at either size: larger ones take more memory and save no time.
BATCH_ROWS = 4096
BATCH_SIZE = 1 << 18


class Batch(NamedTuple):
    """Some rows of an input."""

    lines: Sequence[int]  # where each row starts, from 1
    rows: Any  # in a form of the reader's own
    raw: Sequence[str] = ()  # each row as a text file spells it, with the empty lines after it


class Reader(ABC):
    """One input. Each call of `batches` reads it anew."""

    name: str  # in messages
    format: str  # a key of FORMATS
    columns: Sequence[str] = ()  # none if the rows are bare texts
    implied: Collection[str] = ()  # those of `columns` that the rows themselves don't hold
    has_header = True  # if not, the columns are named by their numbers
    bad_lines: Collection[int] = ()  # those met so far that can't be parsed, and pass for blank
    open_ended = False  # whether later rows may bring more columns
    usual_columns: Sequence[str] = ()  # the texts of a data set that is known by name
    roles: Collection[str] = ()  # whose turns of a conversation count, if not all but the system's
    split: str | None = None
    schema: Any = None  # Arrow's, if the rows of a batch are an Arrow table

    @abstractmethod
    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        """All rows. A reader may leave out what `columns` doesn't need."""

    @abstractmethod
    def records(self, batch: Batch) -> list[Record]:
        """Every value of every row."""

    def cells(self, batch: Batch, columns: Sequence[str]) -> list[list[Cell]]:
        """The text of each of these columns."""
        records = self.records(batch)
        return [
            self.as_cells([lookup(record, column) for record in records], column, batch)
            for column in columns
        ]

    def as_cells(self, values: list[Any], column: str, batch: Batch) -> list[Cell]:
        cells = values.copy()
        for place, value in enumerate(values):
            if type(value) is not str:
                try:
                    cells[place] = self._cell(value, column)
                except ValueError as error:
                    raise InputError(
                        f"{self.name}:{batch.lines[place]}: {column!r} {error}."
                    ) from None
        return cells

    def _cell(self, value: Any, column: str) -> Cell:
        if not isinstance(value, NESTED):
            return as_cell(value)
        if isinstance(value, list) and set(map(type, value)) == {Number} and "." in "".join(value):
            return np.fromiter(map(float, value), np.float64, len(value))  # a quarter of the memory
        if is_conversation(value):
            return spoken(value, self.roles)
        parts = [] if isinstance(value, dict) else [part for part in value if part is not None]
        if isinstance(value, dict) or any(isinstance(part, NESTED) for part in parts):
            raise ValueError(f"holds a nested value, not a text. {_way_in(column, value)}")
        if parts and all(type(part) in (int, float, Number) for part in parts):
            return list(as_native(list(value)))
        return Joined("\n".join(as_cell(part) or "" for part in parts))

    @cached_property
    def is_empty(self) -> bool:
        return not any(batch.lines for batch in self.batches(self.columns[:1]))

    def sample(self) -> list[Record]:
        batches = islice(self.batches(), _SAMPLE_BATCHES)
        return list(islice(chain.from_iterable(map(self.records, batches)), SAMPLE_ROWS))


def _way_in(column: str, value: Any) -> str:
    """Advice that leaves out none of the text: rows may differ in any part of it."""
    paths = [
        path for path in _leaves(column, [value]) if text_length(lookup({column: value}, path))
    ]
    if not paths:
        return "It has none: name another column"
    return f"Reach inside it, as in {' '.join(f'--column {shlex.quote(path)}' for path in paths)}"


def _leaves(column: str, values: list[Any]) -> Iterator[str]:
    for path in fields(column, values):
        reached = (lookup({column: value}, path) for value in values)
        lists = (one for one in reached if isinstance(one, list) and not is_conversation(one))
        inner = [element for one in lists for element in one if isinstance(element, NESTED)]
        yield from _leaves(f"{path}.*", inner) if inner else [path]


def batched(rows: Iterable[tuple[int, Any, str]]) -> Iterator[Batch]:
    """Gather rows given as (line, row, raw). A row of None is an empty line."""
    held: list[tuple[int, Any, list[str]]] = []
    size = 0

    def batch() -> Batch:
        lines, values, pieces = zip(*held, strict=True)
        return Batch(lines, values, list(map("".join, pieces)))

    for line, row, raw in rows:
        if row is not None:
            if size >= BATCH_SIZE or len(held) == BATCH_ROWS:
                yield batch()
                held, size = [], 0
            held.append((line, row, [raw]))
        elif held and size < 2 * BATCH_SIZE + len(held[-1][2][0]):  # an endless gap is cut short
            held[-1][2].append(raw)
        size += len(raw)
    if held:
        yield batch()


def unique(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, each with as many `_` as tell it from those taken and those before it."""
    seen, result = set(taken), []
    for name in names:
        while name in seen:
            name += "_"
        seen.add(name)
        result.append(name)
    return result
