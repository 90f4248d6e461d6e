"""Rows become items: exact copies are one item, and blank rows are none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from textdbscan.core.arrays import Floats, Items, Longs
from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.encoding import Numbers, Objects
from textdbscan.job import Job
from textdbscan.options import Options
from textdbscan.rows import Columns, as_batches, as_columns, reference_column
from textdbscan.space import Space
from textdbscan.store import store

# The reference's included. Items are numbered in 32 bits.
MOST_ROWS = 2_000_000_000


@dataclass(frozen=True)
class Corpus:
    """Items are numbered in the order of their first rows.

    A reference's rows follow the others, and are copies only of each other.
    """

    columns: Sequence[Sequence[Any]]  # the compared cells, as they came
    rows: int  # the reference's aside
    reference_rows: int | None
    item_of_row: Items  # -1 for a blank row
    first_row: Longs  # of each item
    space: Space
    options: Options

    @classmethod
    def read(cls, job: Job, texts: Any, column: Any, against: Any = None) -> Self:
        """From the arguments of a public function: in memory, or in the job's work folder."""
        theirs = None if against is None else reference_column(against, column)
        if job.folder is None:
            reference = None if against is None else as_columns(against, theirs, "against")
            return cls.build(as_columns(texts, column), job.options, reference)
        batches = () if against is None else as_batches(against, theirs, "against")
        columns, encoded, rows = store(job.folder, job.options, as_batches(texts, column), batches)
        return cls._collapsed(columns, encoded, rows, against is not None, job.options)

    @classmethod
    def build(
        cls,
        columns: Columns,
        options: Options,
        reference: Columns | None = None,
        numbers: Numbers | None = None,
    ) -> Self:
        """`numbers` are what error messages call the rows, if not 0, 1, ..."""
        rows = len(columns[0])
        if reference is not None:
            columns = [ours + theirs for ours, theirs in zip(columns, reference, strict=True)]
        numbers = range(len(columns[0])) if numbers is None else numbers
        encoded = [options.encoder().encode(column, numbers) for column in columns]
        corpus = cls._collapsed(columns, encoded, rows, reference is not None, options)
        if 2 * len(corpus.first_row) < len(numbers):  # a result shouldn't keep the copies alive
            return replace(corpus, space=corpus.space.compact())
        return corpus

    @classmethod
    def _collapsed(
        cls,
        columns: Sequence[Sequence[Any]],
        encoded: Sequence[Texts | Objects],
        rows: int,
        has_reference: bool,
        options: Options,
    ) -> Self:
        if len(columns[0]) > MOST_ROWS:
            raise ValueError(
                f"there are {len(columns[0]):,} rows, and {MOST_ROWS:,} is the limit: split them"
            )
        every = np.arange(len(columns[0]), dtype=np.int32)
        reference_rows = len(every) - rows if has_reference else None
        firsts = [_first_copies(column, rows) for column in encoded]
        first = reduce(_equal_in_both, firsts)
        filled = np.any([column.lengths > 0 for column in encoded], axis=0)
        is_first = (first == every) & filled
        item_of_row = np.where(filled, np.cumsum(is_first, dtype=np.int32)[first] - 1, -1)
        first_row = np.flatnonzero(is_first)
        items = [options.metric.prepared(column.take(first_row)) for column in encoded]
        # The column with the most distinct text rules out the most pairs.
        amounts = [c.lengths.sum(where=f == every) for c, f in zip(encoded, firsts, strict=True)]
        space = Space(items, options.metric, options.threshold, int(np.argmax(amounts)))
        return cls(columns, rows, reference_rows, item_of_row, first_row, space, options.local())

    @property
    def items(self) -> Items:
        """The reference's aside."""
        return np.arange(np.searchsorted(self.first_row, self.rows), dtype=np.int32)

    @property
    def reference_items(self) -> Items:
        return np.arange(len(self.items), len(self.first_row), dtype=np.int32)

    def under(self, options: Options) -> Self:
        """The same items, with options that differ in the threshold or the algorithm."""
        space = replace(self.space, threshold=options.threshold)
        return replace(self, space=space, options=options.local())

    def totals(self, weights: Longs) -> Longs:
        """The sum of the weights of each item's rows."""
        totals = np.zeros(len(self.first_row) + 1, np.int64)
        np.add.at(totals, self.item_of_row, weights)
        return totals[:-1]

    def by_row(self, values: Any, blank: object) -> Any:
        """Gives each row, the reference's aside, the value of its item."""
        return np.append(values, np.array(blank, values.dtype))[self.item_of_row[: self.rows]]

    def measure(
        self, left: ArrayLike, right: ArrayLike, matching: bool = False
    ) -> tuple[Floats, Floats]:
        """The distance and similarity of pairs of rows, none of them blank.

        It is quicker if they are known to be `matching`.
        """
        space = self.space
        if not matching:
            space = replace(space, threshold=space.threshold.loosest())
        ours, theirs = (self.item_of_row[np.asarray(rows, np.int64)] for rows in (left, right))
        distance = np.zeros(len(ours))  # the figures of exact copies
        similarity = np.full(len(ours), 1 if space.metric.has_similarity else np.nan, np.float64)

        def measure(oracle: Oracle, pairs: Longs) -> None:
            distance[pairs], similarity[pairs] = oracle.measure(ours[pairs], theirs[pairs])

        with Job(replace(self.options, progress=False)) as job:
            pairs = np.flatnonzero(ours != theirs)
            job.with_oracles(space, measure, np.array_split(pairs, job.threads))
        return distance, similarity


def _first_copies(column: Texts | Objects, split: int) -> Items:
    if split == len(column):
        return column.first_copies()
    ours, theirs = np.split(np.arange(len(column)), [split])
    return np.append(column.take(ours).first_copies(), column.take(theirs).first_copies() + split)


def _equal_in_both(one: Items, other: Items) -> Items:
    keys = one.astype(np.int64) << 32 | other
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return first[inverse].astype(np.int32)
