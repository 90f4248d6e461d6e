"""Writing one column of vectors as NumPy's matrix."""

from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from textdbscan.corpus.arrow_values import number_rows
from textdbscan.corpus.values import as_native
from textdbscan.io.write.table import Table


def write_matrix(stream: BinaryIO, table: Table) -> None:
    """A first pass finds the shape and the type, which come first in the file."""
    rows, sizes, kinds = 0, set[int](), set[Any]()
    for matrix in _matrices(table):
        rows, sizes, kinds = rows + len(matrix), sizes | {matrix.shape[1]}, kinds | {matrix.dtype}
    if len(sizes) > 1:
        raise ValueError(f"vectors of {min(sizes)} and of {max(sizes)} numbers")
    kind = np.result_type(*kinds or [np.float64])
    shape = (rows, max(sizes, default=0))
    header = {"descr": np.lib.format.dtype_to_descr(kind), "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(stream, header)
    for matrix in _matrices(table):
        stream.write(matrix.astype(kind).tobytes())


def _matrices(table: Table) -> Iterator[NDArray[Any]]:
    if len(columns := table.columns()) != 1:
        raise ValueError(f"it holds one column, and these are {', '.join(map(repr, columns))}")
    if table.arrow is None:
        for records in filter(None, table.records()):
            yield _matrix([as_native(record.get(columns[0])) for record in records])
        return
    for part in table.arrow():
        column = part.column(0)
        if len(part):
            yield _matrix(number_rows(column) or column.to_pylist())
        elif size := getattr(column.type, "list_size", None):  # so that no rows keep their shape
            yield np.empty((0, size), column.type.value_type.to_pandas_dtype())


def _matrix(rows: list[Any]) -> NDArray[Any]:
    if all(isinstance(row, list | np.ndarray) and len(row) == len(rows[0]) for row in rows):
        matrix = np.array(rows)
        if matrix.ndim == 2 and matrix.dtype.kind in "biuf":
            return matrix
    raise ValueError("each row must be a list of equally many numbers")
