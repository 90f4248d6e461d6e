"""Parquet and Arrow files, whose batches are Arrow tables."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from textdbscan.errors import InputError
from textdbscan.io.reader import BATCH_ROWS, Batch, Cell, Reader, Record, unique
from textdbscan.io.values import lookup


class ArrowReader(Reader):
    @abstractmethod
    def tables(self, fields: list[str] | None) -> Iterator[pa.Table]:
        """All rows, with at least these fields; None is all of them."""

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        fields = list(dict.fromkeys(map(self._field, columns))) if columns else None
        line = 1
        with self._reading():
            for whole in self.tables(fields):
                for start in range(0, len(whole), BATCH_ROWS):
                    table = whole.slice(start, BATCH_ROWS)
                    yield Batch(range(line, line + len(table)), table)
                    line += len(table)

    def records(self, batch: Batch) -> list[Record]:
        with self._reading():
            columns = [_values(column) for column in batch.rows.columns]
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*columns, strict=True)]

    def cells(self, batch: Batch, columns: Sequence[str]) -> list[list[Cell]]:
        cells = []
        for column in columns:
            field = self._field(column)
            with self._reading():
                values = _values(batch.rows.column(batch.rows.column_names.index(field)))
            if field != column:
                values = [lookup({field: value}, column) for value in values]
            cells.append(self.as_cells(values, column, batch))
        return cells

    def _field(self, column: str) -> str:
        return column if column in self.schema.names else column.partition(".")[0]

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

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        with self._reading(), path.open("rb") as file:
            self.schema = pq.ParquetFile(file).schema_arrow
            self.columns = unique(self.schema.names)

    def tables(self, fields: list[str] | None) -> Iterator[pa.Table]:
        with self.path.open("rb") as file:
            # Unbuffered, it would hold a whole row group, which may be the whole file.
            parquet = pq.ParquetFile(file, buffer_size=1 << 20, pre_buffer=False)
            for batch in parquet.iter_batches(BATCH_ROWS, columns=fields, use_threads=False):
                yield pa.Table.from_batches([batch])


class Ipc(ArrowReader):
    """Arrow's file format, or its stream format, in which `datasets` keeps its shards."""

    format = "arrow"

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        with self._reading(), path.open("rb") as file:
            self.is_stream = not file.peek().startswith(b"ARROW1")
            self.schema = (pa.ipc.open_stream if self.is_stream else pa.ipc.open_file)(file).schema
            self.columns = unique(self.schema.names)

    def tables(self, fields: list[str] | None) -> Iterator[pa.Table]:
        with self.path.open("rb") as file:
            if self.is_stream:
                batches = pa.ipc.open_stream(file)
            else:
                indexed = pa.ipc.open_file(file)
                batches = map(indexed.get_batch, range(indexed.num_record_batches))
            for batch in batches:
                batch.validate(full=True)  # the format is trusting: a bad offset would crash
                yield pa.Table.from_batches([batch])


def _values(column: pa.ChunkedArray) -> list[Any]:
    if getattr(column.type, "unit", None) == "ns":  # finer than Python's times
        column = column.cast(pa.string())
    return list(column.to_pylist())
