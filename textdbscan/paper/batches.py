"""A stream's rows, read and encoded a batch at a time for each pass."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from textdbscan.core.arrays import Items, Longs
from textdbscan.corpus.comparison import Comparison
from textdbscan.corpus.intake import Cells
from textdbscan.corpus.items import Corpus
from textdbscan.corpus.tables import as_list, describe, is_table
from textdbscan.paper.space import MetricSpace
from textdbscan.runtime.runner import Runner

Rows = Iterable[Any] | Callable[[], Iterable[Any]]

# Rows read at a time. Held rows are encoded anew with each batch, so it grows to their number.
BATCH = 4096
READ_AGAIN = (
    "a stream is read three times, so give something that can be iterated again, or a function "
    "that returns a fresh iterator"
)


class Row(NamedTuple):
    number: int
    value: Any


@dataclass(frozen=True)
class Batch:
    """Rows just read, in one space with the held rows. Those are its first items, in order."""

    space: MetricSpace
    fresh: Items  # the items that are not held
    item_of_row: Items  # for the rows just read, -1 for a blank one
    weights: Longs  # of each item, among the rows just read
    row: Callable[[int], Row]  # the first of an item


@dataclass
class Stream:
    source: Rows
    comparison: Comparison
    rho: float
    runner: Runner
    weights: Longs | None = None
    width: int = 1  # with several columns, a row is a tuple of cells
    rows: int | None = None  # known after the first pass
    blank: int = 0
    cells: Cells | None = None  # for rows that come straight from the caller

    @property
    def radius(self) -> float:
        return self.comparison.net_radius(self.rho)

    def encode(self, rows: list[Row]) -> MetricSpace:
        """A space whose items are these rows."""
        return MetricSpace(self._corpus(rows, [], 0).space, self.runner)

    def scan(self, held: Callable[[], list[Row]]) -> Iterator[Batch]:
        """One pass. Each batch comes with the rows that are held at the time."""
        values, start, blank = self._open(), 0, 0
        while read := list(islice(values, max(BATCH, len(kept := held())))):
            batch = self._batch(kept, self.cells(read) if self.cells else read, start)
            start += len(read)
            blank += int(np.count_nonzero(batch.item_of_row < 0))
            yield batch
        if self.rows not in (None, start):
            raise ValueError(f"source gave {self.rows:,} rows, and then {start:,}: {READ_AGAIN}")
        self.rows, self.blank = start, blank

    def _open(self) -> Iterator[Any]:
        rows = self.source if isinstance(self.source, Iterable) else self.source()
        if isinstance(rows, str | bytes) or is_table(rows):
            rows = as_list(rows, "source")  # which says what is wrong with each of these
        if not isinstance(rows, Iterable):
            raise TypeError(f"source must return an iterator of rows; got {describe(rows)}")
        return (cell.as_py() for cell in rows) if hasattr(rows, "to_pylist") else iter(rows)

    def _corpus(self, held: list[Row], read: list[Any], start: int) -> Corpus:
        numbers = [*(row.number for row in held), *range(start, start + len(read))]
        rows = [row.value for row in held] + read
        columns = (
            [[row[i] for row in rows] for i in range(self.width)] if self.width > 1 else [rows]
        )
        return Corpus.build(self.runner, columns, self.comparison, numbers=numbers)

    def _batch(self, held: list[Row], read: list[Any], start: int) -> Batch:
        corpus = self._corpus(held, read, start)
        if self.cells and self.rows is None and not start:
            corpus.space.check_function(self.runner)
        weights = np.zeros(corpus.rows, np.int64)
        weights[len(held) :] = 1 if self.weights is None else self.weights[start:][: len(read)]

        def row(item: int) -> Row:
            place = int(corpus.first_row[item]) - len(held)
            return Row(start + place, read[place])

        fresh, item_of_row = corpus.items[len(held) :], corpus.item_of_row[len(held) :]
        if not np.array_equal(corpus.item_of_row[: len(held)], np.arange(len(held))):
            raise ValueError("source changed a row after giving it: yield a new object for each")
        return Batch(
            MetricSpace(corpus.space, self.runner), fresh, item_of_row, corpus.totals(weights), row
        )
