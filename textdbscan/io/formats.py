"""The table of formats: how each is named, read and written.

Arrow and calamine are imported on first use, since plain text should not wait for them.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from textdbscan.errors import warn
from textdbscan.io.compression import format_suffix
from textdbscan.io.read.delimited import Delimited
from textdbscan.io.read.dialects import names_columns, regular_rows
from textdbscan.io.read.json_shapes import RECORDS, holds_records, open_json
from textdbscan.io.read.lines import Lines, WholeFile
from textdbscan.io.read.options import ReadOptions
from textdbscan.io.read.reader import Reader
from textdbscan.io.read.text import Notify, Text, open_text
from textdbscan.io.write import text as writers
from textdbscan.io.write.table import Table


class File(NamedTuple):
    """A file to be read, which messages call `name`."""

    path: Path
    name: str
    options: ReadOptions
    notify: Notify
    expected: Sequence[str] = ()  # the columns that other inputs have led to
    partition: Mapping[str, Any] = {}  # the columns that its folders' names hold

    def text(self) -> Text:
        options = self.options
        return open_text(self.path, self.name, options.encoding, self.notify, options.whole_files)

    @property
    def table_options(self) -> ReadOptions:
        """Expected columns help to find a header, but unlike given ones make no file a table."""
        return replace(self.options, columns=self.options.columns or tuple(self.expected))


class Format(NamedTuple):
    read: Callable[[File], Reader]
    write: Callable[[BinaryIO, Table], None] | None
    signature: bytes | tuple[bytes, ...] = ()  # how a binary format begins


def _plain(file: File) -> Reader:
    """Lines, unless the options or the contents speak of a table."""
    text, options = file.text(), file.options
    head = text.head()
    is_json = RECORDS.match(head)
    is_known = file.expected and (is_json or names_columns(head, file.expected))
    if options.columns or options.delimiter or options.header or is_known:
        options = file.table_options
        return open_json(text, options) if is_json else Delimited(text, "tsv", options, file.notify)
    if options.format is not None:
        return Lines(text)
    if format_of(file.path) is None and holds_records(head):
        return open_json(text, options)
    lines = head.split(text.end)[:-1][:100]
    is_table = len(lines) > 2 and (
        regular_rows(lines, "\t") or (" " not in lines[0] and regular_rows(lines, ","))
    )
    if is_json or is_table:
        warn(
            f"{file.name}: its lines look like records, but are compared whole. To compare a "
            "field, give --column (for a reference, --against-column); else --format txt."
        )
    return Lines(text)


def _delimited(format: str, file: File) -> Reader:
    return Delimited(file.text(), format, file.table_options, file.notify)


def _json(named_lines: bool, file: File) -> Reader:
    return open_json(file.text(), file.table_options, named_lines)


def _parquet(file: File) -> Reader:
    from textdbscan.io.read.arrow import Parquet

    return Parquet(file.path, file.name, file.partition)


def _arrow(file: File) -> Reader:
    from textdbscan.io.read.arrow import Ipc

    return Ipc(file.path, file.name)


def _npy(file: File) -> Reader:
    from textdbscan.io.read.npy import Npy

    return Npy(file.path, file.name)


def _workbook(file: File) -> Reader:
    from textdbscan.io.read.workbook import Workbook

    return Workbook(file.path, file.name, file.table_options, file.notify)


def _write_columnar(format: str, stream: BinaryIO, table: Table) -> None:
    from textdbscan.io.write.arrow import write_columnar

    write_columnar(format, stream, table)


def _write_matrix(stream: BinaryIO, table: Table) -> None:
    from textdbscan.io.write.npy import write_matrix

    write_matrix(stream, table)


FORMATS = {
    "txt": Format(_plain, writers.write_lines),
    "csv": Format(partial(_delimited, "csv"), partial(writers.write_delimited, "csv")),
    "tsv": Format(partial(_delimited, "tsv"), partial(writers.write_delimited, "tsv")),
    "jsonl": Format(partial(_json, True), writers.write_json_lines),
    "json": Format(partial(_json, False), writers.write_json_array),
    "parquet": Format(_parquet, partial(_write_columnar, "parquet"), b"PAR1\x15"),
    "arrow": Format(_arrow, partial(_write_columnar, "arrow"), (b"ARROW1\0", b"\xff" * 4)),
    "npy": Format(_npy, _write_matrix, b"\x93NUMPY"),
    "xlsx": Format(_workbook, None, (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")),
}
_ALIASES = {
    **dict.fromkeys(("text", "lines"), "txt"),
    "ndjson": "jsonl",
    **dict.fromkeys(("pq", "parq"), "parquet"),
    **dict.fromkeys(("feather", "ipc", "arrows"), "arrow"),
    **dict.fromkeys(("xls", "xlsb", "xlsm", "ods"), "xlsx"),
}


def format_named(name: str) -> str | None:
    name = name.lower().removeprefix(".")
    return name if name in FORMATS else _ALIASES.get(name)


def check_format(name: str | None) -> str | None:
    """The key of the format that a user named, if any."""
    if name is not None and format_named(name) is None:
        raise ValueError(f"--format must be one of {', '.join(FORMATS)}; got {name!r}")
    return format_named(name or "")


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
    signed = (name for name, f in FORMATS.items() if head.startswith(f.signature))
    return next(signed, "txt")
