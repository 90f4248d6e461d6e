"""Where a run's rows came from."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from textdbscan.corpus import Corpus
from textdbscan.io.inputs import Source


class Side(NamedTuple):
    """The inputs, or the reference. Each numbers its rows from 0."""

    sources: Sequence[Source]
    columns: Sequence[str] = ()  # those compared; plain lines have none

    @property
    def rows(self) -> int:
        return sum(source.rows for source in self.sources)


class Place(NamedTuple):
    row: int  # within its side
    input: int  # a position in Origin.sources
    line: int


@dataclass(frozen=True)
class Origin:
    """Finds the rows of a corpus, in which the reference's follow those of the inputs."""

    inputs: Side
    reference: Side | None = None

    @classmethod
    def of(cls, corpus: Corpus) -> Self:
        """Rows that came from Python are named for the arguments that held them."""
        theirs = corpus.reference_rows
        reference = None if theirs is None else Side([Source("against", 0, theirs)])
        return cls(Side([Source("texts", 0, corpus.rows)]), reference)

    @property
    def sides(self) -> list[Side]:
        return [self.inputs] if self.reference is None else [self.inputs, self.reference]

    @cached_property
    def sources(self) -> Sequence[Source]:
        """Those of both sides, with their rows numbered as the corpus has them."""
        if self.reference is None:
            return self.inputs.sources  # which may still be growing, as they are read
        theirs = self.reference.sources
        shifted = (replace(source, first_row=source.first_row + self._split) for source in theirs)
        return [*self.inputs.sources, *shifted]

    def locate(self, row: int) -> Place:
        number = bisect_right(self.sources, row, key=lambda source: source.first_row) - 1
        own_row = row if row < self._split else row - self._split
        return Place(own_row, number, self.sources[number].line_of(row))

    @cached_property
    def _split(self) -> int:
        return self.inputs.rows
