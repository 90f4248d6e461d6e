"""Writing records in the text formats."""

import math
import re
from collections.abc import Iterator
from typing import Any, BinaryIO

from textdbscan.corpus.values import as_json, as_text, lookup
from textdbscan.io.read.delimited import DELIMITERS
from textdbscan.io.read.dialects import Dialect
from textdbscan.io.read.json_rows import BadLine
from textdbscan.io.write.table import Table

_BREAK = re.compile(r"\r?\n|\r\Z")  # a last CR would be read as part of the line's end


def write_lines(stream: BinaryIO, table: Table) -> None:
    columns, broken = table.columns(), 0
    for records in table.records():
        lines = ["\t".join(as_text(lookup(row, column)) for column in columns) for row in records]
        whole = [_BREAK.sub(" ", line) if "\n" in line or "\r" in line else line for line in lines]
        broken += sum(map(str.__ne__, lines, whole))
        stream.write("".join(line + "\n" for line in whole).encode("utf-8", "surrogateescape"))
    if broken:
        table.notify(f"line breaks became spaces, so that each row is one line, in {broken:,} rows")


def write_delimited(format: str, stream: BinaryIO, table: Table) -> None:
    dialect, columns = table.dialect or Dialect(DELIMITERS[format]), table.columns()
    field = guarded if table.for_reading else as_text
    errors = "backslashreplace" if table.for_reading else "surrogateescape"
    if table.header and columns:
        stream.write(dialect.spell(list(map(field, columns))).encode("utf-8", errors))
    for records in table.records():
        lines = (dialect.spell([field(row.get(column)) for column in columns]) for row in records)
        stream.write("".join(lines).encode("utf-8", errors))


def write_json_lines(stream: BinaryIO, table: Table) -> None:
    for rows in _json_rows(table, carrying_bad_lines=True):
        stream.write(_encode_json("\n".join(rows) + "\n"))


def write_json_array(stream: BinaryIO, table: Table) -> None:
    stream.write(b"[")
    for number, rows in enumerate(_json_rows(table, carrying_bad_lines=False)):
        stream.write(b",\n" if number else b"\n")
        stream.write(_encode_json(",\n".join(rows)))
    stream.write(b"\n]\n")


def _json_rows(table: Table, carrying_bad_lines: bool) -> Iterator[list[str]]:
    changed = 0
    for records in filter(None, table.records()):
        rows = list(map(as_json, records))
        for index, (record, row) in enumerate(zip(records, rows, strict=True)):
            if carrying_bad_lines and isinstance(record, BadLine):
                rows[index] = record.source
            elif "NaN" in row or "Infinity" in row:
                rows[index] = as_json(_finite(record))
                changed += rows[index] != row
        yield rows
    if changed:
        table.notify(f"JSON has no NaN or infinity, so rows have null for them: {changed:,}")


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _encode_json(text: str) -> bytes:
    # Python's escape for a lone surrogate is also JSON's.
    return text.encode("utf-8", "backslashreplace")


def guarded(value: Any) -> str:
    """A field that no spreadsheet takes for a formula."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula else as_text(value)
