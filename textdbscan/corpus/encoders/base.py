"""What all encoders share. A blank row comes out with length 0."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence, Sized
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from textdbscan.core.arrays import Longs
from textdbscan.core.objects import Objects
from textdbscan.core.texts import Texts
from textdbscan.corpus.encoders.normalize import applied, normalized, without
from textdbscan.corpus.tables import describe
from textdbscan.errors import warn
from textdbscan.runtime.runner import Runner

Units = TypeVar("Units", bound=Sized)
Numbers = Sequence[int] | Longs  # what error messages call the rows

# In one text. At this length, the distance of two unlike texts takes up to a minute.
MOST_UNITS = 1_000_000
# Cutting a text changes only its last units: a word, a number, or a letter with its marks.
_NEAR_THE_CUT = 1000


@dataclass
class Encoder(ABC):
    unit: str
    normalize: tuple[str, ...]
    truncate: int | None
    processor: Callable[[Any], Any] | None  # a rapidfuzz scorer's keyword
    splitter: str | None = None  # the name of a scorer that splits words itself
    ignore: tuple[str, ...] = ()
    most_units: int = field(default_factory=lambda: MOST_UNITS)

    @abstractmethod
    def encode(self, rows: list[Any], numbers: Numbers, runner: Runner) -> Texts | Objects: ...

    @property
    def changes_text(self) -> bool:
        steps = self.normalize, self.truncate, self.processor, self.ignore
        return self.unit != "char" or any(steps)

    def units(self, text: str) -> str | list[Any]:
        """The characters or words to compare, of a text that isn't blank."""
        text = without(text, self.ignore)
        if len(text) > self.most_units:
            text = self._enough_of(text)
        if self.normalize:
            text = normalized(text, self.normalize)
        return self._cut(self._processed(text) if self.processor else text)

    def _cut(self, row: str | list[Any]) -> str | list[Any]:
        return (row.split() if isinstance(row, str) and self.unit == "word" else row)[
            : self.truncate
        ]

    def _processed(self, row: Any) -> str | list[Any]:
        assert self.processor is not None
        result = self.processor(row)
        if not isinstance(result, Sequence | np.ndarray):
            raise TypeError(f"processor must return a string or a sequence; got {describe(result)}")
        result = result if isinstance(result, str) else list(result)
        if self._cut(result):
            return result
        # rapidfuzz would take all such rows for copies of each other.
        warn("processor leaves nothing of some rows, which are compared as they came")
        if isinstance(result, str):
            return str(row)
        return [row] if isinstance(row, str) else list(row)

    def _enough_of(self, text: str) -> str:
        """A start of a huge text that has all the units to compare, or too many of them."""
        if self.processor or (self.truncate and "order" in self.normalize):
            return text  # its end may come first
        wanted, size = min(self.truncate or self.most_units, self.most_units), self.most_units
        while (size := 2 * size) < len(text):
            start = applied(text[:size], self.normalize).rstrip()
            if len(start.split() if self.unit == "word" else start) > wanted + _NEAR_THE_CUT:
                return text[:size]
        return text

    def _checked(self, units: Units, row: int | np.integer) -> Units:
        if len(units) > self.most_units:
            raise self._too_long(row, isinstance(units, str))
        return units

    def _too_long(self, row: int | np.integer, is_string: bool) -> ValueError:
        name = "characters" if is_string else "words or tokens"
        return ValueError(
            f"row {row} has more than {self.most_units:,} {name}, which is the limit: compare only "
            "the first N, with truncate=N or --truncate N"
        )
