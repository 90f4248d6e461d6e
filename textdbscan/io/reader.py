"""The interface behind which every format is read."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

from textdbscan.errors import InputError
from textdbscan.io.values import NESTED, as_cell, inside, lookup

Cell = str | None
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
    open_ended = False  # whether later rows may bring more columns
    usual_columns: Sequence[str] = ()  # the texts of a data set that is known by name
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
        for line, value in zip(batch.lines, values, strict=True):
            if isinstance(value, NESTED):
                raise InputError(
                    f"{self.name}:{line}: {column!r} holds a nested value, not a text. "
                    f"Reach inside it, as in --column {inside(column, value)}."
                )
        return [value if type(value) is str else as_cell(value) for value in values]

    @cached_property
    def is_empty(self) -> bool:
        return not any(batch.lines for batch in self.batches(self.columns[:1]))

    def sample(self) -> list[Record]:
        batches = islice(self.batches(), _SAMPLE_BATCHES)
        return list(islice(chain.from_iterable(map(self.records, batches)), SAMPLE_ROWS))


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
