"""Telling a table's header from its titles and its rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import TYPE_CHECKING

from textdbscan.errors import InputError
from textdbscan.io.reader import TEXT, unique
from textdbscan.io.text import Notify

if TYPE_CHECKING:
    from textdbscan.io.options import ReadOptions

Row = Sequence[str]

_MAX_TITLES = 20
_FIGURE = re.compile(r"[-+$€£]?[.,]?\d[\d.,:/ TZ+-]*(e[-+]?\d+)?%?", re.I)  # numbers and dates
_MISSING = {"", "na", "n/a", "nan", "null", "none", "-"}
_USUAL_NAME = re.compile(
    r"(\w+[ _])?(id|idx|index|name|label|category|text|title|body|content|sentence|question|answer"
    r"|prompt|response|message|comment|review|description|date|url)s?[ _]?\d?"
)


def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell.strip()))


def fold(name: str) -> str:
    """What the spellings of one column's name have in common."""
    return name.strip().casefold()


def commonest_width(rows: Sequence[Row]) -> int:
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def find_header(
    rows: Sequence[Row], name: str, options: ReadOptions, notify: Notify
) -> tuple[int, list[str]]:
    """How many of a table's first rows are titles and header, and the names of its columns.

    Without a header, the columns are named by their numbers.
    """
    index = _header_index(rows, name, options, notify) if rows else None
    if index is None:
        return 0, [str(number + 1) for number in range(commonest_width(rows))]
    if index:
        notify(f"{name}: title rows above the header are not compared: {index}")
    return index + 1, unique(rows[index])


def _header_index(
    rows: Sequence[Row], name: str, options: ReadOptions, notify: Notify
) -> int | None:
    if options.header is False:
        return None
    width = commonest_width(rows)
    top = rows[:_MAX_TITLES]
    full = next((index for index, row in enumerate(top) if not _is_sparse(row, width)), 0)
    named = {fold(column) for column in options.columns if not column.isdecimal()}
    for index, row in enumerate(top):
        cells = set(map(fold, row))
        if named and named <= cells:
            return index
        is_placed = index <= full and len(row) >= width
        if TEXT in cells and is_placed and not _recurs(TEXT, row, rows[index + 1 :]):
            return index
    # The row above the first full one is a header too if it leaves columns unnamed.
    verdicts = {at: _is_header(rows[at], rows[at + 1 :]) for at in (full, max(full - 1, 0))}
    found = next((index for index, verdict in verdicts.items() if verdict), None)
    if options.header or named:
        return full if found is None else found
    if found is not None and not any(_USUAL_NAME.fullmatch(fold(cell)) for cell in rows[found]):
        notify(f"{name}: took {_shown(rows[found])} for a header. If it is a row: --no-header.")
    if found is None and verdicts[full] is None:
        raise InputError(
            f"{name}: cannot tell whether {_shown(rows[full])} is a header. "
            "Give --header or --no-header, or a --column by name."
        )
    return found


def _recurs(name: str, row: Row, below: Sequence[Row]) -> bool:
    return any(name in map(fold, other) for other in below if other != row)


def _is_sparse(row: Row, width: int) -> bool:
    """Whether this could be a title, which spreadsheets pad with empty cells."""
    return len(row) < width or 2 * sum(bool(cell.strip()) for cell in row) <= width


def _is_header(row: Row, below: Sequence[Row]) -> bool | None:
    """Each cell is weighed against its column. None if they disagree, or say nothing."""
    unlike = alike = sentence = False
    for index, cell in enumerate(map(fold, row)):
        column = [fold(other[index]) for other in below if index < len(other) and other != row]
        column = [value for value in column if value not in _MISSING]
        if cell in _MISSING:
            continue
        if is_figure(cell) or cell in column:
            alike = True
        elif column and all(map(is_figure, column)):
            unlike = True
        elif len(cell.split()) > 4 or len(cell) > 40 or cell[-1] in ".?!。？！":
            sentence = True
        elif _USUAL_NAME.fullmatch(cell) or (column and median(map(len, column)) > 3 * len(cell)):
            unlike = True
    if unlike != alike:
        return unlike
    return False if sentence and not unlike else None


def _shown(row: Row) -> str:
    text = ", ".join(row)
    return repr(text if len(text) <= 60 else text[:59] + "…")
