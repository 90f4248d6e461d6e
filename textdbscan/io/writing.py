"""Outputs: the user's rows carried on, and tables of our own."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from textdbscan.io.compression import CODECS, decompressed, format_suffix
from textdbscan.io.delimited import Delimited
from textdbscan.io.formats import FORMATS, format_of
from textdbscan.io.inputs import Inputs, Part
from textdbscan.io.lines import TextReader, WholeFile
from textdbscan.io.outputs import InFolder, OutputError, open_output, standard_output, together
from textdbscan.io.reader import Record
from textdbscan.io.selection import Selection, as_values
from textdbscan.io.text import Notify
from textdbscan.io.writers import Table


def check_rows_output(inputs: Inputs, path: str | None, adds_columns: bool) -> list[Path]:
    """The files that `write_rows` will write. Raises OutputError if it could not."""
    if path is None:
        return []
    if not _is_folder(path):
        check_table_output(Path(path))
        if format_of(Path(path)) in ("parquet", "arrow") and _are_arrow(inputs.parts):
            with _fitting(path):
                next(Selection(inputs.parts, None, {}).arrow())
        return [Path(path)]
    if Path(path).exists() and not Path(path).is_dir():
        raise OutputError(f"{path} is a file, not a folder. Give the folder another name.")
    owners: dict[Path, Part] = {}
    for part in inputs.parts:
        file = InFolder(path, _name_in_folder(part, adds_columns))
        if (owner := owners.setdefault(file, part)) is not part:
            raise OutputError(
                f"{owner.reader.name} and {part.reader.name} would both be written to {file}. "
                "Give the folder that holds them both as the input, or write one file."
            )
    return list(owners)


def write_rows(
    inputs: Inputs,
    path: str | None,
    notify: Notify,
    rows: Any = None,
    added: Mapping[str, Any] | None = None,
) -> None:
    """Write the rows with these ascending numbers, or all, to a file, folder or standard output.

    Each added column is an array with an entry for each written row, in which NaN is null.
    """
    added = added or {}
    rows = None if rows is None else np.asarray(rows, np.int64)
    if path is None or not _is_folder(path):
        _write(Selection(inputs.parts, rows, added), None if path is None else Path(path), notify)
        return
    if rows is None:
        rows = np.arange(sum(source.rows for source in inputs.sources))
    files = check_rows_output(inputs, path, bool(added))
    with together():
        for part, source, file in zip(inputs.parts, inputs.sources, files, strict=True):
            own = slice(*np.searchsorted(rows, (source.first_row, source.first_row + source.rows)))
            columns = {name: values[own] for name, values in added.items()}
            if added or not isinstance(part.reader, WholeFile):
                _write(Selection([part], rows[own] - source.first_row, columns), file, notify)
            elif len(rows[own]):
                with decompressed(part.reader.text.path) as kept, open_output(file) as stream:
                    shutil.copyfileobj(kept, stream)
                part.check_unchanged()


def check_table_output(path: Path | str | None) -> None:
    """Raise OutputError unless the name is that of a format that can be written."""
    if path is None or (name := format_of(Path(path))) is None:
        return
    if FORMATS[name].write is None:
        raise OutputError(f"{path}: .{name} is only read. Write a .csv, which Excel opens.")
    if FORMATS[name].signature and Path(path).suffix.lower() in CODECS:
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
        from textdbscan.io.arrow_writer import from_columns

        return map(from_columns, chain([first], rest))

    table = Table(records, lambda: list(first), lambda _: None, arrow, for_reading=True)
    _write_as(name, table, path)


def _write(selection: Selection, path: Path | None, notify: Notify) -> None:
    """Copy rows whose format is unchanged, and convert the others."""
    # An empty input has no say in the format, unless all are empty.
    parts = [part for part in selection.parts if not part.reader.is_empty] or selection.parts[:1]
    selection = replace(selection, parts=parts)
    name = _output_format(parts, path)
    first = parts[0].reader
    readers = [part.reader for part in parts if isinstance(part.reader, TextReader)]
    is_unchanged = (
        len(readers) == len(parts)
        and len({reader.layout for reader in readers}) == 1
        and first.format == name
    )
    if is_unchanged and not selection.added:
        with _opened(path) as stream:
            selection.copy(stream, readers)
        return

    table = Table(selection.records, selection.columns, notify)
    if name == "txt" and selection.added:
        name = "tsv"
    elif name == "txt":
        if first.columns:
            kept = ", ".join(map(repr, parts[0].compared))
            notify(f"{path} holds only {kept}. To keep every column, write .jsonl or .csv.")
        numbers = list(map(str, range(len(parts[0].compared))))
        table = Table(selection.compared, lambda: numbers, notify)
    elif is_unchanged and isinstance(first, Delimited):
        table = replace(table, dialect=first.dialect, header=first.has_header)
    elif _are_arrow(parts):
        table = replace(table, arrow=selection.arrow, arrow_stream=_needs_stream(parts))
    _write_as(name, table, path)


def _write_as(name: str, table: Table, path: Path | None) -> None:
    write = FORMATS[name].write
    assert write is not None
    with _opened(path) as stream:
        write(stream, table)


def _output_format(parts: Sequence[Part], path: Path | None) -> str:
    """The one that the output's name gives. Else that of text inputs, and else JSON Lines."""
    formats = {part.reader.format for part in parts}
    own = formats.pop() if len(formats) == 1 else "jsonl"
    own = "jsonl" if FORMATS[own].signature else own
    if path is None:
        return own
    # A table in a .txt file, or JSON Lines in a .json file, stays so under a name of its kind.
    if all(
        isinstance(part.reader, TextReader)
        and format_suffix(part.origin.relative) == format_suffix(path)
        for part in parts
    ):
        return own
    return format_of(path) or own


def _name_in_folder(part: Part, adds_columns: bool) -> str:
    name, reader = part.origin.relative, part.reader
    if isinstance(reader, WholeFile):
        return f"{name}.jsonl" if adds_columns else str(name)
    if FORMATS[reader.format].write is None:
        return f"{name.with_suffix('')}.csv"
    if FORMATS[reader.format].signature and format_of(name) != reader.format:
        return f"{name}.{reader.format}"
    return str(name)


def _is_folder(path: str) -> bool:
    return path.endswith(("/", os.sep)) or Path(path).is_dir()


def _are_arrow(parts: Sequence[Part]) -> bool:
    return all(part.reader.schema is not None for part in parts)


def _needs_stream(parts: Sequence[Part]) -> bool:
    """A stream stays one. Also, Arrow's file format allows a column only one dictionary."""
    first: Any = parts[0].reader
    if first.format == "arrow" and (first.is_stream or len(parts) == 1):
        return bool(first.is_stream)
    return "dictionary<" in str(first.schema)


@contextmanager
def _opened(path: Path | None) -> Iterator[BinaryIO]:
    with (
        _fitting(path or "standard output"),
        standard_output() if path is None else open_output(path) as stream,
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
