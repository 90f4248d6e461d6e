"""Rows of numbers, or strings of numbers with spaces or commas between them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from textdbscan.core.arrays import Floats
from textdbscan.core.texts import Texts, allocate
from textdbscan.corpus.encoders.base import Encoder, Numbers
from textdbscan.corpus.tables import describe, is_blank
from textdbscan.runtime.runner import Runner

CHUNK_NUMBERS = 1 << 17  # are converted at a time, within the cache


@dataclass
class VectorEncoder(Encoder):
    metric: str = ""  # for messages
    directions: bool = False  # whether vectors get length 1. Then a zero vector is blank

    def encode(self, rows: list[Any], numbers: Numbers, runner: Runner) -> Texts:
        filled = [
            row
            for row, value in enumerate(rows)
            if type(value) is np.ndarray or not is_blank(value)
        ]
        size = len(self._vector(rows[filled[0]], numbers[filled[0]])) if filled else 0
        lengths = np.zeros(len(rows), np.int32)
        lengths[filled] = 2 * size
        data, spans = allocate(lengths, 4)
        matrix = data[: 8 * size * len(filled)].view(np.float64).reshape(len(filled), size)
        step = CHUNK_NUMBERS // (size + 1) + 1
        for start in range(0, len(filled), step):
            places, part = filled[start : start + step], matrix[start : start + step]
            if not _copied([rows[row] for row in places], part):
                part[:] = [self._as_long(rows, row, filled[0], size, numbers) for row in places]
            if self.directions:
                spans["length"][places] *= _to_length_one(part)
            part += 0.0  # -0.0 becomes 0.0
        # A work folder knows its rows by their bytes, which must not depend on the batches.
        is_whole = np.count_nonzero(spans["length"]) == len(filled)
        return Texts(data, spans) if is_whole else Texts(data, spans).compact()

    def _as_long(
        self, rows: list[Any], row: int, first: int, size: int, numbers: Numbers
    ) -> Floats:
        if len(vector := self._vector(rows[row], numbers[row])) != size:
            raise ValueError(
                f"row {numbers[row]} has {len(vector)} numbers, but row {numbers[first]} has "
                f"{size}; {self.metric} needs rows of one length"
            )
        return vector

    def _vector(self, value: Any, row: int | np.integer) -> Floats:
        """The slow way, which reads strings and names the row at fault."""
        if isinstance(value, np.ndarray) and np.iscomplexobj(value):  # NumPy would drop a part
            raise ValueError("Complex data not supported: give each part a column of its own")
        is_string = isinstance(value, str)
        try:
            parts = value.replace(",", " ").strip("[]() \t").split() if is_string else value
            with np.errstate(over="ignore"):
                vector = np.ma.array(parts, np.float64, ndmin=1).filled(np.nan)
        except (TypeError, ValueError, OverflowError):
            vector = np.empty(0)
        if vector.ndim != 1 or not vector.size or not np.isfinite(vector).all():
            remedy = ". To compare texts by their meaning, give embed" * (
                is_string and not vector.size
            )
            raise ValueError(
                f"row {row} is {describe(value)}; {self.metric} needs a row of finite numbers, "
                f"without NaN or inf{remedy}"
            )
        return np.asarray(vector)


def _copied(rows: list[Any], matrix: Floats) -> bool:
    """Whether the rows were plain, finite and of the matrix's length."""
    try:
        given = np.array(rows)
    except (TypeError, ValueError, OverflowError):
        return False
    if given.shape != matrix.shape or given.dtype.kind not in "biuf":
        return False
    with np.errstate(over="ignore"):
        matrix[:] = given
    return bool(np.isfinite(matrix).all()) and not any(map(np.ma.is_masked, rows))


def _to_length_one(matrix: Floats) -> Any:
    """In place. Tells which rows have a direction."""
    largest = np.maximum(matrix.max(1), -matrix.min(1))
    np.ldexp(matrix, -np.frexp(largest)[1][:, None], out=matrix)  # exact, and no square overflows
    # Unlike a product on BLAS, this sum is the same on every processor.
    lengths = np.sqrt(np.square(matrix).sum(1, keepdims=True))
    np.divide(matrix, lengths, out=matrix, where=lengths > 0)
    return largest > 0
