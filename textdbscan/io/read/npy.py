"""NumPy's files, as a table with one column of vectors."""

from collections.abc import Iterator
from pathlib import Path
from tokenize import TokenError

import numpy as np
import pyarrow as pa

from textdbscan.errors import InputError
from textdbscan.io.read.arrow import ArrowReader
from textdbscan.io.read.reader import BATCH_ROWS

VECTOR = "vector"


class Npy(ArrowReader):
    format = "npy"

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        matrix = self._mapped()
        if matrix.ndim != 2 or matrix.dtype.kind not in "biuf" or not matrix.shape[1]:
            raise InputError(
                f"{name} holds an array of {matrix.dtype} with the shape {matrix.shape}. Save a "
                "matrix of numbers with a row for each vector, as by array.reshape(len(array), -1)."
            )
        self._kind = np.dtype(np.float64) if matrix.itemsize > 8 else matrix.dtype.newbyteorder("=")
        self._settle(
            pa.schema({VECTOR: pa.list_(pa.from_numpy_dtype(self._kind), matrix.shape[1])})
        )

    def tables(self, fields: list[str] | None) -> Iterator[pa.Table]:
        matrix = self._mapped()
        for start in range(0, len(matrix), BATCH_ROWS):
            numbers = np.array(matrix[start : start + BATCH_ROWS], self._kind, order="C").ravel()
            yield pa.table({VECTOR: pa.FixedSizeListArray.from_arrays(numbers, matrix.shape[1])})

    def _mapped(self) -> np.ndarray:
        """Never unpickled, so a file can run no code."""
        with self._reading():
            try:
                matrix = np.lib.format.open_memmap(self.path, "r")
            # NumPy parses the header as Python, and lets the errors of that through.
            except (TokenError, SyntaxError, TypeError, IndexError, OverflowError) as error:
                raise ValueError("its header is damaged") from error
        if self.path.stat().st_size > matrix.offset + matrix.nbytes:
            raise InputError(
                f"{self.name} goes on after its array, as if several were saved to it. Save one "
                "matrix to each file."
            )
        return matrix
