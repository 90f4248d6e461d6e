"""A run's inputs as one sequence of rows, which can be read any number of times."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from operator import iadd
from typing import NamedTuple

from textdbscan.corpus.tables import is_blank, joined
from textdbscan.errors import InputError
from textdbscan.io.finding import Location
from textdbscan.io.places import Source, place_of
from textdbscan.io.read.columns import find_column
from textdbscan.io.read.options import ReadOptions
from textdbscan.io.read.reader import TEXT, Batch, Cell, Reader
from textdbscan.io.read.text import Notify


class Extra(NamedTuple):
    """A column that is read beside the compared ones, for the option that `flag` spells."""

    name: str
    flag: str
    is_optional: bool = False

    def column_in(self, reader: Reader) -> str | None:
        if not self.is_optional:
            return find_column(reader, self.name, self.flag)
        with suppress(InputError):
            return find_column(reader, self.name, self.flag) if reader.columns else None
        return None


class Input:
    """One input of a run, watched for changes: row numbers must mean the same in every pass."""

    def __init__(self, location: Location, open_reader: Callable[[], Reader]) -> None:
        self.location = location
        self._state = self._current_state()
        self.reader = open_reader()
        self.compared: Sequence[str] = [TEXT]  # as the reader names them
        self.own: Sequence[str] = ()  # the same, if they need not be those of the other inputs

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        self.check_unchanged()
        for batch in self.reader.batches(columns):
            yield batch
            self.check_unchanged()
        self.check_unchanged()

    def has_text(self) -> bool:
        if self.reader.is_empty:
            return False
        batches = (self.reader.cells(batch, self.compared) for batch in self.batches(self.compared))
        return any(not is_blank(cell) for batch in batches for cells in batch for cell in cells)

    def check_unchanged(self) -> None:
        if self._current_state() != self._state:
            raise InputError(
                f"{self.location.name} changed while it was being read. "
                "Run again once nothing writes to it."
            )

    def _current_state(self) -> tuple[int, ...] | None:
        try:
            stat = self.location.path.stat() if self.location.path else None
        except OSError:
            return None
        return stat and (stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)


class Inputs:
    """Only what `read` returns is held: each pass goes back to the files."""

    def __init__(
        self,
        members: list[Input],
        asked: Sequence[str],
        locations: list[Location],
        options: ReadOptions,
        notify: Notify,
        is_joined: bool = False,
    ) -> None:
        self._is_joined = is_joined  # each row's compared cells come as one
        self.members, self._options, self._notify = members, options, notify
        self.asked = asked  # the columns as the user gave them, or as they were chosen
        tables = [
            member for member in members if member.reader.columns and not member.reader.is_empty
        ]
        self.columns = list(tables[0].compared if tables else asked if len(asked) > 1 else [])
        self.width = 1 if is_joined else max(len(self.columns), 1)
        # For a reader: every column that some input is compared by.
        self.named = list(dict.fromkeys([*self.columns, *(c for m in tables for c in m.own)]))
        self.paths = [path for location in locations for path in location.files]
        self.rereadable = not any(location.is_pipe for location in locations)
        self.arguments: list[str] = []  # for each member, the name that the user gave
        self.sources: list[Source] = []  # filled by the first pass
        self._bad_rows: list[int] = []  # likewise

    def batches(self, extra: Sequence[Extra] = ()) -> Iterator[list[list[Cell]]]:
        """One pass. A batch has the cells of each compared column, then of each extra one."""
        first_row, bad_rows = 0, []
        names = Counter(member.reader.name for member in self.members)
        for index, member in enumerate(self.members):
            reader = member.reader
            name = reader.name
            if member.own and names[name] > 1:
                name += f"#{member.own[0]}"
            source = Source(name, first_row, 0, reader.split, member.own)
            if index == len(self.sources):
                self.sources.append(source)
            if not reader.is_empty:
                found = [one.column_in(reader) for one in extra]
                columns = [*member.compared, *filter(None, found)]
                for batch in member.batches(columns):
                    start = first_row + source.rows
                    source.extend(batch.lines)
                    cells, width = reader.cells(batch, columns), len(member.compared)
                    others, absent = iter(cells[width:]), list[Cell]([None] * len(batch.lines))
                    yield [
                        *([joined(cells[:width])] if self._is_joined else cells[:width]),
                        *(next(others) if name else absent for name in found),
                    ]
                    if bad := reader.bad_lines:
                        bad_rows += [row for row, at in enumerate(batch.lines, start) if at in bad]
            self.sources[index] = source
            first_row += source.rows
        if bad_rows and not self._bad_rows:
            fate = "left out" if self._options.bad_lines == "drop" else "kept, and not compared"
            first = place_of(bad_rows[0], self.sources)
            self._notify(f"lines that are not JSON are {fate}: {len(bad_rows):,}, from {first} on")
        self._bad_rows = bad_rows

    @property
    def dropped(self) -> list[int]:
        """The rows that appear in no output. Known after a pass."""
        return self._bad_rows if self._options.bad_lines == "drop" else []

    def read(self) -> list[list[Cell]]:
        columns: list[list[Cell]] = [[] for _ in range(self.width)]
        for batch in self.batches():
            columns = list(map(iadd, columns, batch))
        return columns
