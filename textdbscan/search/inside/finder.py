"""The items, prepared once, and the search of one batch of documents for them."""

from typing import Any

import numpy as np

from textdbscan.core.arrays import Items, Longs
from textdbscan.core.texts import Texts
from textdbscan.core.watch import Watch
from textdbscan.corpus.comparison import Comparison
from textdbscan.corpus.encoders.normalize import without
from textdbscan.corpus.encoders.texts import TextEncoder
from textdbscan.runtime.runner import Runner
from textdbscan.runtime.work_folder import Record
from textdbscan.search.inside.batch import Batch
from textdbscan.search.inside.cuts import Cutter
from textdbscan.search.inside.patterns import Patterns
from textdbscan.search.inside.places import places_before, places_of_characters, places_of_words
from textdbscan.search.inside.segments import SegmentIndex
from textdbscan.search.inside.tables import Tables
from textdbscan.search.inside.verifier import Verifier

ROW, ITEM, DISTANCE, START, END = range(5)  # the columns of what is found

# Verifying holds a bit for each unit of an item and each kind of unit in it.
LONGEST_ITEM = 100_000
_LONGEST_ROW = 2_000_000_000


class Finder:
    """`sample` has some documents, to tell what is rare. It changes the time, never the answer.

    `lengths` are those of the items, or of their windows; 0 for a blank one.
    """

    def __init__(
        self,
        comparison: Comparison,
        items: list[Any],
        sample: list[Any],
        is_plain: bool,
        watch: Watch | None = None,
    ) -> None:
        encoder = comparison.encoder()
        assert isinstance(encoder, TextEncoder)
        self.comparison, self.encoder, self.is_plain = comparison, encoder, is_plain
        encoder.most_units = _LONGEST_ROW
        try:
            texts = self._encoded(items, 0)
        except (TypeError, ValueError) as error:
            raise type(error)(f"the reference's {error}") from None
        encoder.vocabulary.close()
        filled = np.flatnonzero(texts.lengths)
        self.of_tokens = bool(len(filled)) and not isinstance(items[filled[0]], str)
        self.lengths: Items = np.minimum(
            texts.lengths, min(comparison.window or _LONGEST_ROW, _LONGEST_ROW)
        )
        self._check_lengths()
        budgets = comparison.threshold.budgets(self.lengths)
        is_short = texts.lengths < comparison.least_length(self.of_tokens)
        self.is_left_out = is_short | (self.lengths <= budgets)
        self.patterns = Patterns(texts, self.lengths, np.where(self.is_left_out, -1, budgets))
        if not is_plain:
            cutter = Cutter(Batch(texts), Batch(self._encoded(sample, 0)))
            self.tables = Tables(self.patterns, cutter.sameness)
            self.index = SegmentIndex(self.patterns, cutter, self.tables.costs, watch or Watch())

    def find(self, rows: list[Any], first_row: int, watch: Watch | None = None) -> Record:
        """A line for each pair that is found, and the blank rows. Rows count within the batch."""
        texts = self._encoded(rows, first_row)
        self._check_kind(rows, texts, first_row)
        watch = watch or Watch()
        verifier = Verifier(self.patterns, Batch(texts), watch)
        if self.is_plain:
            verifier.try_everywhere()
        else:
            self.index.search(verifier)
            self.tables.search(verifier, self.index.rest)
        found = verifier.found()
        if self.encoder.changes_text:
            for lines in np.split(found, np.flatnonzero(np.diff(found[:, ROW], prepend=-1)))[1:]:
                row = int(lines[0, ROW])
                lines[:, START:] = self._places(rows, texts, row, lines[:, START:], watch)
        return verifier.calls, [found, np.flatnonzero(texts.lengths == 0)]

    def _encoded(self, rows: list[Any], first_row: int) -> Texts:
        return self.encoder.encode(rows, range(first_row, first_row + len(rows)), Runner(0))

    def _places(
        self, rows: list[Any], texts: Texts, row: int, stretches: Longs, watch: Watch
    ) -> Longs:
        if not isinstance(rows[row], str):
            return stretches
        steps, ignored = self.comparison.normalize, self.comparison.ignore
        text = without(rows[row], ignored)
        if self.comparison.unit == "word":
            stretches = places_of_words(text, steps, stretches, watch)
        else:
            stretches = places_of_characters(text, steps, texts.string(row), stretches, watch)
        return stretches if text == rows[row] else places_before(rows[row], ignored, stretches)

    def _check_lengths(self) -> None:
        if self.lengths.max(initial=0) > LONGEST_ITEM:
            raise ValueError(
                f"the reference's row {self.lengths.argmax()} is longer than {LONGEST_ITEM:,} "
                "units, the limit for an item: look for any part of it, with window=N or --window N"
            )

    def _check_kind(self, rows: list[Any], texts: Texts, first_row: int) -> None:
        """Characters and tokens have nothing in common, so a mix of them is a mistake."""
        if self.comparison.unit != "char" or not self.lengths.any():
            return
        for row in np.flatnonzero(texts.lengths)[:1].tolist():
            if isinstance(rows[row], str) == self.of_tokens:
                raise TypeError(
                    f"row {first_row + row} and the reference must both be strings, or both "
                    "sequences of tokens"
                )
