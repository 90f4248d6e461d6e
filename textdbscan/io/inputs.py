"""The rows of a run's inputs, and where each came from."""

import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from textdbscan.errors import InputError
from textdbscan.io.compression import format_suffix
from textdbscan.io.lines import Lines, read_lines

STDIN = "-"

# A row of these is not a line, so to read them as lines would be to misread them in silence.
_TABLES = {".csv", ".tsv", ".xlsx", ".jsonl", ".ndjson", ".json", ".parquet", ".arrow"}

# A message names a row where a clause begins. Elsewhere, "row 7" may be the user's own text.
_ROW = re.compile(r"(?:^|(?<=, but ))row (\d+)")


@dataclass(frozen=True)
class Source:
    """One input, which holds the rows from `first_row` on."""

    name: str
    first_row: int
    rows: int

    def line_of(self, row: int) -> int:
        return row - self.first_row + 1


def place_of(row: int, sources: Sequence[Source]) -> str:
    source = next(source for source in reversed(sources) if source.first_row <= row)
    return f"{source.name}:{source.line_of(row)}"


@contextmanager
def naming_places(sources: Sequence[Source]) -> Iterator[None]:
    """Turn the library's objection to a row into one that names its file and line."""
    try:
        yield
    except ValueError as error:
        message = _ROW.sub(lambda match: place_of(int(match[1]), sources), str(error))
        raise InputError(message) from error


def read_inputs(
    names: Sequence[str], encoding: str | None, notify: Callable[[str], None]
) -> tuple[list[str], list[Source]]:
    """The texts of all inputs, one after another, and a Source for each input."""
    for name in names:  # before any reading, so that a slip in the last name costs no time
        _check(name)
    texts: list[str] = []
    sources = []
    for name in names:
        shown = "stdin" if name == STDIN else name
        with _rereadable(name) as path:
            lines = read_lines(path, shown, encoding, notify, list[str])
        sources.append(Source(shown, first_row=len(texts), rows=len(lines)))
        texts += lines
    return texts, sources


def stream_inputs(
    names: Sequence[str], encoding: str | None, notify: Callable[[str], None]
) -> tuple[Callable[[], Iterator[str]], list[Source]]:
    """Like `read_inputs`, but the texts stay on disk, and each call reads them anew.

    Each file is skimmed first, so that every pass decodes it alike.
    """
    for name in names:
        _check(name)
        if not _is_file(name):
            raise InputError(
                f"{'stdin' if name == STDIN else name} can be read only once, and --algorithm "
                "stream makes three passes. Save it to a file, or use --algorithm approx."
            )
    files: list[Lines] = []
    sources: list[Source] = []
    for name in names:
        lines, rows = read_lines(Path(name), name, encoding, notify, _counted)
        files.append(lines)
        sources.append(Source(name, sum(source.rows for source in sources), rows))
    return lambda: chain.from_iterable(files), sources


def _counted(lines: Lines) -> tuple[Lines, int]:
    return lines, sum(1 for _ in lines)


def _is_file(name: str) -> bool:
    return name != STDIN and Path(name).is_file()


def _check(name: str) -> None:
    if name == STDIN:
        return
    path = Path(name)
    if not path.exists():
        raise InputError(f"{name}: no such file. Give a file of lines, or - for standard input.")
    if path.is_dir():
        raise InputError(f"{name} is a folder. Name the files in it, as in {path / '*.txt'}.")
    if not os.access(path, os.R_OK):
        raise InputError(f"{name}: no permission to read it. Check its owner and mode.")
    if format_suffix(path) in _TABLES:
        raise InputError(
            f"{name} is a table, and only files of lines are read. Export its text column, one "
            "text a line; or, to compare its lines whole, pass it on standard input as -."
        )


@contextmanager
def _rereadable(name: str) -> Iterator[Path]:
    """A file that can be read twice, as finding an encoding needs. A pipe is copied to one."""
    if _is_file(name):
        yield Path(name)
        return
    with TemporaryDirectory(prefix="textdbscan-") as folder:
        path = Path(folder, "input")
        with path.open("wb") as copy:
            if name == STDIN:
                shutil.copyfileobj(sys.stdin.buffer, copy)
            else:
                with open(name, "rb") as pipe:
                    shutil.copyfileobj(pipe, copy)
        yield path
