"""What every writer is given."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from textdbscan.io.read.dialects import Dialect
from textdbscan.io.read.reader import Record
from textdbscan.io.read.text import Notify


@dataclass(frozen=True)
class Table:
    """Each format takes what it needs."""

    records: Callable[[], Iterator[list[Record]]]  # one pass, in batches
    columns: Callable[[], Sequence[str]]  # may cost a pass
    notify: Notify
    arrow: Callable[[], Iterator[Any]] | None = None  # the same as Arrow tables, at least one
    arrow_stream: bool = False  # whether an .arrow file takes the stream format
    dialect: Dialect | None = None  # in place of the format's usual one
    header: bool = True
    for_reading: bool = False  # made for people: no cell becomes a formula, and none fails
