"""Where each row came from."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from textdbscan.errors import InputError

# A message names a row where a clause begins. Elsewhere, "row 7" may be the user's own text.
_ROW = re.compile(r"(?:^|(?<=, but ))row (\d+)")


@dataclass
class Source:
    """One input, which holds the rows from `first_row` on."""

    name: str
    first_row: int
    rows: int
    split: str | None = None
    columns: Sequence[str] = ()  # those compared, if it was given its own
    # Most rows start one line after the last. These are the others, and their lines.
    _jumps: array[int] = field(default_factory=lambda: array("q", [0]), repr=False)
    _lines: array[int] = field(default_factory=lambda: array("q", [1]), repr=False)

    def line_of(self, row: int) -> int:
        """Where a row starts, from 1. In a format without lines, its number in this input."""
        row -= self.first_row
        jump = bisect_right(self._jumps, row) - 1
        return self._lines[jump] + row - self._jumps[jump]

    def extend(self, lines: Sequence[int]) -> None:
        """Add rows that start on these lines."""
        expected = self.line_of(self.first_row + self.rows)
        for row, line in enumerate(lines[:1] if isinstance(lines, range) else lines, self.rows):
            if line != expected:
                self._jumps.append(row)
                self._lines.append(line)
            expected = line + 1
        self.rows += len(lines)


def place_of(row: int, sources: Sequence[Source]) -> str:
    source = sources[bisect_right(sources, row, key=lambda source: source.first_row) - 1]
    return f"{source.name}:{source.line_of(row)}"


@contextmanager
def naming_places(sources: Callable[[], Sequence[Source]]) -> Iterator[None]:
    """Turn the library's objection to a row into one that names its file and line."""
    try:
        yield
    except (ValueError, TypeError) as error:
        message = _ROW.sub(lambda match: place_of(int(match[1]), sources()), str(error))
        raise InputError(message) from error
