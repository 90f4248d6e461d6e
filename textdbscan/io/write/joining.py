"""The tables of Arrow inputs as parts of one output, with every value and its meaning."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import pyarrow as pa

from textdbscan.corpus.arrow_values import retyped
from textdbscan.io.read.arrow import ArrowReader
from textdbscan.io.read.reader import Batch, unique
from textdbscan.io.read.text import Notify
from textdbscan.io.write import metadata, schemas

_UNNAMED_INDEX = "__index_level_0__"  # as pandas stores one


class Joiner:
    """Raises ValueError if no schema fits. `target` is parquet, arrow, or stream."""

    def __init__(
        self, readers: Sequence[ArrowReader], target: str, in_folder: bool, notify: Notify
    ) -> None:
        self._readers, self._target, self._notify = readers, target, notify
        self._dictionaries: dict[str, pa.Array] = {}
        self._adds_index = any(map(_needs_index, readers))
        found: dict[str, list[pa.Field]] = {}
        for reader in readers:
            for name, field in zip(reader.columns, reader.schema, strict=True):
                if not (in_folder and name in reader.partition):
                    found.setdefault(name, []).append(field)
            if self._adds_index and _has_unstored_index(reader):
                found.setdefault(_UNNAMED_INDEX, []).append(pa.field(_UNNAMED_INDEX, pa.int64()))
        is_uniform = all(own == own[:1] * len(readers) for own in found.values())
        fields = {name: self._field(name, own) for name, own in found.items()}
        self._names = list(fields)
        self.schema = pa.schema(
            [field if is_uniform else field.with_nullable(True) for field in fields.values()],
            metadata.merged([reader.schema for reader in readers], fields, self._stored_index()),
        )

    def table(self, reader: Any, batch: Batch) -> pa.Table:
        columns = dict(zip(unique(batch.rows.column_names), batch.rows.columns, strict=True))
        if self._adds_index and _has_unstored_index(reader):
            columns[_UNNAMED_INDEX] = pa.chunked_array([reader.index.of(batch)])
        missing = pa.chunked_array([pa.nulls(len(batch.rows))])
        arrays = [
            self._conformed(name, columns.get(name, missing), field.type)
            for name, field in zip(self._names, self.schema, strict=True)
        ]
        return pa.Table.from_arrays(arrays, schema=self.schema)

    def _stored_index(self) -> tuple[str, str | None] | None:
        """The column that now holds what was a range in the metadata, and the index's name."""
        for reader in self._readers:
            if reader.declared_index and reader.declared_index.name in _implied_index(reader):
                return str(reader.declared_index.name), reader.declared_index.name
            if self._adds_index and reader.index:
                return _UNNAMED_INDEX, reader.index.name
        return None

    def _field(self, name: str, own: list[pa.Field]) -> pa.Field:
        kinds = [field.type for field in own]
        try:
            kind, far = schemas.common_type(kinds), schemas.common_type(kinds, far=True)
        except ValueError as error:
            raise ValueError(f"in column {name!r}, {error}") from None
        if kind != far and not self._fits(name, kind):
            kind = far
        if len(spelled := {str(k): k for k in kinds if k != pa.null()}) > 1:
            self._notify(f"column {name!r} comes as {' and '.join(spelled)}, and becomes {kind}")
        if self._target == "parquet":
            kind = schemas.for_parquet(kind)
        if pa.types.is_dictionary(kind) and self._target != "stream":
            kind = self._one_dictionary(name, kind)
        elif schemas.has_inner_dictionary(kind) and len(self._readers) > 1:
            kind = retyped(kind, schemas.with_wide_indices)
        return own[0].with_type(kind)

    def _fits(self, name: str, kind: pa.DataType) -> bool:
        with suppress(pa.ArrowInvalid):
            for column in self._columns(name):
                schemas.cast(column, kind)
            return True
        return False

    def _one_dictionary(self, name: str, kind: pa.DataType) -> pa.DataType:
        """Arrow's file allows a column one dictionary; Parquet merges them, and overflows."""
        if self._target == "parquet" and kind.index_type.bit_width >= 32:
            return kind
        plain = schemas.without_views(kind)
        seen: list[pa.Array] = []
        for column in self._columns(name):
            for chunk in schemas.cast(column, plain).chunks:
                if not seen or not chunk.dictionary.equals(seen[-1]):
                    seen.append(chunk.dictionary)
        values = pa.concat_arrays(seen).unique() if seen else pa.array([], plain.value_type)
        lacking = any(name not in reader.columns for reader in self._readers)
        if self._target == "arrow" and (len(seen) > 1 or lacking):
            self._dictionaries[name], kind = values, plain
        most = 1 << kind.index_type.bit_width - pa.types.is_signed_integer(kind.index_type)
        return schemas.with_wide_indices(kind) if len(values) >= most else kind

    def _conformed(self, name: str, column: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray:
        column = schemas.cast(column, kind)
        if (values := self._dictionaries.get(name)) is None:
            return column

        import pyarrow.compute as pc

        chunks = []
        for chunk in column.chunks:
            indices = pc.index_in(chunk.dictionary, values).take(chunk.indices)
            chunks.append(
                pa.DictionaryArray.from_arrays(
                    indices.cast(kind.index_type), values, ordered=kind.ordered
                )
            )
        return pa.chunked_array(chunks, kind)

    def _columns(self, name: str) -> Iterator[pa.ChunkedArray]:
        for reader in self._readers:
            for batch in reader.batches([name]) if name in reader.columns else ():
                yield batch.rows.column(unique(batch.rows.column_names).index(name))


def _implied_index(reader: ArrowReader) -> list[str]:
    return [name for name in reader.implied if name not in reader.partition]


def _has_unstored_index(reader: ArrowReader) -> bool:
    return not _implied_index(reader) and reader.index is not None


def _needs_index(reader: ArrowReader) -> bool:
    """An unnamed index from 0 only counts the rows."""
    if (index := reader.declared_index) is None:
        return _UNNAMED_INDEX in reader.columns
    is_plain = index.name is None and (index.values.start, index.values.step) == (0, 1)
    return not is_plain and _has_unstored_index(reader)
