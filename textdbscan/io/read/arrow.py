"""Parquet and Arrow files, whose batches are Arrow tables."""

import io
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from textdbscan.corpus.arrow_values import number_rows, python_values
from textdbscan.corpus.values import lookup
from textdbscan.errors import InputError
from textdbscan.io.read.reader import BATCH_ROWS, Batch, Cell, Reader, Record, unique

# Nanoseconds in 64 bits reach this many milliseconds either way from 1970: to the year 2262.
_NANOSECOND_REACH = (1 << 63) // 1_000_000 - 1


class RangeIndex(NamedTuple):
    """An index of pandas that only a file's metadata holds."""

    name: str | None
    values: range

    def of(self, batch: Batch) -> pa.Array:
        return pa.array(self.values[batch.lines[0] - 1 : batch.lines[-1]], pa.int64())


class ArrowReader(Reader):
    """A batch's table has the stored columns, and then the implied ones."""

    partition: Mapping[str, Any] = {}  # the implied columns that folders' names hold

    @abstractmethod
    def tables(self, fields: list[str] | None) -> Iterator[pa.Table]:
        """All rows, with at least these stored fields; None is all of them."""

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        fields = None
        if columns and len(set(self.schema.names)) == len(self.schema):
            wanted = dict.fromkeys(map(self._field, columns))
            fields = [name for name in wanted if name not in self.implied] or self.schema.names[:1]
        line = 1
        with self._reading():
            for whole in self.tables(fields):
                if len(whole) and not self.columns:
                    raise ValueError("its rows have no columns")
                for start in range(0, len(whole), BATCH_ROWS):
                    table = whole.slice(start, BATCH_ROWS)
                    yield self._completed(Batch(range(line, line + len(table)), table))
                    line += len(table)

    def records(self, batch: Batch) -> list[Record]:
        with self._reading():
            columns = [python_values(column) for column in batch.rows.columns]
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*columns, strict=True)]

    def cells(self, batch: Batch, columns: Sequence[str]) -> list[list[Cell]]:
        cells, names = [], unique(batch.rows.column_names)
        for column in columns:
            field = self._field(column)
            with self._reading():
                stored = batch.rows.column(names.index(field))
                if field == column and (vectors := number_rows(stored)):
                    cells.append(vectors)
                    continue
                values = python_values(stored)
            if field != column:
                values = [lookup({field: value}, column) for value in values]
            cells.append(self.as_cells(values, column, batch))
        return cells

    @cached_property
    def declared_index(self) -> RangeIndex | None:
        with suppress(ValueError, TypeError, KeyError):  # metadata that pandas couldn't use either
            (entry,) = self.schema.pandas_metadata["index_columns"]
            return RangeIndex(entry["name"], range(entry["start"], entry["stop"], entry["step"]))
        return None

    @cached_property
    def index(self) -> RangeIndex | None:
        """The declared one, unless another program has since removed rows. Costs a pass."""
        if (index := self.declared_index) is None:
            return None
        with self._reading():
            rows = sum(map(len, self.tables(self.schema.names[:1])))
        return index if rows == len(index.values) else None

    def _settle(self, stored: pa.Schema, partition: Mapping[str, Any] | None = None) -> None:
        self.schema = stored
        self.partition = {k: v for k, v in (partition or {}).items() if k not in stored.names}
        implied = {name: pa.scalar(value).type for name, value in self.partition.items()}
        name = self.declared_index and self.declared_index.name
        if isinstance(name, str) and name not in (*stored.names, *implied) and self.index:
            implied[name] = pa.int64()
        self.implied = list(implied)
        self.schema = pa.schema([*stored, *implied.items()], stored.metadata)
        self.columns = unique(self.schema.names)

    def _completed(self, batch: Batch) -> Batch:
        table = batch.rows
        for name in self.implied:
            if name in self.partition:
                table = table.append_column(name, pa.repeat(self.partition[name], len(table)))
            elif self.index:
                table = table.append_column(name, self.index.of(batch))
        return batch._replace(rows=table)

    def _field(self, column: str) -> str:
        if column in self.columns:
            return column
        return next(name for name in self.columns if column.startswith(f"{name}."))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
            raise InputError(
                f"{self.name}: cannot read it as {self.format} ({error}). "
                "Check that the file is whole, or name its --format."
            ) from error


class Parquet(ArrowReader):
    format = "parquet"
    _far: Sequence[str] = ()  # the fields with times that nanoseconds can't hold

    def __init__(self, path: Path, name: str, partition: Mapping[str, Any]) -> None:
        self.path, self.name = path, name
        with self._reading():
            with self._opened() as parquet:
                schema, leaves = parquet.schema_arrow, list(parquet.schema)
            # Arrow reads Spark's 96-bit times as nanoseconds, and lets them overflow unchecked.
            old = [leaf.path for leaf in leaves if leaf.physical_type == "INT96"]
            fields = [n for n in schema.names if any(f"{p}.".startswith(f"{n}.") for p in old)]
            self._far = [field for field in fields if self._has_far_times(field)]
            for field in self._far:
                with self._opened("us") as parquet:
                    schema = schema.set(
                        schema.names.index(field), parquet.schema_arrow.field(field)
                    )
            self._settle(schema, partition)

    def tables(self, fields: list[str] | None) -> Iterator[pa.Table]:
        far = [field for field in self._far if fields is None or field in fields]
        coarse = self._tables(far, "us")
        for table in self._tables(fields):
            for field, column in zip(far, next(coarse).columns if far else (), strict=True):
                table = table.set_column(
                    table.column_names.index(field), self.schema.field(field), column
                )
            yield table

    def _tables(self, fields: list[str] | None, unit: str = "ns") -> Iterator[pa.Table]:
        with self._opened(unit) as parquet:
            if not self._far and unit == "ns":
                batches = parquet.iter_batches(BATCH_ROWS, columns=fields, use_threads=False)
                yield from (pa.Table.from_batches([batch]) for batch in batches)
                return
            # Two readings can be joined only if they are cut alike, which batches need not be.
            for group in range(parquet.num_row_groups):
                yield parquet.read_row_group(group, fields, use_threads=False)

    def _has_far_times(self, field: str) -> bool:
        for table in self._tables([field], "ms"):
            for times in _times(table.column(0)):
                if (abs(times.drop_null().to_numpy().view("int64")) > _NANOSECOND_REACH).any():
                    return True
        return False

    @contextmanager
    def _opened(self, int96_unit: str = "ns") -> Iterator[pq.ParquetFile]:
        with self.path.open("rb") as file:
            # Unbuffered, it would hold a whole row group, which may be the whole file.
            yield pq.ParquetFile(
                file, buffer_size=1 << 20, pre_buffer=False, coerce_int96_timestamp_unit=int96_unit
            )


class Ipc(ArrowReader):
    """Arrow's file format, or its stream format, in which `datasets` keeps its shards."""

    format = "arrow"

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        with self._reading(), _Bounded(path) as file:
            self.is_stream = not file.peek().startswith(b"ARROW1")
            self._settle((pa.ipc.open_stream if self.is_stream else pa.ipc.open_file)(file).schema)

    def tables(self, fields: list[str] | None) -> Iterator[pa.Table]:
        with _Bounded(self.path) as file:
            if self.is_stream:
                batches = pa.ipc.open_stream(file)
            else:
                indexed = pa.ipc.open_file(file)
                batches = map(indexed.get_batch, range(indexed.num_record_batches))
            for batch in batches:
                batch.validate(full=True)  # the format is trusting: a bad offset would crash
                yield pa.Table.from_batches([batch])


class _Bounded(io.BufferedReader):
    """Python allocates all that is asked for, and a damaged length would look like no memory."""

    def __init__(self, path: Path) -> None:
        self._size = path.stat().st_size
        super().__init__(io.FileIO(path))

    def read(self, size: int | None = -1) -> bytes:
        return super().read(size and min(size, self._size))


def _times(column: pa.ChunkedArray) -> Iterator[pa.Array]:
    """The timestamps in a column, at any depth."""
    waiting = list(column.chunks)
    while waiting:
        array = waiting.pop()
        if pa.types.is_timestamp(array.type):
            yield array
        elif pa.types.is_struct(array.type):
            waiting += array.flatten()
        elif pa.types.is_nested(array.type):
            waiting.append(array.values)
