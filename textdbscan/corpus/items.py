"""Rows become items: exact copies are one item, and blank rows are none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import reduce
from operator import add, iadd
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from textdbscan.core.arrays import Floats, Items, Longs
from textdbscan.core.columns import joined
from textdbscan.core.objects import Objects
from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.corpus.comparison import Comparison
from textdbscan.corpus.conversations import Turns
from textdbscan.corpus.encoders.base import Numbers
from textdbscan.corpus.intake import Intake, Keys, Unwrapper
from textdbscan.corpus.on_disk import store
from textdbscan.corpus.passages import Passages, PassageTexts
from textdbscan.corpus.sides import Side
from textdbscan.corpus.tables import BATCH_ROWS, Batches, Columns, equally_wide
from textdbscan.errors import warn
from textdbscan.metrics.space import Space
from textdbscan.runtime.runner import Runner

# The reference's included. Items are numbered in 32 bits.
MOST_ROWS = 2_000_000_000
TOO_SHORT = -2  # in place of an item


@dataclass(frozen=True)
class Rows:
    """What a result needs to show its rows. A reference's follow the others."""

    columns: Sequence[Sequence[Any]]  # the compared cells, as they came
    rows: int  # the reference's aside
    reference_rows: int | None
    item_of_row: Items  # -1 for a blank row
    turns: Sequence[Turns] = field(default=(), kw_only=True)  # by column
    passages: Passages | None = field(default=None, kw_only=True)  # if the rows are those

    @property
    def blank(self) -> int:
        return int(np.count_nonzero(self.item_of_row[: self.rows] == -1))

    @property
    def distinct(self) -> int:
        """Where copies can't be told, they count too."""
        return self.rows - self.blank

    @property
    def too_short(self) -> Longs:
        """The rows of the reference that were not looked for."""
        return np.flatnonzero(self.item_of_row[self.rows :] == TOO_SHORT)

    @property
    def blank_in_reference(self) -> Longs:
        return np.flatnonzero(self.item_of_row[self.rows :] == -1)

    def bare(self) -> "Rows":
        """Without what only a search needs."""
        return Rows(**{own.name: getattr(self, own.name) for own in fields(Rows)})

    def check_reference(self) -> None:
        """What is not compared can't be found, and a run that finds nothing seems to be proof."""
        if (rows := self.reference_rows) is None:
            return
        if (blank := len(self.blank_in_reference)) == rows:
            warn("the reference has no text to compare, so no row can match it")
        elif 2 * blank > rows:
            warn(f"{blank:,} of the reference's {rows:,} rows are blank: check its column")


@dataclass(frozen=True)
class Corpus(Rows):
    """Items are numbered in the order of their first rows.

    A reference's rows are copies only of each other.
    """

    first_row: Longs  # of each item
    space: Space
    by: Sequence[Sequence[Any]] = ()  # the cells of keys, if the rows are to be read again

    @classmethod
    def read(
        cls, runner: Runner, comparison: Comparison, ours: Side, theirs: Side | None = None
    ) -> Self:
        """From the arguments of a public function: in memory, or in the runner's work folder."""
        intake = Intake(comparison)
        if runner.folder is None and comparison.passages and not isinstance(ours.table, Batches):
            corpus = cls._of_passages(runner, intake, ours, theirs)
        elif runner.folder is None:
            columns = _gathered(intake.batches(ours, is_whole=True))
            rows = len(columns[0])
            if theirs:
                more = equally_wide(_gathered(intake.batches(theirs, is_whole=True)), len(columns))
                columns = list(map(add, columns, more))
            columns = [Unwrapper.of(comparison)(cells) for cells in columns]
            split = rows if theirs else None
            corpus = cls.build(runner, columns, comparison, split, keys=intake.keys.numbers)
        else:
            stored, encoded, rows = store(runner, intake, ours, theirs)
            keys = intake.keys.numbers
            corpus = cls._collapsed(stored, encoded, keys, rows, bool(theirs), comparison)
        intake.check_roles()
        corpus = replace(corpus, turns=intake.turns, by=intake.by, passages=intake.passages)
        corpus.space.check_function(runner)
        corpus.check_reference()
        return corpus

    @classmethod
    def _of_passages(cls, runner: Runner, intake: Intake, ours: Side, theirs: Side | None) -> Self:
        """Their texts are encoded a batch at a time, and then looked up in the documents."""
        encoder, parts = intake.comparison.encoder(), list[Any]()
        for (cells,) in intake.batches(ours):
            parts.append(
                encoder.encode(cells, range(intake.rows - len(cells), intake.rows), runner)
            )
        rows, passages = intake.rows, intake.passages
        (more,) = equally_wide(_gathered(intake.batches(theirs)), 1) if theirs else [[]]
        more = Unwrapper.of(intake.comparison)(more)
        parts.append(encoder.encode(more, range(rows, intake.rows), runner))
        assert passages is not None
        encoded = joined(parts)
        columns, keys = [PassageTexts(passages, more)], intake.keys.numbers
        return cls._collapsed(columns, [encoded], keys, rows, bool(theirs), intake.comparison)

    @classmethod
    def build(
        cls,
        runner: Runner,
        columns: Columns,
        comparison: Comparison,
        rows: int | None = None,
        numbers: Numbers | None = None,
        keys: Items | None = None,
    ) -> Self:
        """With `rows`, the cells after that many are a reference's.

        `numbers` are what error messages call the rows, if not 0, 1, ...
        """
        numbers = range(len(columns[0])) if numbers is None else numbers
        if keys is None:
            (own := Keys()).add([], columns, comparison.same, 0)
            keys = own.numbers
        encoded = [comparison.encoder().encode(column, numbers, runner) for column in columns]
        ours = len(columns[0]) if rows is None else rows
        corpus = cls._collapsed(columns, encoded, keys, ours, rows is not None, comparison)
        if 2 * len(corpus.first_row) < len(numbers):  # a result shouldn't keep the copies alive
            return replace(corpus, space=corpus.space.compact())
        return corpus

    @classmethod
    def _collapsed(
        cls,
        columns: Sequence[Sequence[Any]],
        encoded: Sequence[Texts | Objects],
        keys: Items | None,
        rows: int,
        has_reference: bool,
        comparison: Comparison,
    ) -> Self:
        if len(columns[0]) > MOST_ROWS:
            raise ValueError(
                f"there are {len(columns[0]):,} rows, and {MOST_ROWS:,} is the limit: split them"
            )
        every = np.arange(len(columns[0]), dtype=np.int32)
        reference_rows = len(every) - rows if has_reference else None
        firsts = [_first_copies(column, rows) for column in encoded]
        first = reduce(_equal_in_both, firsts if keys is None else [*firsts, keys])
        filled = np.any([column.lengths > 0 for column in encoded], axis=0)
        is_first = (first == every) & filled
        item_of_row = np.where(filled, np.cumsum(is_first, dtype=np.int32)[first] - 1, -1)
        first_row = np.flatnonzero(is_first)
        items = [comparison.metric.prepared(column.take(first_row)) for column in encoded]
        # The column with the most distinct text rules out the most pairs.
        amounts = [c.lengths.sum(where=f == every) for c, f in zip(encoded, firsts, strict=True)]
        lead, keys = int(np.argmax(amounts)), None if keys is None else keys[first_row]
        space = Space(items, comparison.metric, comparison.threshold, lead, keys)
        return cls(columns, rows, reference_rows, item_of_row, first_row, space)

    @property
    def items(self) -> Items:
        """The reference's aside."""
        return np.arange(np.searchsorted(self.first_row, self.rows), dtype=np.int32)

    @property
    def reference_items(self) -> Items:
        return np.arange(len(self.items), len(self.first_row), dtype=np.int32)

    @property
    def distinct(self) -> int:
        return len(self.items)

    def side(self) -> Side:
        """Its rows, to be read again."""
        starts = range(0, self.rows + 1, BATCH_ROWS)
        parts = (range(start, min(start + BATCH_ROWS, self.rows)) for start in starts)
        columns = [*self.columns, *self.by]
        batches = ([[cells[row] for row in part] for cells in columns] for part in parts)
        return Side(Batches(batches), by=[""] * len(self.by), is_split=True)

    def without(self, rows: Longs) -> Self:
        """As if these rows, and the reference, were blank."""
        if not len(rows) and self.reference_rows is None:
            return self
        item_of_row = self.item_of_row[: self.rows].copy()
        item_of_row[rows] = -1
        items, first_row, numbers = np.unique(item_of_row, return_index=True, return_inverse=True)
        blank = int(items[:1].tolist() == [-1])
        return replace(
            self,
            reference_rows=None,
            item_of_row=(numbers - blank).astype(np.int32),
            first_row=first_row[blank:],
            space=self.space.take(items[blank:]),
        )

    def under(self, threshold: Threshold) -> Self:
        return replace(self, space=replace(self.space, threshold=threshold))

    def totals(self, weights: Longs) -> Longs:
        """The sum of the weights of each item's rows."""
        totals = np.zeros(len(self.first_row) + 1, np.int64)
        np.add.at(totals, self.item_of_row, weights)
        return totals[:-1]

    def by_row(self, values: Any, blank: object) -> Any:
        """Gives each row, the reference's aside, the value of its item."""
        return np.append(values, np.array(blank, values.dtype))[self.item_of_row[: self.rows]]

    def measure(
        self, left: ArrayLike, right: ArrayLike, threads: int, matching: bool = False
    ) -> tuple[Floats, Floats]:
        """The distance and similarity of pairs of rows, none of them blank.

        It is quicker if they are known to be `matching`.
        """
        space = self.space
        if not matching:
            space = replace(space, threshold=space.threshold.loosest(space.metric.least_similarity))
        ours, theirs = (self.item_of_row[np.asarray(rows, np.int64)] for rows in (left, right))
        distance = np.zeros(len(ours))  # the figures of exact copies
        similarity = np.full(len(ours), 1 if space.metric.has_similarity else np.nan, np.float64)

        def measure(oracle: Oracle, pairs: Longs) -> None:
            distance[pairs], similarity[pairs] = oracle.measure(ours[pairs], theirs[pairs])

        with Runner(threads) as runner:
            pairs = np.flatnonzero(ours != theirs)
            space.run(runner, measure, np.array_split(pairs, runner.threads))
        return distance, similarity


def _gathered(batches: Iterator[Columns]) -> Columns:
    columns = next(batches)
    for batch in batches:
        columns = list(map(iadd, columns, batch))
    return columns


def _first_copies(column: Texts | Objects, split: int) -> Items:
    if split == len(column):
        return column.first_copies()
    ours, theirs = np.split(np.arange(len(column)), [split])
    return np.append(column.take(ours).first_copies(), column.take(theirs).first_copies() + split)


def _equal_in_both(one: Items, other: Items) -> Items:
    """The first row that shares both numbers with each. `one` has the first that shares that."""
    apart = np.flatnonzero(other[one] != other)
    keys = one[apart].astype(np.int64) << 32 | other[apart]
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    both = one.copy()
    both[apart] = apart[first[inverse]]
    return both
