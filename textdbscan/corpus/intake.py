"""From the caller's rows to the cells that are compared, and the keys that keep rows apart."""

import re
from array import array
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from operator import iadd
from typing import Any

import numpy as np

from textdbscan.core.arrays import Items
from textdbscan.core.texts import irregular_rows
from textdbscan.corpus.comparison import Comparison
from textdbscan.corpus.conversations import Conversation, Joined, Turns, is_conversation, spoken
from textdbscan.corpus.encoders.normalize import compiled
from textdbscan.corpus.passages import Passages
from textdbscan.corpus.sides import Side
from textdbscan.corpus.tables import Batches, Columns, describe, is_blank
from textdbscan.corpus.values import Gathered
from textdbscan.errors import warn

_JUDGED_ROWS = 100


class Intake:
    """Reads the sides of one call. It notes the turns of their conversations, and their keys."""

    def __init__(self, comparison: Comparison, notes_turns: bool = True) -> None:
        self.comparison, self._notes_turns = comparison, notes_turns
        self.turns: list[Turns] = []  # by column
        self.keys = Keys()
        self.by: Columns = []  # the cells of keys, which only `inside` reads again
        self.passages: Passages | None = None
        self.rows = 0
        self._has_conversations = False

    def batches(self, side: Side, is_whole: bool = False) -> Iterator[Columns]:
        """At least one. With `is_whole`, rows that are in memory anyway come at once."""
        for columns, by in self.read(side, is_whole):
            self.keys.add(by, columns, self.comparison.same, self.rows - len(columns[0]))
            if self.comparison.inside:
                self.by = list(map(iadd, self.by or [[] for _ in by], by))
            yield columns

    def read(self, side: Side, is_whole: bool = False) -> Iterator[tuple[Columns, Columns]]:
        """The compared cells and those of keys, of the rows or else of their passages."""
        passages = None
        if self.comparison.passages and side.name == "texts" and not side.is_split:
            passages = self.passages = Passages(
                self.comparison, not isinstance(side.table, Batches)
            )
        unwrapped = Unwrapper()
        for columns, by in side.batches(
            is_whole and not passages, self.comparison.reads == "vectors"
        ):
            if passages:
                columns, by = passages.split(list(map(unwrapped, columns)), by)
            yield self.cells(columns), by

    def cells(self, columns: Columns) -> Columns:
        """With conversations as their texts."""
        self.turns += [Turns() for _ in columns[len(self.turns) :]]
        columns = list(map(self._plain, columns, self.turns))
        self.rows += len(columns[0])
        return columns

    def check_roles(self) -> None:
        if self.comparison.role and self.rows and not self._has_conversations:
            raise ValueError(
                "role picks the turns of conversations, and these rows hold none: drop it, or name "
                "the column that has them"
            )

    def _plain(self, cells: list[Any], turns: Turns) -> list[Any]:
        if not self.comparison.reads_conversations or set(map(type, cells)) <= {str, type(None)}:
            return cells
        cells = cells.copy()
        for place, cell in enumerate(cells):
            if not isinstance(cell, str):
                cells[place] = cell = as_text(cell, self.comparison.role, self.rows + place)
            if isinstance(cell, Joined):
                cells[place] = str(cell)
            if isinstance(cell, Conversation):
                self._has_conversations = True
                if self._notes_turns:
                    turns.add(self.rows + place, cell)
        return cells


def as_text(cell: Any, roles: Sequence[str], row: int) -> Any:
    """A conversation, or the strings that a path has gathered, as one text. Others stay."""
    if is_conversation(cell):
        try:
            return spoken(cell, roles)
        except ValueError as error:
            raise ValueError(f"row {row} {error}") from None
    if isinstance(cell, Gathered) and all(part is None or isinstance(part, str) for part in cell):
        return "\n".join(part for part in cell if part is not None)
    return cell


class Keys:
    """Numbers the rows so that those which may match have one number."""

    def __init__(self) -> None:
        self._known: dict[Hashable, int] = {}
        self._numbers, self._counter, self._is_used = array("i"), count(), False

    def add(
        self, by: Columns, columns: Sequence[Sequence[Any]], same: str | None, first_row: int
    ) -> None:
        if keys := keys_of(by, columns, same, first_row):
            self._is_used = True
            self._numbers.extend(map(self._known.setdefault, keys, self._counter))

    @property
    def numbers(self) -> Items | None:
        """Each is the first row with its key. None without keys."""
        return np.array(self._numbers, np.int32) if self._is_used else None


def keys_of(
    by: Columns, columns: Sequence[Sequence[Any]], same: str | None, first_row: int
) -> list[Any]:
    """Empty if rows have none."""
    parts = list(map(hashable, by))
    if same is not None:
        parts += [_matches(compiled(same), cells, first_row) for cells in columns]
    return parts[0] if len(parts) == 1 else list(zip(*parts, strict=True))


def hashable(values: list[Any]) -> list[Any]:
    """All missing values are one, and lists and objects count by what they hold."""
    if set(map(type, values)) <= {str, int, bool, type(None)} and "" not in values:
        return values
    return list(map(_hashable, values))


def _hashable(value: Any) -> Hashable:
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(map(_hashable, value))
    if isinstance(value, dict):
        return frozenset((key, _hashable(item)) for key, item in value.items())
    if isinstance(value, str):
        return value or None
    if is_blank(value) or value != value:
        return None
    return frozenset(value) if isinstance(value, set) else value


def _matches(
    pattern: re.Pattern[str], cells: Sequence[Any], first_row: int
) -> list[tuple[str, ...]]:
    found = []
    for row, cell in enumerate(cells, first_row):
        if _is_sequence(cell) and _is_wrapped(cell):
            cell = cell[0]
        if not isinstance(cell, str) and not is_blank(cell):
            raise TypeError(f"row {row} is {describe(cell)}, but same is for strings: drop it")
        text = cell if isinstance(cell, str) else ""
        # With groups, `findall` would give those and not the whole matches.
        matches = (
            [m[0] for m in pattern.finditer(text)] if pattern.groups else pattern.findall(text)
        )
        found.append(tuple(filter(None, matches)))
    return found


@dataclass
class Unwrapper:
    """For a column whose rows may only look like tokens, as those of `frame[["text"]].values` do.

    The first sequences that it is given decide for all later ones.
    """

    has_tokens: bool | None = None

    @classmethod
    def of(cls, comparison: Comparison) -> "Unwrapper":
        """Vectors, and the rows for a caller's own function, stay as they came."""
        return cls(None if comparison.reads == "texts" else True)

    def __call__(self, rows: list[Any]) -> list[Any]:
        """If every sequence holds just one string, those strings are the rows."""
        if self.has_tokens:
            return rows
        places = [row for row in irregular_rows(rows) if _is_sequence(rows[row])]
        others = (rows[row] for row in places if not _is_wrapped(rows[row]))
        if (other := next(others, None)) is not None:
            if self.has_tokens is not None:
                raise TypeError(
                    f"the first rows each hold one text, but a later one is {describe(other)}: "
                    "give plain strings, or only sequences of tokens"
                )
            self.has_tokens = True
            _warn_of_matrix([rows[row] for row in places[:_JUDGED_ROWS]])
        elif places:
            self.has_tokens, rows = False, rows.copy()
            for row in places:
                rows[row] = rows[row][0]
        return rows


def _is_sequence(row: Any) -> bool:
    if isinstance(row, np.ndarray):
        return row.ndim > 0 and len(row) > 0
    return isinstance(row, Sequence) and not isinstance(row, str | bytes) and len(row) > 0


def _is_wrapped(row: Any) -> bool:
    return len(row) == 1 and (isinstance(row[0], str) or is_blank(row[0]))


def _warn_of_matrix(rows: list[Any]) -> None:
    cells = [cell for row in rows for cell in row[:_JUDGED_ROWS] if not is_blank(cell)]
    if any(isinstance(cell, float | np.floating) for cell in cells):
        warn(
            "the rows hold floats, which are compared as tokens: equal or not. For vectors, give "
            'metric="euclidean" or "cosine"'
        )
    elif len(set(map(len, rows))) == 1 and any(
        isinstance(cell, str) and len(cell.split()) > 2 for cell in cells
    ):
        warn(
            "each row holds several texts, which are compared as tokens: equal or not. To compare "
            "them as texts, give a table, with column=[...]"
        )


class Cells:
    """Reads one column that has no keys of its own, a list of rows at a time."""

    def __init__(self, comparison: Comparison) -> None:
        self._intake, self._unwrapped = (
            Intake(comparison, notes_turns=False),
            Unwrapper.of(comparison),
        )

    def __call__(self, rows: list[Any]) -> list[Any]:
        return self._unwrapped(self._intake.cells([rows])[0])
