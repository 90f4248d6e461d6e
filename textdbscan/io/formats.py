"""The table of formats: how each is named, read and written.

Arrow and calamine are imported on first use, since plain text should not wait for them.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from textdbscan.io import writers
from textdbscan.io.compression import format_suffix
from textdbscan.io.delimited import Delimited
from textdbscan.io.dialects import regular_rows
from textdbscan.io.json_rows import JsonLines, open_json
from textdbscan.io.lines import Lines, WholeFile
from textdbscan.io.reader import Reader
from textdbscan.io.text import Notify, Text, open_text

if TYPE_CHECKING:
    from textdbscan.io.options import ReadOptions

_JSON_OBJECT = re.compile(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:')


class File(NamedTuple):
    """A file to be read, which messages call `name`."""

    path: Path
    name: str
    options: ReadOptions
    notify: Notify

    def text(self) -> Text:
        return open_text(self.path, self.name, self.options.encoding, self.notify)


class Format(NamedTuple):
    read: Callable[[File], Reader]
    write: Callable[[BinaryIO, writers.Table], None] | None
    signature: bytes | None = None  # how a binary format begins; None for text


def _plain(file: File) -> Reader:
    """Lines, unless the options speak of a table."""
    text, options = file.text(), file.options
    head = text.head()
    is_json = _JSON_OBJECT.match(head)
    if options.columns or options.delimiter or options.header:
        return open_json(text) if is_json else Delimited(text, "tsv", options, file.notify)
    lines = head.split(text.end)[:-1][:100]
    is_table = len(lines) > 2 and (
        regular_rows(lines, "\t") or (" " not in lines[0] and regular_rows(lines, ","))
    )
    if options.format is None and (is_json or is_table):
        file.notify(
            f"{file.name}: its lines look like records, but are compared whole. "
            "To compare a field, give --column (for a reference, --against-column)."
        )
    return Lines(text)


def _delimited(format: str, file: File) -> Reader:
    return Delimited(file.text(), format, file.options, file.notify)


def _json_lines(file: File) -> Reader:
    text = file.text()
    return open_json(text) if _JSON_OBJECT.match(text.head()) else JsonLines(text)


def _parquet(file: File) -> Reader:
    from textdbscan.io.arrow import Parquet

    return Parquet(file.path, file.name)


def _arrow(file: File) -> Reader:
    from textdbscan.io.arrow import Ipc

    return Ipc(file.path, file.name)


def _workbook(file: File) -> Reader:
    from textdbscan.io.workbook import Workbook

    return Workbook(*file)


def _write_columnar(format: str, stream: BinaryIO, table: writers.Table) -> None:
    from textdbscan.io.arrow_writer import write_columnar

    write_columnar(format, stream, table)


FORMATS = {
    "txt": Format(_plain, writers.write_lines),
    "csv": Format(partial(_delimited, "csv"), partial(writers.write_delimited, "csv")),
    "tsv": Format(partial(_delimited, "tsv"), partial(writers.write_delimited, "tsv")),
    "jsonl": Format(_json_lines, writers.write_json_lines),
    "json": Format(lambda file: open_json(file.text()), writers.write_json_array),
    "parquet": Format(_parquet, partial(_write_columnar, "parquet"), b"PAR1\x15"),
    "arrow": Format(_arrow, partial(_write_columnar, "arrow"), b"ARROW1\0"),
    "xlsx": Format(_workbook, None, b"PK\x03\x04"),
}
_ALIASES = {"ndjson": "jsonl", "text": "txt", "lines": "txt", "feather": "arrow"}


def format_named(name: str) -> str | None:
    name = name.lower().removeprefix(".")
    return name if name in FORMATS else _ALIASES.get(name)


def format_of(path: Path) -> str | None:
    return format_named(format_suffix(path))


def open_file(file: File) -> Reader:
    """The format is the one given, or the one named, or the one signed, or plain text."""
    if file.options.whole_files:
        return WholeFile(file.text())
    return FORMATS[file.options.format or format_of(file.path) or _signed(file.path)].read(file)


def _signed(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(8)
    signed = (name for name, f in FORMATS.items() if f.signature and head.startswith(f.signature))
    return next(signed, "txt")
