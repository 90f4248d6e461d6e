"""Telling a table's header from its titles and its rows."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from statistics import median

from textdbscan.errors import InputError, warn
from textdbscan.io.read.options import ReadOptions
from textdbscan.io.read.reader import TEXT, unique
from textdbscan.io.read.text import Notify

Row = Sequence[str]

MAX_TITLES = 20
_FIGURE = re.compile(r"[-+$€£]?[.,]?\d[\d.,:/ TZ+-]*(e[-+]?\d+)?%?", re.I)  # numbers and dates
MISSING = {"", "na", "n/a", "nan", "null", "none", "-"}
_USUAL_NAME = re.compile(
    r"(\w+[ _])?(id|idx|index|name|label|category|text|title|body|content|sentence|question|answer"
    r"|prompt|response|message|comment|review|description|date|url)s?[ _]?\d?"
)


def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell.strip()))


def fold(name: str) -> str:
    """What the spellings of one column's name have in common."""
    return name.strip().casefold()


def is_usual_name(cell: str) -> bool:
    return bool(_USUAL_NAME.fullmatch(fold(cell)))


def names_all(row: Row, columns: Sequence[str]) -> bool:
    """Whether some of the columns are given by name, and the row has each of those."""
    named = {fold(column) for column in columns if not column.isdecimal()}
    return bool(named) and named <= set(map(fold, row))


def commonest_width(rows: Sequence[Row]) -> int:
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def find_header(
    rows: Sequence[Row], name: str, options: ReadOptions, notify: Notify
) -> tuple[int, list[str]]:
    """How many of a table's first rows are titles and header, and the names of its columns.

    Without a header, the columns are named by their numbers.
    """
    index = _header_index(rows, name, options) if rows else None
    if index is None:
        return 0, [str(number + 1) for number in range(commonest_width(rows))]
    if index:
        # Above a header that was only guessed, they may as well be rows.
        is_sure = any(map(is_usual_name, rows[index])) or names_all(rows[index], options.columns)
        (notify if is_sure else warn)(
            f"{name}: title rows above the header are not compared: {index}"
        )
    return index + 1, unique(rows[index])


def _header_index(rows: Sequence[Row], name: str, options: ReadOptions) -> int | None:
    if options.header is False:
        return None
    width = commonest_width(rows)
    top = rows[:MAX_TITLES]
    full = next((index for index, row in enumerate(top) if not _is_sparse(row, width)), 0)
    named = any(not column.isdecimal() for column in options.columns)
    for index, row in enumerate(top):
        cells = set(map(fold, row))
        if names_all(row, options.columns):
            return index
        is_placed = index <= full and len(row) >= width
        if TEXT in cells and is_placed and not _is_a_value(TEXT, row, rows[index + 1 :]):
            return index
    # The row above the first full one is a header too if it leaves columns unnamed.
    verdicts = {at: _is_header(rows[at], rows[at + 1 :]) for at in (full, max(full - 1, 0))}
    found = next((index for index, verdict in verdicts.items() if verdict), None)
    if options.header or named:
        return full if found is None else found
    if found is not None and not any(map(is_usual_name, rows[found])):
        warn(f"{name}: took {_shown(rows[found])} for a header. If it is a row: --no-header.")
    if found is None and verdicts[full] is None:
        raise InputError(
            f"{name}: cannot tell whether {_shown(rows[full])} is a header. "
            "Give --header or --no-header, or a --column by name."
        )
    return found


def _is_a_value(name: str, row: Row, below: Sequence[Row]) -> bool:
    """Whether a cell that reads as a name is rather a label, which many rows have."""
    at = list(map(fold, row)).index(name)
    again = sum(fold(other[at]) == name for other in below if other != row and at < len(other))
    return 20 * again > len(below) and sum(map(is_usual_name, row)) < 2


def _is_sparse(row: Row, width: int) -> bool:
    """Whether this could be a title, which spreadsheets pad with empty cells."""
    return len(row) < width or 2 * sum(bool(cell.strip()) for cell in row) <= width


def _is_header(row: Row, below: Sequence[Row]) -> bool | None:
    """Each cell is weighed against its column. None if they disagree, or say nothing."""
    if _numbers_its_columns(row, below):
        return True
    unlike = alike = sentence = False
    for index, cell in enumerate(map(fold, row)):
        column = [fold(other[index]) for other in below if index < len(other) and other != row]
        column = [value for value in column if value not in MISSING]
        if cell in MISSING:
            continue
        if is_figure(cell) or cell in column:
            alike = True
        elif column and all(map(is_figure, column)):
            unlike = True
        elif len(cell.split()) > 4 or len(cell) > 40 or cell[-1] in ".?!。？！":
            sentence = True
        elif is_usual_name(cell) or (column and median(map(len, column)) > 3 * len(cell)):
            unlike = True
    if unlike != alike:
        return unlike
    return False if sentence and not unlike else None


def _numbers_its_columns(row: Row, below: Sequence[Row]) -> bool:
    """Whether this is `0,1,2` or `1,2,3` above words: pandas and we so name unnamed columns."""
    start = int(row[0] == "")  # above an index
    numbers = list(takewhile(str.isdecimal, row[start:]))
    counted = ([str(first + step) for step in range(len(numbers))] for first in (0, 1))
    if numbers not in counted or numbers == ["1"]:
        return False
    return any(
        (cells := [other[index] for other in below if index < len(other) and other[index]])
        and not any(map(str.isdecimal, cells))
        and 2 * sum(map(is_figure, cells)) < len(cells)
        for index in range(start, start + len(numbers))
    )


def _shown(row: Row) -> str:
    text = ", ".join(row)
    return repr(text if len(text) <= 60 else text[:59] + "…")
