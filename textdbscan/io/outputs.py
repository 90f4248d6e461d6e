"""Where the user's rows go: to a file, standard output, or a folder with a file for each input."""

import os
import shutil
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from copy import copy
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np

from textdbscan.corpus.passages import Spans
from textdbscan.io.aligned import Aligned
from textdbscan.io.compression import decompressed, uncompressed
from textdbscan.io.converting import check_rows_file, filled, write_selection
from textdbscan.io.cutting import CutInput
from textdbscan.io.formats import FORMATS, format_of
from textdbscan.io.inputs import Input, Inputs
from textdbscan.io.read.lines import WholeFile
from textdbscan.io.read.text import Notify, Text
from textdbscan.io.selection import Selection
from textdbscan.io.write.files import (
    InFolder,
    InNewFolder,
    OutputError,
    open_output,
    together,
)


def check_rows_output(inputs: Inputs, path: str | None, adds_columns: bool) -> list[Path]:
    """The files that `write_rows` will write. Raises OutputError if it could not."""
    if path is None:
        return []
    if not _is_folder(path):
        check_rows_file(inputs.members, Path(path))
        return [_as_path(path)]
    if Path(path).exists() and not Path(path).is_dir():
        raise OutputError(f"{path} is a file, not a folder. Give the folder another name.")
    owners: dict[Path, Input] = {}
    for member in _apart(inputs, adds_columns):
        file = InFolder(path, _name_in_folder(member, adds_columns))
        if (owner := owners.setdefault(file, member)) is not member:
            raise OutputError(
                f"{owner.reader.name} and {member.reader.name} would both be written to {file}. "
                "Give the folder that holds them both as the input, or write one file."
            )
    return list(owners)


def write_rows(
    inputs: Inputs,
    path: str | None,
    notify: Notify,
    rows: Any = None,
    added: Mapping[str, Any] | None = None,
    cuts: Mapping[int, Spans] | None = None,
) -> None:
    """Write the rows with these ascending numbers, or all, to a file, folder or standard output.

    Each added column is an array with an entry for each written row, in which NaN is null.
    `cuts` are taken out of the compared cell of their rows.
    """
    if cuts:
        inputs = _with_cuts(inputs, cuts)
    added = added or {}
    rows = None if rows is None else np.asarray(rows, np.int64)
    if inputs.dropped:
        rows = _every_row(inputs) if rows is None else rows
        stay = ~np.isin(rows, inputs.dropped)
        rows, added = rows[stay], {name: values[stay] for name, values in added.items()}
    if path is None or not _is_folder(path):
        write_selection(
            Selection(inputs.members, rows, added), None if path is None else _as_path(path), notify
        )
        return
    rows = _every_row(inputs) if rows is None else rows
    files = check_rows_output(inputs, path, bool(added))
    with together():
        for member, source, file in zip(_apart(inputs, bool(added)), cycle(inputs.sources), files):
            own = slice(*np.searchsorted(rows, (source.first_row, source.first_row + source.rows)))
            columns = {name: values[own] for name, values in added.items()}
            if added or not isinstance(member.reader, WholeFile):
                write_selection(
                    Selection([member], rows[own] - source.first_row, columns), file, notify
                )
            elif len(rows[own]):
                _copy_file(member, member.reader.text, file)


def _with_cuts(inputs: Inputs, cuts: Mapping[int, Spans]) -> Inputs:
    changed, rows = copy(inputs), sorted(cuts)
    changed.members = list(inputs.members)
    for number, source in enumerate(inputs.sources):
        low, high = (bisect_left(rows, source.first_row + end) for end in (0, source.rows))
        if own := {row - source.first_row: cuts[row] for row in rows[low:high]}:
            changed.members[number] = CutInput(inputs.members[number], own)
    return changed


def _copy_file(member: Input, text: Text, file: Path) -> None:
    with open_output(file) as stream:
        if isinstance(member, CutInput):
            (batch,) = member.batches()
            stream.write(("\ufeff" * text.marked + batch.rows).encode(text.encoding, text.errors))
        else:
            with decompressed(text.path) as kept:
                shutil.copyfileobj(kept, stream)
    member.check_unchanged()


def part_output(inputs: Inputs, folder: str, name: str) -> str:
    """What to write a part of the rows to: a file in the inputs' format, or else a folder."""
    first = filled(inputs.members)[0]
    if isinstance(first.reader, WholeFile | Aligned):
        return os.path.join(folder, name, "")
    own = Path(_name_in_folder(first, adds_columns=False))
    suffix = uncompressed(own).suffix + own.name.removeprefix(uncompressed(own).name)
    return _Part(os.path.join(folder, name + (suffix or f".{first.reader.format}")))


class _Part(str):
    """The name of a file whose folder is made as needed."""

    __slots__ = ()


def _as_path(name: str) -> Path:
    return InNewFolder(name) if isinstance(name, _Part) else Path(name)


def _apart(inputs: Inputs, adds_columns: bool) -> Sequence[Input]:
    """Those that each get a file in a folder."""
    first = inputs.members[0].reader
    return first.parts if isinstance(first, Aligned) and not adds_columns else inputs.members


def _name_in_folder(member: Input, adds_columns: bool) -> str:
    name, reader = member.location.relative, member.reader
    if isinstance(reader, Aligned):
        return "aligned.jsonl"
    if isinstance(reader, WholeFile):
        return f"{name}.jsonl" if adds_columns else str(name)
    if not FORMATS[reader.format].signature:
        return str(name)
    name = uncompressed(name)
    if reader.format == "npy" and adds_columns:
        return f"{name.with_suffix('')}.parquet"
    if FORMATS[reader.format].write is None:
        return f"{name.with_suffix('')}.csv"
    return str(name) if format_of(name) == reader.format else f"{name}.{reader.format}"


def _every_row(inputs: Inputs) -> Any:
    return np.arange(sum(source.rows for source in inputs.sources))


def _is_folder(path: str) -> bool:
    return path.endswith(("/", os.sep)) or Path(path).is_dir()
