"""CSV and TSV."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from textdbscan.errors import InputError
from textdbscan.io.read.dialects import DECLARATION, detect_dialect
from textdbscan.io.read.headers import find_header
from textdbscan.io.read.lines import TextReader
from textdbscan.io.read.options import ReadOptions
from textdbscan.io.read.reader import BATCH_SIZE, SAMPLE_ROWS, Batch, Cell, Record, batched
from textdbscan.io.read.text import Notify, Text

DELIMITERS = {"csv": ",", "tsv": "\t"}


class Delimited(TextReader):
    def __init__(self, text: Text, format: str, options: ReadOptions, notify: Notify) -> None:
        # Some spreadsheets end records with CR, and lines within a field with LF.
        unquoted = re.sub('"[^"]*("|$)', "", text.head())
        if "\n" not in unquoted and unquoted.count("\r") > 1:
            text = replace(text, end="\r")
        super().__init__(text)
        self.format = format
        self.dialect = detect_dialect(text, DELIMITERS[format], options)
        top = self._top()
        rows = [(line, fields) for line, fields, _ in top if fields]
        skipped, self.columns = find_header([row for _, row in rows], self.name, options, notify)
        self.has_header = skipped > 0
        after_top = top[-1][0] + 1 if top else 1
        self._first_line = rows[skipped][0] if skipped < len(rows) else after_top
        self.preamble = "".join(raw for line, _, raw in top if line < self._first_line)

    @property
    def layout(self) -> Hashable:
        return super().layout, self.dialect, tuple(self.columns)

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        return batched(self._rows())

    def records(self, batch: Batch) -> list[Record]:
        return [dict(zip(self.columns, fields, strict=False)) for fields in batch.rows]

    def cells(self, batch: Batch, columns: Sequence[str]) -> list[list[Cell]]:
        return [
            [fields[index] if index < len(fields) else None for fields in batch.rows]
            for index in map(self.columns.index, columns)
        ]

    def _top(self) -> list[tuple[int, list[str] | None, str]]:
        """The first records, among which is any header."""
        top, size = [], 0
        for line, fields, raw in self.dialect.parse(self.text):
            top.append((line, None if line == 1 and DECLARATION.match(raw) else fields, raw))
            size += len(raw)
            if len(top) >= SAMPLE_ROWS or (size > BATCH_SIZE and len(top) > 5):
                break
        return top

    def _rows(self) -> Iterator[tuple[int, list[str] | None, str]]:
        width = len(self.columns)
        for line, fields, raw in self.dialect.parse(self.text):
            if line < self._first_line:
                continue
            if fields and len(fields) > width and any(fields[width:]):
                raise InputError(
                    f"{self.name}:{line}: {len(fields)} fields, where the table has {width}. Quote "
                    f"any field that holds {self.dialect.delimiter!r}, name the --delimiter, or "
                    "compare whole lines with --format txt."
                )
            yield line, fields, raw
