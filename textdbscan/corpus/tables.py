"""Turns whatever holds the caller's rows into plain lists."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass
from itertools import chain, islice
from numbers import Real
from typing import Any

import numpy as np

from textdbscan.core.arrays import Longs
from textdbscan.corpus.values import as_native, lookup

Columns = list[list[Any]]

# Few enough that a batch of long documents is small too.
BATCH_ROWS = 4096


@dataclass(frozen=True)
class Batches:
    """Rows that a reader has in batches already, with any columns of keys last.

    The first batch may be empty, but not missing.
    """

    batches: Iterable[Columns]
    # The command's `passages` and `min_length`, for the functions that don't take them.
    passages: tuple[str, int | None] | None = None


def as_columns(table: Any, column: str | Sequence[str] | None, name: str = "texts") -> Columns:
    """The named columns of a table; with no names, `table` is itself one column."""
    parts = zip(*as_batches(table, column, name), strict=True)
    return [list(chain.from_iterable(cells)) for cells in parts]


def equally_wide(reference: Columns, width: int) -> Columns:
    if len(reference) != width:
        raise TypeError(
            f"against must be a table with as many columns as texts has, {width}; got "
            f"{len(reference)}: name them with against_column"
        )
    return reference


def joined(columns: Sequence[Sequence[Any]], first_row: int = 0) -> list[Any]:
    """Each row's cells as one text, with line feeds between them."""
    if len(columns) == 1:
        return list(columns[0])
    texts = []
    for row, cells in enumerate(zip(*columns, strict=True), first_row):
        for other in (cell for cell in cells if not isinstance(cell, str) and not is_blank(cell)):
            raise TypeError(
                f"row {row} has {describe(other)}; only strings are joined: give one column"
            )
        texts.append("\n".join(cell if isinstance(cell, str) else "" for cell in cells))
    return texts


def as_batches(
    table: Any, column: str | Sequence[str] | None, name: str = "texts", vectors: bool = False
) -> Iterator[Columns]:
    """Like `as_columns`, without holding all of what isn't in memory already."""
    if isinstance(table, Batches):
        yield from table.batches
        return
    names = as_names(column)
    yield [[] for _ in names]
    missing, example = set(names), list[Any]()
    for chunk in _chunks(table, None if column is None else names, name):
        columns = (
            [as_list(chunk, name, vectors)]
            if column is None
            else _columns(chunk, names, name, vectors)
        )
        for place, wanted in enumerate(names if column is not None else ()):
            if any(cell is not ... for cell in columns[place]):
                missing.discard(wanted)
            elif not example:
                held = chunk[_held(wanted, chunk, name)] if is_table(chunk) else chunk
                example = [value for value in as_list(held) if value is not None][:1]
            columns[place] = [None if cell is ... else cell for cell in columns[place]]
        for start in range(0, len(columns[0]), BATCH_ROWS):
            yield [cells[start : start + BATCH_ROWS] for cells in columns]
    for wanted in (wanted for wanted in names if wanted in missing and example):
        raise ValueError(f"no row has {wanted!r}; {name} holds values such as {describe(*example)}")


def _chunks(table: Any, names: list[Any] | None, name: str) -> Iterable[Any]:
    """Parts of a table, each a table or a list."""
    kind = type(table)
    if names and is_table(table) and not _is_streamed(table):
        stored = list(dict.fromkeys(_held(wanted, table, name) for wanted in names))
        if _is_lazy(table):
            table = table.select(stored).collect()
        elif hasattr(kind, "format") and table.format["type"] != "custom":
            table = table.select_columns(stored).with_format("arrow")  # many times faster
    if names and hasattr(kind, "column_names") and hasattr(kind, "iter"):  # of `datasets`
        return table.iter(BATCH_ROWS)  # type: ignore[no-any-return]
    if hasattr(kind, "slice") and not _is_lazy(table) and len(table):  # Arrow and Polars
        return (table.slice(start, BATCH_ROWS) for start in range(0, len(table), BATCH_ROWS))
    is_listed = isinstance(table, list | tuple) or not isinstance(table, Sized)
    if is_listed and isinstance(table, Iterable) and not is_table(table):
        rows = iter(table)
        return iter(lambda: list(islice(rows, BATCH_ROWS)), [])
    return [table]


def _columns(chunk: Any, names: list[Any], name: str, vectors: bool) -> Columns:
    """With `...` where a path reaches nothing."""
    if not is_table(chunk):
        records = as_list(chunk, name)
        for other in (row for row in records if not isinstance(row, Mapping) and row is not None):
            raise TypeError(
                f"with column, {name} must be a data frame, an Arrow table, a Dataset, a dict of "
                f"columns or an iterable of dicts; it holds {describe(other)}"
            )
        return [[lookup(record, str(wanted), ...) for record in records] for wanted in names]
    columns = []
    for wanted in names:
        stored = _held(wanted, chunk, name)
        values = as_list(chunk[stored], f"column {stored!r}", vectors)
        if stored != wanted:
            values = [lookup({stored: value}, wanted, ...) for value in values]
        columns.append(values)
    if len(set(map(len, columns))) > 1:
        lengths = " and ".join(str(len(cells)) for cells in columns)
        raise ValueError(f"the columns {_listed(names)} must be equally long; got {lengths} rows")
    return columns


def as_list(rows: Any, name: str = "texts", vectors: bool = False) -> list[Any]:
    """With `vectors`, lists of numbers come as views of their buffer, where they have one."""
    if isinstance(rows, str | bytes | os.PathLike):
        raise TypeError(
            f"{name} must hold one text for each row; got the single string "
            f"{os.fspath(rows)[:40]!r}: if it names a file, read that with td.load(NAME); if it "
            "is a text, put it in a list"
        )
    # A table can be iterated too, but gives its column names or its records.
    if is_table(rows):
        raise TypeError(
            f"{name} must hold one text for each row; got a table with "
            f"{_listed(column_names(rows, name))}: choose with column=, or pass one column"
        )
    if hasattr(type(rows), "__array__") and not isinstance(rows, Iterable):
        rows = np.asarray(rows)
    if isinstance(rows, np.ndarray) and rows.ndim > 1:
        return list(rows)
    # A `datasets` column is many times faster to read as Arrow, unless it has a transform.
    source = rows.source if type(rows).__name__ == "Column" else None
    if hasattr(type(source), "format") and rows.source.format["type"] != "custom":
        rows = rows.source.with_format("arrow")[rows.column_name]
    if vectors and (views := _views(rows)):
        return views
    if hasattr(rows, "to_pylist") and "arrow.json" in str(getattr(rows, "type", "")):
        from textdbscan.corpus.arrow_values import python_values

        return list(as_native(python_values(rows)))
    for method in ("to_pylist", "to_list", "tolist"):  # Arrow, pandas and Polars, NumPy
        if hasattr(rows, method):
            rows = getattr(rows, method)()
            break
    if not isinstance(rows, Iterable):
        raise TypeError(f"{name} must be a list or another iterable; got {describe(rows)}")
    return list(rows)


def _views(rows: Any) -> list[Any] | None:
    if hasattr(rows, "detach") and rows.ndim == 2:  # of PyTorch, which has floats that NumPy lacks
        return list(np.asarray(rows.detach().cpu().double()))
    if hasattr(rows, "to_arrow"):  # Polars
        rows = rows.to_arrow()
    if not hasattr(rows, "to_pylist"):
        return None
    from textdbscan.corpus.arrow_values import number_rows

    return number_rows(rows)


def as_names(column: Any) -> list[Any]:
    names = (
        list(column) if isinstance(column, Iterable) and not isinstance(column, str) else [column]
    )
    if not names:
        raise ValueError("column must name at least one column; got none")
    return names


def is_table(rows: Any) -> bool:
    kind = type(rows)
    return isinstance(rows, Mapping) or hasattr(kind, "column_names") or hasattr(kind, "columns")


def column_names(table: Any, name: str = "texts") -> list[Any]:
    if type(table).__name__.endswith("DatasetDict"):
        raise TypeError(
            f"{name} has the splits {_listed(list(table))}: pick a split, as in "
            f"data[{next(iter(table), 'train')!r}]"
        )
    if isinstance(table, Mapping):
        return list(table)
    if _is_lazy(table):
        return list(table.collect_schema())
    if hasattr(type(table), "column_names"):  # Arrow and datasets
        names = table.column_names
        return column_names(next(table.iter(1), {})) if names is None else list(names)
    return list(table.columns)  # pandas and Polars


def _is_streamed(table: Any) -> bool:
    return hasattr(type(table), "iter") and not hasattr(type(table), "__len__")


def _is_lazy(table: Any) -> bool:
    return hasattr(type(table), "collect") and hasattr(type(table), "collect_schema")


def _held(wanted: Any, table: Any, name: str) -> Any:
    present = column_names(table, name)
    if (stored := stored_as(wanted, present)) is None:
        raise ValueError(f"{name} has no column {wanted!r}; it has {_listed(present)}")
    return stored


def stored_as(wanted: Any, present: list[Any]) -> Any:
    """The column itself, or the one in which a path such as `meta.body` starts."""
    if wanted in present:
        return wanted
    starts = (name for name in present if isinstance(wanted, str) and wanted.startswith(f"{name}."))
    return next(starts, None)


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
                "sample_weight must hold whole numbers of 1 or more, below 2**32, and no zero; "
                f"row {row} has {describe(value)}"
            )
    return np.array(values, np.int64)
