"""The rows that an output takes from the inputs, in a second pass."""

import codecs
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, compress
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from textdbscan.corpus.values import as_values
from textdbscan.io.inputs import Input
from textdbscan.io.read.lines import TextReader
from textdbscan.io.read.reader import TEXT, Batch, Reader, Record, unique


class Picked(NamedTuple):
    reader: Reader
    batch: Batch
    keep: list[bool] | None  # for each row of the batch; None is all
    added: slice  # of the added columns

    def of(self, rows: Sequence[Any]) -> list[Any]:
        return list(rows if self.keep is None else compress(rows, self.keep))


@dataclass(frozen=True)
class Selection:
    members: Sequence[Input]
    rows: Any  # ascending numbers, counted from the first of these members; None is all
    added: Mapping[str, Any]  # arrays with an entry for each selected row

    def __iter__(self) -> Iterator[Picked]:
        start = 0
        for member in self.members:
            for batch in member.batches():
                stop = start + len(batch.lines)
                keep, low, high = None, start, stop
                if self.rows is not None:
                    low, high = np.searchsorted(self.rows, (start, stop)).tolist()
                    if high - low < stop - start:
                        mask = np.zeros(stop - start, bool)
                        mask[self.rows[low:high] - start] = True
                        keep = mask.tolist()
                if low < high:
                    yield Picked(member.reader, batch, keep, slice(low, high))
                start = stop

    @cached_property
    def own_columns(self) -> list[str]:
        names: dict[str, Any] = {}
        for member in self.members:
            reader = member.reader
            names |= dict.fromkeys(reader.columns or [TEXT])
            for batch in member.batches() if reader.open_ended else ():
                for record in reader.records(batch):
                    names |= dict.fromkeys(record)
        return list(names)

    @cached_property
    def new_columns(self) -> dict[str, Any]:
        """The added columns, under names that replace none of the user's."""
        names = unique(self.added, self.own_columns if self.added else ())
        return dict(zip(names, self.added.values(), strict=True))

    def columns(self) -> list[str]:
        return [*self.own_columns, *self.new_columns]

    def records(self) -> Iterator[list[Record]]:
        for picked in self:
            records = picked.of(picked.reader.records(picked.batch))
            for name, values in self.new_columns.items():
                for record, value in zip(records, as_values(values[picked.added]), strict=True):
                    record[name] = value
            yield records

    def compared(self) -> Iterator[list[Record]]:
        """Only the compared cells, by their numbers, since each input may name them its own way."""
        names = {member.reader: member.compared for member in self.members}
        for picked in self:
            columns = picked.reader.cells(picked.batch, names[picked.reader])
            rows = picked.of(list(zip(*columns, strict=True)))
            yield [{str(index): cell for index, cell in enumerate(row)} for row in rows]

    def arrow(self, joined: Any) -> Iterator[Any]:
        """Like `records`, for readers of Arrow tables, which are `joined`."""
        import pyarrow as pa

        from textdbscan.io.write.arrow import from_columns, reshaped

        added = list(zip(self.new_columns, from_columns(self.new_columns).columns, strict=True))
        yield reshaped(pa.Table.from_batches([], joined.schema), None, {k: v[:0] for k, v in added})
        for picked in self:
            values = {name: column[picked.added] for name, column in added}
            yield reshaped(joined.table(picked.reader, picked.batch), picked.keep, values)

    def copy(self, stream: BinaryIO, readers: Sequence[TextReader]) -> None:
        """Write raw rows, in the encoding that the inputs share, or else in UTF-8."""
        text = readers[0].text
        if any(reader.text.encoding != text.encoding for reader in readers):
            text = replace(text, encoding="utf-8")
        encoder = codecs.getincrementalencoder(text.encoding)(text.errors)
        pieces = self._elements() if readers[0].format == "json" else self._lines(readers[0])
        for piece in chain(["\ufeff"] if text.marked else [], pieces):
            stream.write(encoder.encode(piece))
        stream.write(encoder.encode("", final=True))

    def _lines(self, first: TextReader) -> Iterator[str]:
        yield (last := first.preamble)
        for picked in self:
            if last and not last.endswith(first.text.end):  # the input before had no last line end
                yield first.text.end
            yield (last := "".join(picked.of(picked.batch.raw)))

    def _elements(self) -> Iterator[str]:
        yield "["
        is_indented = False
        for number, picked in enumerate(self):
            elements = picked.of(picked.batch.raw)
            is_indented = "\n" in elements[0]
            yield ("," if number else "") + ",".join(elements)
        yield "\n]\n" if is_indented else "]\n"
