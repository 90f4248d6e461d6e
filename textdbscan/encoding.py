"""Turns rows into what a metric compares. A blank row comes out with length 0."""

from abc import ABC, abstractmethod
from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count, islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from textdbscan.core.arrays import Items, Longs
from textdbscan.core.texts import Texts, allocate, irregular_rows, pack
from textdbscan.normalize import applied, normalized
from textdbscan.rows import describe, is_blank

Units = TypeVar("Units", bound=Sized)
Numbers = Sequence[int] | Longs  # what error messages call the rows

# In one text. A distance takes time by the square of the length: at this one, up to a minute.
MOST_UNITS = 1_000_000
# Cutting a text changes only its last units: a word, a number, or a letter with its marks.
_NEAR_THE_CUT = 1000


@dataclass
class Encoder(ABC):
    unit: str
    normalize: tuple[str, ...]
    truncate: int | None
    processor: Callable[[str], str] | None  # a rapidfuzz scorer's keyword

    @abstractmethod
    def encode(self, rows: list[Any], numbers: Numbers) -> "Texts | Objects": ...

    @property
    def changes_text(self) -> bool:
        return bool(self.unit != "char" or self.normalize or self.truncate or self.processor)

    def units(self, text: str) -> str | list[str]:
        """The characters or words to compare, of a text that isn't blank."""
        if len(text) > MOST_UNITS:
            text = self._enough_of(text)
        if self.normalize:
            text = normalized(text, self.normalize)
        if self.processor:
            text = self.processor(text).strip() or text
        return (text.split() if self.unit == "word" else text)[: self.truncate]

    def _enough_of(self, text: str) -> str:
        """A start of a huge text that has all the units to compare, or too many of them."""
        if self.processor or (self.truncate and "order" in self.normalize):
            return text  # its end may come first
        wanted, size = min(self.truncate or MOST_UNITS, MOST_UNITS), MOST_UNITS
        while (size := 2 * size) < len(text):
            start = applied(text[:size], self.normalize).rstrip()
            if len(start.split() if self.unit == "word" else start) > wanted + _NEAR_THE_CUT:
                return text[:size]
        return text

    def _checked(self, units: Units, row: int | np.integer) -> Units:
        if len(units) > MOST_UNITS:
            name = "characters" if isinstance(units, str) else "words or tokens"
            raise ValueError(
                f"row {row} has more than {MOST_UNITS:,} {name}, which is the limit: compare "
                "only the first N, with truncate=N or --truncate N"
            )
        return units


@dataclass
class TextEncoder(Encoder):
    """Strings, or sequences of tokens."""

    # Tokens are numbered, since comparing their hashes would take two of them for one.
    vocabulary: dict[Hashable, int] = field(default_factory=lambda: defaultdict(count().__next__))

    def encode(self, rows: list[Any], numbers: Numbers) -> Texts:
        tokens = {row: self._tokens(rows[row], numbers[row]) for row in irregular_rows(rows)}
        if tokens:
            self._check_one_kind(rows, tokens, numbers)
            rows = rows.copy()
        for row, ids in tokens.items():
            rows[row] = ids
        if self.changes_text:
            rows = [
                tokens[row] if row in tokens else self._text(rows[row], numbers[row])
                for row in range(len(rows))
            ]
        elif max(map(len, rows), default=0) > MOST_UNITS:
            rows = list(map(self._checked, rows, numbers))
        return pack(rows)

    def _text(self, text: str, row: int | np.integer) -> "array[int] | str":
        units = self._checked(self.units(text), row)
        return units if isinstance(units, str) else self._numbered(units)

    def _numbered(self, tokens: Iterable[Hashable]) -> "array[int] | str":
        return array("I", map(self.vocabulary.__getitem__, tokens)) or ""

    def _tokens(self, value: Any, row: int | np.integer) -> "array[int] | str":
        if is_blank(value):
            return ""
        if isinstance(value, np.ndarray):
            value = value.tolist()
        if isinstance(value, bytes | bytearray) or not isinstance(value, Sequence):
            raise TypeError(
                f"row {row} is {describe(value)}; a row must be a string, a sequence of tokens "
                "or None, so convert it first"
            )
        if self.normalize and value:
            raise ValueError(f"normalize applies to strings, but row {row} is {describe(value)}")
        try:
            return self._checked(self._numbered(islice(value, self.truncate)), row)
        except TypeError as error:
            raise TypeError(
                f"row {row} is {describe(value)}; tokens must be strings, numbers or other "
                "hashable values"
            ) from error

    def _check_one_kind(self, rows: list[Any], tokens: dict[int, Any], numbers: Numbers) -> None:
        """Characters and tokens have nothing in common, so a mix of them is a mistake."""
        sequences = [row for row, ids in tokens.items() if ids]
        if sequences and len(tokens) < len(rows) and self.unit == "char":
            text = next(row for row in range(len(rows)) if row not in tokens)
            raise TypeError(
                f"row {numbers[sequences[0]]} is {describe(rows[sequences[0]])}, but row "
                f"{numbers[text]} is a string; rows must be all strings or all sequences of tokens"
            )


@dataclass
class VectorEncoder(Encoder):
    """Rows of numbers, or strings of numbers with spaces or commas between them."""

    def __post_init__(self) -> None:
        if self.changes_text:
            raise ValueError("unit, normalize and truncate are for text: euclidean takes none")

    def encode(self, rows: list[Any], numbers: Numbers) -> Texts:
        filled = [row for row, value in enumerate(rows) if not is_blank(value)]
        try:
            matrix = np.array([rows[row] for row in filled], np.float64)
        except (TypeError, ValueError):
            matrix = np.empty(0)
        if filled and (matrix.ndim != 2 or not matrix.size or not np.isfinite(matrix).all()):
            matrix = self._matrix([(numbers[row], rows[row]) for row in filled])
        lengths = np.zeros(len(rows), np.int32)
        lengths[filled] = 2 * matrix.shape[-1]
        data, spans = allocate(lengths, 4)
        data[: matrix.nbytes] = (matrix + 0.0).view(np.uint8).ravel()  # -0.0 becomes 0.0
        return Texts(data, spans)

    def _matrix(self, rows: list[tuple[Any, Any]]) -> NDArray[np.float64]:
        """The slow way, which reads strings and names the row at fault."""
        vectors: list[NDArray[np.float64]] = []
        for number, value in rows:
            try:
                parts = (
                    value.replace(",", " ").strip("[]() \t").split()
                    if isinstance(value, str)
                    else value
                )
                vector = np.array(parts, np.float64, ndmin=1)
            except (TypeError, ValueError):
                vector = np.empty(0)
            if vector.ndim != 1 or not vector.size or not np.isfinite(vector).all():
                raise ValueError(
                    f"row {number} is {describe(value)}; euclidean needs a row of finite numbers"
                )
            if vectors and len(vector) != len(vectors[0]):
                raise ValueError(
                    f"row {number} has {len(vector)} numbers, but row {rows[0][0]} has "
                    f"{len(vectors[0])}; euclidean needs rows of one length"
                )
            vectors.append(vector)
        return np.array(vectors)


@dataclass(frozen=True)
class Objects:
    """Python objects, with the methods of `Texts` that a corpus needs."""

    values: NDArray[np.object_]
    rows: Longs
    lengths: Items  # 1, or 0 for a blank

    def __len__(self) -> int:
        return len(self.values)

    def take(self, indices: NDArray[np.integer]) -> "Objects":
        return Objects(self.values[indices], self.rows[indices], self.lengths[indices])

    def compact(self) -> "Objects":
        return self

    def first_copies(self) -> Items:
        """An object that can't be hashed is nobody's copy: its distance will tell."""
        first, seen = np.arange(len(self), dtype=np.int32), dict[Any, int]()
        for index, value in enumerate(self.values):
            with suppress(TypeError, ValueError):
                first[index] = seen.setdefault((type(value), value), index)
        return first


class ObjectEncoder(Encoder):
    """Anything, as it came. The options for text apply to strings."""

    def encode(self, rows: list[Any], numbers: Numbers) -> Objects:
        filled = [not is_blank(value) for value in rows]
        if self.changes_text:
            rows = [
                self._units(value, number) if is_filled else value
                for value, number, is_filled in zip(rows, numbers, filled, strict=True)
            ]
        values = np.fromiter(rows, object, len(rows))
        return Objects(values, np.array(numbers, np.int64), np.array(filled, np.int32))

    def _units(self, value: Any, row: int | np.integer) -> str | tuple[str, ...]:
        if not isinstance(value, str):
            raise TypeError(
                f"unit, normalize and truncate are for strings, but row {row} is {describe(value)}"
            )
        units = self._checked(self.units(value), row)
        return units if isinstance(units, str) else tuple(units)
