"""Turns whatever holds the caller's rows into plain lists."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from textdbscan.core.arrays import Longs

Columns = list[list[Any]]

# Few enough that a batch of long documents is small too.
BATCH_ROWS = 4096


def as_columns(table: Any, column: str | Sequence[str] | None, name: str = "texts") -> Columns:
    """The named columns of a table; with no names, `table` is itself one column."""
    if column is None:
        return [as_list(table, name)]
    names, present = _as_names(column), column_names(table)
    if present is None:
        raise TypeError(
            f"with column, {name} must be a data frame, an Arrow table, a Dataset or a dict of "
            f"columns; got {describe(table)}"
        )
    for wanted in names:
        if wanted not in present:
            raise ValueError(f"{name} has no column {wanted!r}; it has {_listed(present)}")
    columns = [as_list(table[wanted], f"column {wanted!r}") for wanted in names]
    if len(set(map(len, columns))) > 1:
        lengths = " and ".join(str(len(cells)) for cells in columns)
        raise ValueError(f"the columns {_listed(names)} must be equally long; got {lengths} rows")
    return columns


def reference_column(against: Any, column: str | Sequence[str] | None) -> Any:
    """A reference is a table with the same columns, or if there is only one, that column alone."""
    return None if column_names(against) is None and len(_as_names(column)) == 1 else column


@dataclass(frozen=True)
class Batches:
    """Rows that a reader has in batches already. The first may be empty, but not missing."""

    batches: Iterable[Columns]


def as_batches(
    table: Any, column: str | Sequence[str] | None, name: str = "texts"
) -> Iterator[Columns]:
    """Like `as_columns`, without holding all of what isn't in memory already."""
    if isinstance(table, Batches):
        yield from table.batches
        return
    kind, is_plain = type(table), column is None and column_names(table) is None
    if hasattr(kind, "column_names") and hasattr(kind, "iter"):  # datasets
        chunks = table.iter(BATCH_ROWS)
    elif hasattr(kind, "slice") and len(table):  # Arrow and Polars
        chunks = (table.slice(start, BATCH_ROWS) for start in range(0, len(table), BATCH_ROWS))
    elif is_plain and isinstance(table, Iterable) and not isinstance(table, str | bytes):
        rows = iter(table)
        chunks = iter(lambda: list(islice(rows, BATCH_ROWS)), [])
    else:
        chunks = [table]
    yield [[] for _ in _as_names(column)]
    for columns in (as_columns(chunk, column, name) for chunk in chunks):
        for start in range(0, len(columns[0]), BATCH_ROWS):
            yield [cells[start : start + BATCH_ROWS] for cells in columns]


def as_list(rows: Any, name: str = "texts") -> list[Any]:
    if isinstance(rows, str | bytes):
        raise TypeError(
            f"{name} must hold one text for each row; got the single string {rows[:40]!r}: "
            "put it in a list, or split it into lines"
        )
    # A table can be iterated too, but gives its column names or its records.
    if (names := column_names(rows)) is not None:
        raise TypeError(
            f"{name} must hold one text for each row; got a table with {_listed(names)}: "
            "choose with column=, or pass one column"
        )
    if isinstance(rows, np.ndarray) and rows.ndim > 1:
        return list(rows)
    # A `datasets` column is many times faster to read as Arrow, unless it has a transform.
    source = rows.source if type(rows).__name__ == "Column" else None
    if hasattr(type(source), "format") and rows.source.format["type"] != "custom":
        rows = rows.source.with_format("arrow")[rows.column_name]
    for method in ("to_pylist", "to_list", "tolist"):  # Arrow, pandas and Polars, NumPy
        if hasattr(rows, method):
            rows = getattr(rows, method)()
            break
    if not isinstance(rows, Iterable):
        raise TypeError(f"{name} must be a list or another iterable; got {describe(rows)}")
    return list(rows)


def _as_names(column: Any) -> list[Any]:
    names = (
        list(column) if isinstance(column, Iterable) and not isinstance(column, str) else [column]
    )
    if not names:
        raise ValueError("column must name at least one column; got none")
    return names


def column_names(table: Any) -> list[Any] | None:
    """None for what is no table."""
    if isinstance(table, Mapping):
        return list(table)
    if hasattr(type(table), "column_names"):  # Arrow and datasets
        names = table.column_names
        return list(next(iter(table), ()) if names is None else names)  # a stream may not know
    if hasattr(type(table), "columns"):  # pandas and Polars
        return list(table.columns)
    return None


def _listed(names: list[Any]) -> str:
    return ", ".join(map(repr, names)) or "no columns"


def is_blank(row: object) -> bool:
    """Whether this is white space, or one of the ways in which tables say "no value"."""
    if isinstance(row, str):
        return not row.strip()
    if isinstance(row, Real):
        return row != row
    return row is None or type(row).__name__ in ("NAType", "MaskedConstant")


def describe(value: object) -> str:
    shown = repr(value)
    return f"{type(value).__name__} {shown if len(shown) <= 40 else shown[:39] + '…'}"


def for_each_row(weights: Longs | None, rows: int) -> Longs:
    if weights is None:
        return np.broadcast_to(np.int64(1), rows)
    if len(weights) != rows:
        raise ValueError(
            f"sample_weight needs one entry for each of {rows} rows; got {len(weights)}"
        )
    return weights


def as_weights(sample_weight: Any) -> Longs | None:
    if sample_weight is None:
        return None
    values = as_list(sample_weight, "sample_weight")
    for row, value in enumerate(values):
        if not (isinstance(value, Real) and 1 <= float(value) < 1 << 32 and value % 1 == 0):
            raise ValueError(
                "sample_weight must hold whole numbers of 1 or more, below 2**32; "
                f"row {row} has {describe(value)}"
            )
    return np.array(values, np.int64)
