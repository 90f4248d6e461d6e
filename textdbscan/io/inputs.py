"""The rows of a run's inputs, and where each came from."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from textdbscan.errors import InputError
from textdbscan.io.compression import format_suffix
from textdbscan.io.lines import read_lines

STDIN = "-"

# A row of these is not a line, so to read them as lines would be to misread them in silence.
_TABLES = {".csv", ".tsv", ".xlsx", ".jsonl", ".ndjson", ".json", ".parquet", ".arrow"}


@dataclass(frozen=True)
class Source:
    """One input, which holds the rows from `first_row` on."""

    name: str
    first_row: int
    rows: int

    def line_of(self, row: int) -> int:
        return row - self.first_row + 1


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
            lines = read_lines(path, shown, encoding, notify)
        sources.append(Source(shown, first_row=len(texts), rows=len(lines)))
        texts += lines
    return texts, sources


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
    if name != STDIN and Path(name).is_file():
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
