"""A run's inputs as one sequence of rows, which can be read any number of times."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from textdbscan.errors import InputError
from textdbscan.io.columns import choose_columns, find_column
from textdbscan.io.formats import format_of
from textdbscan.io.options import ReadOptions
from textdbscan.io.origins import Origin, find_origins, open_reader, spooled
from textdbscan.io.reader import TEXT, Batch, Cell, Reader
from textdbscan.io.sources import Source, naming_places, place_of
from textdbscan.io.text import Notify

__all__ = ["Inputs", "ReadOptions", "Source", "naming_places", "open_inputs", "place_of"]


class Part:
    """One input of a run, watched for changes: row numbers must mean the same in every pass."""

    def __init__(self, origin: Origin, options: ReadOptions, notify: Notify) -> None:
        self.origin = origin
        self._state = self._current_state()
        self.reader = open_reader(origin, options, notify)
        self.compared: Sequence[str] = [TEXT]  # as the reader names them

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        self.check_unchanged()
        for batch in self.reader.batches(columns):
            yield batch
            self.check_unchanged()
        self.check_unchanged()

    def check_unchanged(self) -> None:
        if self._current_state() != self._state:
            raise InputError(
                f"{self.origin.name} changed while it was being read. "
                "Run again once nothing writes to it."
            )

    def _current_state(self) -> tuple[int, ...] | None:
        try:
            stat = self.origin.path.stat() if self.origin.path else None
        except OSError:
            return None
        return stat and (stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)


class Inputs:
    """Only what `read` returns is held: each pass goes back to the files."""

    def __init__(self, parts: list[Part], asked: Sequence[str], origins: list[Origin]) -> None:
        self.parts = parts
        self.asked = asked  # the columns as the user gave them, or as they were chosen
        tables = [part for part in parts if part.reader.columns and not part.reader.is_empty]
        self.columns = list(tables[0].compared if tables else asked if len(asked) > 1 else [])
        self.width = max(len(self.columns), 1)
        self.paths = [path for origin in origins for path in origin.files]
        self.rereadable = not any(origin.is_pipe for origin in origins)
        self.sources: list[Source] = []  # filled by the first pass

    def batches(self, extra: Sequence[str] = ()) -> Iterator[list[list[Cell]]]:
        """One pass. A batch has the cells of each compared column, then of each extra one."""
        first_row = 0
        for index, part in enumerate(self.parts):
            reader = part.reader
            source = Source(reader.name, first_row, 0, reader.split)
            if index == len(self.sources):
                self.sources.append(source)
            if not reader.is_empty:
                columns = [*part.compared, *(find_column(reader, name) for name in extra)]
                for batch in part.batches(columns):
                    source.extend(batch.lines)
                    yield reader.cells(batch, columns)
            self.sources[index] = source
            first_row += source.rows

    def read(self, extra: Sequence[str] = ()) -> list[list[Cell]]:
        columns: list[list[Cell]] = [[] for _ in range(self.width + len(extra))]
        for batch in self.batches(extra):
            for column, cells in zip(columns, batch, strict=True):
                column += cells
        return columns


@contextmanager
def open_inputs(
    names: Sequence[str],
    read_options: ReadOptions,
    notify: Notify,
    removing: bool = False,
    like: Inputs | None = None,
) -> Iterator[Inputs]:
    """Open inputs and settle their columns. Guesses go to `notify`.

    `removing` is stricter in choosing a column. `like` is the main input of a reference.
    """
    origins = [origin for name in names for origin in find_origins(name)]
    with ExitStack() as stack:
        parts: list[Part] = []
        asked = read_options.columns or (like.asked if like else ())
        flag = "--against-column" if like else "--column"
        for origin in origins:
            options = _inheriting(read_options, asked, origin)
            parts.append(part := Part(spooled(origin, stack), options, notify))
            reader = part.reader
            if reader.is_empty or not (reader.columns or read_options.columns):
                continue
            if not asked or (like and not read_options.columns and _has_its_own(reader, asked)):
                asked = choose_columns(reader, removing, flag)
            part.compared = [find_column(reader, column, flag) for column in asked]
        inputs = Inputs(parts, asked, origins)
        _check_widths(inputs, like)
        yield inputs


def _inheriting(options: ReadOptions, asked: Sequence[str], origin: Origin) -> ReadOptions:
    """Columns that are known from elsewhere help to find a header, but make no .txt a table."""
    if (options.format or format_of(origin.relative) or "txt") == "txt":
        return options
    return replace(options, columns=tuple(asked))


def _has_its_own(reader: Reader, asked: Sequence[str]) -> bool:
    return bool(reader.usual_columns) and not set(asked) <= set(reader.columns)


def _check_widths(inputs: Inputs, like: Inputs | None) -> None:
    if like and not any(len(part.compared) != like.width for part in _filled(inputs)):
        inputs.width = like.width  # even if it has no rows to show for it
    width = like.width if like and _filled(like) else inputs.width
    for part in _filled(inputs):
        if len(part.compared) != width:
            raise InputError(
                f"{part.reader.name}: unequal numbers of columns, {len(part.compared)} here and "
                f"{width} elsewhere. Give as many for each, with --column and --against-column."
            )


def _filled(inputs: Inputs) -> list[Part]:
    return [part for part in inputs.parts if not part.reader.is_empty]
