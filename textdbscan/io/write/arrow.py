"""Writing Parquet and Arrow, whose columns each have one type."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, groupby
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from textdbscan.corpus.values import as_native, as_text, as_values
from textdbscan.io.write.schemas import common_type, has_inner_dictionary
from textdbscan.io.write.table import Table

# Rows are gathered to this size: small row groups read slowly, large ones take memory to write.
_GROUP_BYTES = 1 << 25

# Not any ArrowException: a lack of memory is one too, and says nothing about the values.
_UNFIT = (
    pa.ArrowCapacityError,
    pa.ArrowNotImplementedError,
    pa.ArrowTypeError,
    OverflowError,
    ValueError,
)


def write_columnar(format: str, stream: BinaryIO, table: Table) -> None:
    try:
        tables = table.arrow() if table.arrow else _typed(table)
        first = next(tables)
        groups = _gathered(chain([first], tables))
        if format == "parquet":
            writer = pq.ParquetWriter(stream, first.schema)
        elif table.arrow_stream:
            writer = pa.ipc.new_stream(stream, first.schema)
        else:
            writer = pa.ipc.new_file(stream, first.schema)
            if any(map(has_inner_dictionary, first.schema.types)):
                # A file allows each field one dictionary, and Arrow unifies only within a table.
                groups = iter([pa.concat_tables([first, *groups]).unify_dictionaries()])
        with writer:
            for group in groups:
                writer.write_table(group)
    except MemoryError:
        raise
    except (pa.ArrowException, OverflowError) as error:
        raise ValueError(error) from error


def reshaped(table: pa.Table, keep: Sequence[bool] | None, added: Mapping[str, Any]) -> pa.Table:
    """The kept rows of a table, with more columns."""
    if keep is not None:
        table = _filtered(table, keep)
    for name, values in added.items():
        table = table.append_column(name, values)
    return table


def from_columns(columns: Mapping[str, Any]) -> pa.Table:
    """A table made for reading, in which a lone surrogate is escaped."""
    return pa.table({name: _array(values) for name, values in columns.items()})


def _array(values: Any) -> pa.Array:
    try:
        array = pa.array(values, from_pandas=True)
    except UnicodeError:
        array = pa.array(
            [v and v.encode("utf-8", "backslashreplace").decode() for v in as_values(values)]
        )
    return array.cast(pa.string()) if array.type == pa.null() else array


def _filtered(table: pa.Table, keep: Sequence[bool]) -> pa.Table:
    with suppress(pa.ArrowNotImplementedError):
        return table.filter(pa.array(keep, pa.bool_()))
    # Some types, such as string views, can be sliced but not filtered.
    slices, start = [table.slice(0, 0)], 0
    for kept, run in groupby(keep):
        length = sum(1 for _ in run)
        if kept:
            slices.append(table.slice(start, length))
        start += length
    return pa.concat_tables(slices).combine_chunks()


def _gathered(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    held, size = [], 0
    for table in filter(len, tables):
        held.append(table)
        size += table.get_total_buffer_size()
        if size >= _GROUP_BYTES:
            yield pa.concat_tables(held)
            held, size = [], 0
    if held:
        yield pa.concat_tables(held)


def _typed(table: Table) -> Iterator[pa.Table]:
    """Records as tables. A first pass finds the types; a column with none is written as text."""
    types: dict[str, pa.DataType | None] = dict.fromkeys(table.columns(), pa.null())
    for records in table.records():
        for name, known in types.items():
            if known is not None:
                types[name] = _widened(known, [record.get(name) for record in records])
    for name, kind in types.items():
        if kind is None or "struct<>" in str(kind):  # Parquet has no empty object
            types[name] = None
            table.notify(f"column {name!r} has no one type, so it is written as text")
    schema = pa.schema(
        (name, pa.string() if kind in (None, pa.null()) else kind) for name, kind in types.items()
    )
    yield schema.empty_table()
    for records in table.records():
        columns = {}
        for name, kind in types.items():
            convert = as_text if kind is None else as_native
            columns[name] = [
                None if (v := row.get(name)) is None else convert(v) for row in records
            ]
        yield pa.table(columns, schema=schema)


def _widened(known: pa.DataType, values: list[Any]) -> pa.DataType | None:
    """A type for these values and those before them; None if there is none."""
    with suppress(*_UNFIT):
        values = as_native(values)
        kinds = set(map(type, values)) - {type(None)}
        if len(kinds) > 1 and kinds != {int, float}:  # Arrow would take true for 1.0
            return None
        unsigned = kinds == {int} and max(filter(None, values), default=0) >= 1 << 63
        found = pa.array(values, pa.uint64() if unsigned else None).type
        if pa.types.is_nested(found) and "double" in str(found) and _has_truth_as(found, values):
            return None
        if {known, found} == {pa.int64(), pa.uint64()}:
            return pa.uint64()
        return common_type([known, found])
    return None


def _has_truth_as(kind: pa.DataType, values: list[Any]) -> bool:
    """Whether true or false stands where `kind` has a float, at any depth."""
    values = [value for value in values if value is not None]
    if pa.types.is_struct(kind):
        return any(_has_truth_as(f.type, [value.get(f.name) for value in values]) for f in kind)
    if pa.types.is_list(kind):
        return _has_truth_as(kind.value_type, list(chain.from_iterable(values)))
    return pa.types.is_floating(kind) and bool in map(type, values)
