"""Rows become items: exact copies are one item, and blank rows are none."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from textdbscan.core.arrays import Floats, Items, Longs
from textdbscan.core.watch import Watch
from textdbscan.encoding import Numbers
from textdbscan.options import Options
from textdbscan.space import Space


@dataclass(frozen=True)
class Corpus:
    """Items are numbered in the order of their first rows."""

    columns: list[list[Any]]  # the compared cells, as they came
    item_of_row: Items  # -1 for a blank row
    first_row: Longs  # of each item
    space: Space

    @classmethod
    def build(
        cls,
        columns: list[list[Any]],
        options: Options,
        split: int = 0,
        numbers: Numbers | None = None,
    ) -> Self:
        """Rows from `split` on are a second set, and no copies of rows in the first.

        `numbers` are what error messages call the rows, if not 0, 1, ...
        """
        rows = np.arange(len(columns[0]))
        texts = options.encoder().encode(columns[0], rows if numbers is None else numbers)
        first = np.concatenate(
            [
                texts.take(rows[:split]).first_copies(),
                texts.take(rows[split:]).first_copies() + split,
            ]
        )
        filled = texts.lengths > 0
        is_first = (first == rows) & filled
        item_of_row = np.where(filled, np.cumsum(is_first, dtype=np.int32)[first] - 1, -1)
        first_row = np.flatnonzero(is_first)
        space = Space(
            options.metric.prepared(texts.take(first_row)), options.metric, options.threshold
        )
        return cls(columns, item_of_row, first_row, space)

    @property
    def rows(self) -> int:
        return len(self.item_of_row)

    @property
    def items(self) -> Items:
        return np.arange(len(self.first_row), dtype=np.int32)

    def totals(self, weights: Longs) -> Longs:
        """The sum of the weights of each item's rows."""
        totals = np.zeros(len(self.first_row) + 1, np.int64)
        np.add.at(totals, self.item_of_row, weights)
        return totals[:-1]

    def by_row(self, values: Any, blank: object) -> Any:
        """Gives each row the value of its item."""
        return np.append(values, np.array(blank, values.dtype))[self.item_of_row]

    def measure(self, left: ArrayLike, right: ArrayLike) -> tuple[Floats, Floats]:
        """The distance and similarity of pairs of rows, however far apart. None may be blank."""
        space = replace(self.space, threshold=self.space.threshold.loosest())
        items = self.item_of_row[np.array([left, right], np.int64)]
        return space.oracle(Watch()).measure(items[0], items[1])
