"""Where a run's rows came from."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

from textdbscan.corpus.items import Rows
from textdbscan.corpus.passages import ROW, Passages
from textdbscan.corpus.tables import is_blank
from textdbscan.io.places import Source


class SideOrigin(NamedTuple):
    """The inputs, or the reference. Each numbers its rows from 0."""

    sources: Sequence[Source]
    columns: Sequence[str] = ()  # those compared; plain lines have none
    named: Sequence[str] = ()  # those, and any that only some inputs are compared by
    ids: Sequence[Any] | None = None  # of --id, for each row
    truth: Sequence[Any] | None = None  # of --truth
    dropped: Sequence[int] = ()  # the rows that --bad-lines leaves out of every output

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

    inputs: SideOrigin
    reference: SideOrigin | None = None
    passages: Passages | None = None  # if the corpus's rows are the passages of the inputs' rows

    @classmethod
    def of(cls, corpus: Rows) -> Self:
        """Rows that came from Python are named for the arguments that held them."""
        theirs = corpus.reference_rows
        reference = None if theirs is None else SideOrigin([Source("against", 0, theirs)])
        rows = corpus.passages.rows if corpus.passages else corpus.rows
        return cls(SideOrigin([Source("texts", 0, rows)]), reference, corpus.passages)

    @property
    def sides(self) -> list[SideOrigin]:
        return [self.inputs] if self.reference is None else [self.inputs, self.reference]

    @cached_property
    def sources(self) -> Sequence[Source]:
        """Those of both sides, with their rows numbered as the corpus has them."""
        if self.reference is None:
            return self.inputs.sources  # which may still be growing, as they are read
        theirs = self.reference.sources
        shifted = (replace(source, first_row=source.first_row + self._split) for source in theirs)
        return [*self.inputs.sources, *shifted]

    def id_of(self, row: int) -> Any:
        """None without --id. A row of a reference that has none is named by its place."""
        if self.inputs.ids is None:
            return None
        own_row, number, line = self.locate(row)
        ids = self.sides[self.is_reference(number)].ids
        if self.is_reference(number) and (ids is None or ids[own_row] is None):
            return f"{self.sources[number].name}:{line}"
        return ids[own_row] if ids else None

    def truth_of(self, row: int) -> Any:
        """None without --truth, or for a blank label."""
        if self.inputs.truth is None:
            return None
        row = self._whole(row)
        side, own_row = (
            (self.inputs, row) if row < self._split else (self.reference, row - self._split)
        )
        label = side.truth[own_row] if side and side.truth else None
        return None if is_blank(label) else label

    def is_reference(self, input: int) -> bool:
        return input >= len(self.inputs.sources)

    def passage_of(self, row: int) -> tuple[int, int] | None:
        """Where in its document the row lies, if it is a passage."""
        if self.passages is None or row >= len(self.passages.places):
            return None
        *_, start, end = self.passages.places[row].tolist()
        return start, end

    def _whole(self, row: int) -> int:
        if self.passages is None:
            return row
        places = self.passages.places
        return int(places[row, ROW]) if row < len(places) else row - len(places) + self._split

    def locate(self, row: int) -> Place:
        row = self._whole(row)
        number = bisect_right(self.sources, row, key=lambda source: source.first_row) - 1
        own_row = row if row < self._split else row - self._split
        return Place(own_row, number, self.sources[number].line_of(row))

    @cached_property
    def _split(self) -> int:
        return self.inputs.rows
