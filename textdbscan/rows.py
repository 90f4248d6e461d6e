"""Turns whatever holds the caller's rows into plain lists."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from textdbscan.core.arrays import Longs


def as_list(rows: Any, name: str = "texts") -> list[Any]:
    if isinstance(rows, str | bytes):
        raise TypeError(
            f"{name} must hold one text for each row; got the single string {rows[:40]!r}: "
            "put it in a list, or split it into lines"
        )
    if isinstance(rows, np.ndarray) and rows.ndim > 1:
        return list(rows)
    # A table can be iterated too, but gives its column names or its records.
    if isinstance(rows, Mapping) or hasattr(type(rows), "columns"):
        raise TypeError(f"{name} must hold one text for each row; got a table: pass one column")
    for method in ("to_pylist", "to_list", "tolist"):  # Arrow, pandas and Polars, NumPy
        if hasattr(rows, method):
            rows = getattr(rows, method)()
            break
    if not isinstance(rows, Iterable):
        raise TypeError(f"{name} must be a list or another iterable; got {describe(rows)}")
    return list(rows)


def is_blank(row: object) -> bool:
    """Whether this is white space, or one of the ways in which tables say "no value"."""
    if isinstance(row, str):
        return not row.strip()
    if isinstance(row, Real):
        return row != row
    return row is None or type(row).__name__ == "NAType"


def describe(value: object) -> str:
    shown = repr(value)
    return f"{type(value).__name__} {shown if len(shown) <= 40 else shown[:39] + '…'}"


def as_weights(sample_weight: Any, rows: int) -> Longs:
    if sample_weight is None:
        return np.ones(rows, np.int64)
    values = as_list(sample_weight, "sample_weight")
    if len(values) != rows:
        raise ValueError(
            f"sample_weight needs one entry for each of {rows} rows; got {len(values)}"
        )
    for row, value in enumerate(values):
        if not (isinstance(value, Real) and 1 <= float(value) < 1 << 32 and value % 1 == 0):
            raise ValueError(
                "sample_weight must hold whole numbers of 1 or more, below 2**32; "
                f"row {row} has {describe(value)}"
            )
    return np.array(values, np.int64)
