"""Writes one output file: it copies rows whose format is unchanged, and converts the others."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

from textdbscan.corpus.values import as_values
from textdbscan.errors import warn
from textdbscan.io.compression import format_suffix, uncompressed
from textdbscan.io.formats import FORMATS, format_of
from textdbscan.io.inputs import Input
from textdbscan.io.read.delimited import Delimited
from textdbscan.io.read.lines import TextReader
from textdbscan.io.read.reader import Record
from textdbscan.io.read.text import Notify
from textdbscan.io.selection import Selection
from textdbscan.io.write.files import (
    InFolder,
    OutputError,
    open_output,
    standard_output,
)
from textdbscan.io.write.table import Table

_COLUMNAR = ("parquet", "arrow", "npy")


def check_rows_file(members: Sequence[Input], path: Path) -> None:
    """Raise OutputError if the rows could not be written there."""
    check_table_output(path)
    if format_of(path) in _COLUMNAR and _are_arrow(members := filled(members)):
        _joined(members, path, lambda _: None)


def check_table_output(path: Path | str | None) -> None:
    """Raise OutputError unless the name is that of a format that can be written."""
    if path is None or (name := format_of(Path(path))) is None:
        return
    if FORMATS[name].write is None:
        raise OutputError(f"{path}: workbooks are only read. Write a .csv, which Excel opens.")
    if FORMATS[name].signature and uncompressed(Path(path)) != Path(path):
        raise OutputError(f"{path}: only text formats are compressed. End its name in .{name}.")


def write_table(path: Path | str | None, batches: Iterable[Mapping[str, Any]]) -> None:
    """Write a table for people to read, from one or more batches of named columns."""
    check_table_output(path)
    path = None if path is None else Path(path)
    name = format_of(path) if path else None
    name = "tsv" if name is None or name == "txt" else name
    rest = iter(batches)
    first = next(rest)

    def records() -> Iterator[list[Record]]:
        for batch in chain([first], rest):
            rows = zip(*map(as_values, batch.values()), strict=True)
            yield [dict(zip(batch, row, strict=True)) for row in rows]

    def arrow() -> Iterator[Any]:
        from textdbscan.io.write.arrow import from_columns

        return map(from_columns, chain([first], rest))

    table = Table(records, lambda: list(first), lambda _: None, arrow, for_reading=True)
    _write_as(name, table, path)


def write_selection(selection: Selection, path: Path | None, notify: Notify) -> None:
    members = filled(selection.members)
    selection = replace(selection, members=members)
    name = _output_format(members, path)
    first = members[0].reader
    readers = [member.reader for member in members if isinstance(member.reader, TextReader)]
    is_unchanged = (
        len(readers) == len(members)
        and len({reader.layout for reader in readers}) == 1
        and first.format == name
    )
    if is_unchanged and not selection.added:
        with _opened(path, name) as stream:
            selection.copy(stream, readers)
        return

    has_header = bool(selection.added) or any(member.reader.has_header for member in members)
    table = Table(selection.records, selection.columns, notify, header=has_header)
    if name == "txt" and selection.added:
        name = "tsv"
    elif name == "txt":
        if first.columns:
            kept = ", ".join(map(repr, members[0].compared))
            notify(f"{path} holds only {kept}. To keep every column, write .jsonl or .csv.")
        numbers = list(map(str, range(len(members[0].compared))))
        table = Table(selection.compared, lambda: numbers, notify)
    elif is_unchanged and isinstance(first, Delimited):
        table = replace(table, dialect=first.dialect, header=first.has_header)
    elif name in _COLUMNAR and _are_arrow(members):
        assert path is not None
        arrow = partial(selection.arrow, _joined(members, path, notify))
        table = replace(table, arrow=arrow, arrow_stream=_is_stream(members, path))
    if name != "txt" and table.arrow is None:
        _tell_of_changes(members, name, notify)
    _write_as(name, table, path)


def _joined(members: Sequence[Input], path: Path, notify: Notify) -> Any:
    from textdbscan.io.write.joining import Joiner

    readers: list[Any] = [member.reader for member in members]
    if conflict := _label_conflict(members):
        raise OutputError(f"{path}: {conflict}")
    target = "stream" if _is_stream(members, path) else format_of(path) or readers[0].format
    with _fitting(path):
        return Joiner(readers, target, isinstance(path, InFolder), notify)


def _tell_of_changes(members: Sequence[Input], format: str, notify: Notify) -> None:
    """What rows lose when they are written value by value."""
    if format != "jsonl" and any(member.reader.bad_lines for member in members):
        warn(
            f"lines that are not JSON can be kept only in JSON Lines: {format} has no text for them"
        )
    if not (typed := [member for member in members if member.reader.schema is not None]):
        return
    if conflict := _label_conflict(typed):
        warn(conflict)
    if format in _COLUMNAR:
        notify("not all inputs have types, so each column's type is chosen anew from its values")
    elif binary := {f.name for m in typed for f in m.reader.schema if "binary" in str(f.type)}:
        notify(f"bytes are written as Base64, in {', '.join(map(repr, sorted(binary)))}")


def _label_conflict(members: Sequence[Input]) -> str | None:
    from textdbscan.io.write.metadata import label_conflict

    if (column := label_conflict([member.reader.schema for member in members])) is None:
        return None
    return (
        f"the inputs number the classes of {column!r} differently, so one file would mix them up. "
        "Write a folder, as with -o out/."
    )


def _write_as(name: str, table: Table, path: Path | None) -> None:
    write = FORMATS[name].write
    assert write is not None
    with _opened(path, name) as stream:
        write(stream, table)


def _output_format(members: Sequence[Input], path: Path | None) -> str:
    """The one that the output's name gives. Else that of text inputs, and else JSON Lines."""
    formats = {member.reader.format for member in members}
    own = formats.pop() if len(formats) == 1 else "jsonl"
    own = "jsonl" if FORMATS[own].signature else own
    if path is None:
        return own
    # A table in a .txt file, or JSON Lines in a .json file, stays so under a name of its kind.
    if all(
        isinstance(member.reader, TextReader)
        and format_suffix(member.location.relative) == format_suffix(path)
        for member in members
    ):
        return own
    return format_of(path) or own


def filled(members: Sequence[Input]) -> Sequence[Input]:
    """An empty input has no say in the format, unless all are empty."""
    return [member for member in members if not member.reader.is_empty] or members[:1]


def _are_arrow(members: Sequence[Input]) -> bool:
    return all(member.reader.schema is not None for member in members)


def _is_stream(members: Sequence[Input], path: Path) -> bool:
    """Whether Arrow's stream format is written: a stream stays one."""
    is_asked = path.suffix == ".arrows" or getattr(members[0].reader, "is_stream", False)
    return format_of(path) == "arrow" and is_asked


@contextmanager
def _opened(path: Path | None, format: str) -> Iterator[BinaryIO]:
    with (
        _fitting(path or "standard output"),
        standard_output() if path is None else open_output(path, format) as stream,
    ):
        yield stream


@contextmanager
def _fitting(name: Path | str) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise OutputError(
            f"{name}: a row is nested too deeply to convert. Keep its format, and add no columns."
        ) from None
    except ValueError as error:
        raise OutputError(
            f"{name}: its format cannot hold these values ({error}). Write .jsonl, which can."
        ) from error
