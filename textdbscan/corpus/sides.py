"""The two sides of a call: its rows, and their reference."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from textdbscan.corpus.conversations import is_turn
from textdbscan.corpus.tables import (
    Batches,
    Columns,
    as_batches,
    as_list,
    as_names,
    column_names,
    describe,
    is_table,
    stored_as,
)


@dataclass(frozen=True)
class Side:
    """The rows or their reference, as the caller gave them."""

    table: Any
    column: Any = None
    name: str = "texts"
    by: Sequence[str] = ()  # the columns of keys
    keys: list[Any] | None = None  # or else a key for each row
    noted: tuple[str, list[Any]] | None = None  # one more column, and the list that gets its cells
    is_split: bool = False  # into passages already, if those are wanted

    @classmethod
    def of(cls, table: Any, column: Any, by: Any = None, name: str = "texts") -> "Side":
        first, table = first_record(table) if column is not None else (None, table)
        if by is None:
            return cls(table, column, name)
        if (names := names_in(table, first, by, "by")) is not None:
            return cls(table, column, name, names)
        return cls(table, column, name, keys=as_list(by, "by"))

    def noting(self, given: Any, option: str) -> tuple["Side", Iterable[Any]]:
        """The values of an option that names a column, or has one for each row.

        They are whole once the side that is returned has been read.
        """
        if given is None or not isinstance(given, str):
            return self, () if given is None else _later(given, option)
        first, table = first_record(self.table)
        names_in(table, first, given, option)
        values: list[Any] = []
        return replace(self, table=table, noted=(given, values)), values

    def reference(self, against: Any, column: Any) -> "Side | None":
        """It is a table, with the same columns unless they are named; or one column alone."""
        if against is None:
            return None
        first, against = first_record(against)
        if column is None and self.column is not None:
            is_text = is_turn(first) and not all(name in first for name in as_names(self.column))
            column = (
                self.column if is_table(against) or (first is not None and not is_text) else None
            )
        if self.keys is not None or (
            self.by and column is None and not isinstance(against, Batches)
        ):
            raise ValueError("with against, by must name columns that both tables have")
        return Side(against, column, "against", self.by)

    def batches(
        self, is_whole: bool = False, vectors: bool = False
    ) -> Iterator[tuple[Columns, Columns]]:
        """The compared columns, and those of keys."""
        names = (
            [*as_names(self.column), *self.by, *(self.noted or ())[:1]]
            if self.column is not None
            else None
        )
        batches = (
            [[as_list(self.table, self.name, vectors)]]
            if is_whole and self._is_plain
            else as_batches(self.table, names, self.name, vectors)
        )
        rows = 0
        for columns in batches:
            if self.noted:
                self.noted[1].extend(columns.pop())
            width, start, rows = len(columns) - len(self.by), rows, rows + len(columns[0])
            if self.keys is not None and rows <= len(self.keys):
                yield columns, [self.keys[start:rows]]
            elif self.keys is None:
                yield columns[:width], columns[width:]
        if self.keys is not None and rows != len(self.keys):
            raise ValueError(
                f"by must name columns, or have a key for each of {rows} rows; got "
                f"{describe(self.keys)}, with {len(self.keys)}"
            )

    @property
    def key_names(self) -> tuple[str, ...]:
        return tuple(self.by) if self.keys is None else ("a key for each row",)

    @property
    def _is_plain(self) -> bool:
        return self.column is None and not isinstance(self.table, Batches | Iterator)


def _later(values: Any, option: str) -> Iterator[Any]:
    """The command's values are known only once its files have been read."""
    yield from as_list(values, option)


def names_in(table: Any, first: Any, given: Any, option: str) -> list[str] | None:
    """The columns that an option names. None if it has a value for each row instead."""
    has_columns = first is not None or is_table(table) or isinstance(table, Batches)
    if isinstance(given, str):
        if not has_columns:
            raise TypeError(
                f"{option} names a column, but texts is no table: give one with column=, or a "
                "value for each row"
            )
        return [given]
    if not (has_columns and isinstance(given, list | tuple) and given):
        return None
    if isinstance(table, Batches):
        return list(given)
    present = column_names(table) if first is None else list(first)
    if not all(isinstance(name, str) for name in given) or len(set(given)) < len(given):
        return None
    # One name is enough, so that a slip in another is an error and no key.
    return list(given) if any(stored_as(name, present) is not None for name in given) else None


def first_record(rows: Any) -> tuple[Any, Any]:
    """The first of the rows, if it is a dict and they are no table; and the rows, still whole."""
    if is_table(rows) or isinstance(rows, str | bytes) or not isinstance(rows, Iterable):
        return None, rows
    if isinstance(rows, Sized):
        first = next(iter(rows), None)
    else:
        rest = iter(rows)
        head = list(islice(rest, 1))
        first, rows = next(iter(head), None), chain(head, rest)
    return first if isinstance(first, Mapping) else None, rows
