"""Writing records in the text formats."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO

from textdbscan.io.delimited import DELIMITERS
from textdbscan.io.dialects import Dialect
from textdbscan.io.reader import Record
from textdbscan.io.text import Notify
from textdbscan.io.values import as_json, as_text, lookup


@dataclass(frozen=True)
class Table:
    """What a writer is given. Each format takes what it needs."""

    records: Callable[[], Iterator[list[Record]]]  # one pass, in batches
    columns: Callable[[], Sequence[str]]  # may cost a pass
    notify: Notify
    arrow: Callable[[], Iterator[Any]] | None = None  # the same as Arrow tables, at least one
    arrow_stream: bool = False  # whether an .arrow file takes the stream format
    dialect: Dialect | None = None  # in place of the format's usual one
    header: bool = True
    for_reading: bool = False  # made for people: no cell becomes a formula, and none fails


def write_lines(stream: BinaryIO, table: Table) -> None:
    columns, broken = table.columns(), 0
    for records in table.records():
        lines = ["\t".join(as_text(lookup(row, column)) for column in columns) for row in records]
        broken += sum("\n" in line for line in lines)
        lines = [line.replace("\r\n", " ").replace("\n", " ") + "\n" for line in lines]
        stream.write("".join(lines).encode("utf-8", "surrogateescape"))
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
    for records in table.records():
        stream.write(_encode_json("".join(as_json(record) + "\n" for record in records)))


def write_json_array(stream: BinaryIO, table: Table) -> None:
    stream.write(b"[")
    for number, records in enumerate(filter(None, table.records())):
        stream.write(b",\n" if number else b"\n")
        stream.write(_encode_json(",\n".join(map(as_json, records))))
    stream.write(b"\n]\n")


def _encode_json(text: str) -> bytes:
    # Python's escape for a lone surrogate is also JSON's.
    return text.encode("utf-8", "backslashreplace")


def guarded(value: Any) -> str:
    """A field that no spreadsheet takes for a formula."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula else as_text(value)
