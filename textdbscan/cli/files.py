"""A command's files: it opens the inputs, checks the outputs, reads, and writes rows back."""

import os
from collections import Counter, deque
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from textdbscan.cli.arguments import (
    STANDARD_STREAM,
    Arguments,
    UsageError,
)
from textdbscan.cli.slips import warn_of_idle_options, warn_of_split_documents
from textdbscan.cli.terminal import log_as_notices
from textdbscan.corpus.passages import Spans
from textdbscan.corpus.tables import Batches
from textdbscan.corpus.values import Number, as_text
from textdbscan.errors import InputError, warn
from textdbscan.io.finding import listed, split_column
from textdbscan.io.formats import format_of
from textdbscan.io.inputs import Extra, Inputs
from textdbscan.io.opening import open_inputs
from textdbscan.io.outputs import check_rows_output, write_rows
from textdbscan.io.places import naming_places
from textdbscan.io.read.columns import Several
from textdbscan.io.read.reader import Cell
from textdbscan.io.write.files import check_outputs
from textdbscan.reports.origin import Origin, SideOrigin
from textdbscan.reports.references import references
from textdbscan.results import Result
from textdbscan.runtime.remote import connected

Cells = list[Cell]
_WIDEST = 1 << 63


@dataclass(frozen=True)
class Files:
    inputs: Inputs
    reference: Inputs | None
    args: Arguments
    client: Any
    _notes: dict[tuple[bool, str], Cells] = field(default_factory=dict)  # by side and flag

    @property
    def origin(self) -> Origin:
        """Complete once the rows have been read."""
        sides = [
            SideOrigin(
                side.sources,
                side.columns,
                side.named,
                self._notes.get((side is self.inputs, "--id")),
                self._notes.get((side is self.inputs, "--truth")),
                side.dropped,
            )
            for side in (self.inputs, self.reference)
            if side is not None
        ]
        return Origin(sides[0], sides[1] if self.reference else None)

    def origin_of(self, result: Result) -> Origin:
        return replace(self.origin, passages=result.corpus.passages)

    def naming_places(self) -> AbstractContextManager[None]:
        return naming_places(lambda: self.origin.sources)

    def check_items(self, result: Result) -> None:
        """A reference of which nothing is looked for would seem to prove the inputs clean."""
        if self.reference is None:
            return
        searched = Counter[str]()
        files = references(self.origin, result.corpus, np.zeros(0, np.int64))
        for name, file in zip(self.reference.arguments, files, strict=True):
            searched[name] += file.rows - file.blank - file.too_short
        for name in (name for name, items in searched.items() if not items):
            raise InputError(
                f"every row of the reference {name} is too short to look for. Lower --min-length, "
                "tighten the threshold, or name another column, as in PATH#COLUMN."
            )

    def check_outputs(self, paths: Sequence[Path]) -> None:
        check_outputs(
            paths, [*self.inputs.paths, *(self.reference.paths if self.reference else ())]
        )

    def paths_for_rows(self, name: str | None, adds_columns: bool) -> list[Path]:
        """The files that `write_rows` will write, if an output is named."""
        paths = check_rows_output(self.inputs, self._path_of(name), adds_columns)
        has_many = len(self.inputs.members) > 1 or any(
            m.location.is_found for m in self.inputs.members
        )
        if (
            name
            and paths == [Path(name)]
            and has_many
            and not (paths[0].suffix or paths[0].is_char_device())
        ):
            warn(f"{name} becomes one file. For a folder with a file for each input, give {name}/")
        return paths

    def read(self, extra: Extra | None = None) -> tuple[dict[str, Any], Cells]:
        """The rows as the library's arguments, and a list that gets the cells of `extra`.

        The library reads the rows, a batch at a time, and that fills the list.
        """
        args, names = self.args, list(self.inputs.columns) if self.inputs.width > 1 else None
        keys = [Extra(name, "--by") for name in args.by or ()]
        given = {"--id": args.id, "--truth": args.truth}
        notes = [Extra(name, flag) for flag, name in given.items() if name is not None]
        texts = self._batches(self.inputs, keys, [*notes, *filter(None, [extra])])
        if args.passages:
            texts = replace(texts, passages=(args.passages, args.min_length))
        arguments = {"texts": texts, "column": names, "by": args.by or None, "client": self.client}
        if self.reference:  # first, since it is the smaller, and a fault in it should show early
            optional = [note._replace(is_optional=True) for note in notes]
            deque(self._batches(self.reference, keys, optional).batches, maxlen=0)
            arguments["against"] = self._batches(self.reference, keys, [])
        return arguments, self._notes[True, extra.flag] if extra else []

    def _batches(self, side: Inputs, keys: list[Extra], notes: list[Extra]) -> Batches:
        lists = [self._notes.setdefault((side is self.inputs, note.flag), []) for note in notes]
        width = side.width + len(keys)

        def batches() -> Iterator[list[Cells]]:
            yield [[] for _ in range(width)]
            for batch in side.batches([*keys, *notes]):
                for column, cells in zip(lists, batch[width:], strict=True):
                    column += cells
                yield batch[:width]

        return Batches(batches())

    def write_rows(
        self,
        name: str,
        rows: Any = None,
        added: dict[str, Any] | None = None,
        cuts: Mapping[int, Spans] | None = None,
    ) -> None:
        write_rows(self.inputs, self._path_of(name), self.args.notify, rows, added, cuts)

    def _path_of(self, name: str | None) -> str | None:
        """Aligned files go to a folder, unless the name is that of a table."""
        path = path_of(name)
        is_folder = path and self.args.aligned and format_of(Path(path)) is None
        return (
            os.path.join(path, "")
            if path and is_folder and not Path(path).is_char_device()
            else path
        )


def column_of(values: Iterable[Any]) -> Any:
    """Ids or labels, to be added to an output. They stay numbers only if all are."""
    cells = list(values)
    if cells and all(
        isinstance(cell, Number) and -_WIDEST <= int(cell) < _WIDEST for cell in cells
    ):
        return np.array(list(map(int, cells)), np.int64)
    return np.array([None if cell is None else as_text(cell) for cell in cells], object)


def path_of(output: str | None) -> str | None:
    """None stands for standard output."""
    return None if output == STANDARD_STREAM else output


@contextmanager
def open_files(args: Arguments, removing: bool = False) -> Iterator[Files]:
    options, against, notify = args.reading, args.against or [], args.notify
    if [split_column(name)[0] for name in [*args.names, *against]].count(STANDARD_STREAM) > 1:
        raise UsageError("standard input can be read only once: give - once, and name a file")
    # Comparing every column of prose loses no row that differs, but would miss leaks.
    several: Several = "fullest" if not removing else "ask" if against else "all"
    several = "ask" if args.passages else "search" if args.inside else several
    with ExitStack() as stack:
        stack.enter_context(log_as_notices(notify))
        client = stack.enter_context(connected(args.scheduler)) if args.scheduler else None
        inputs = stack.enter_context(open_inputs(args.names, options, notify, several))
        if len(set(inputs.columns)) < len(inputs.columns):
            raise InputError(
                f"a column is given twice in {', '.join(inputs.columns)}. Give it once."
            )
        if args.passages and inputs.width > 1:
            raise InputError(
                f"--passages cuts one column, and {', '.join(inputs.columns)} are several. "
                "Give one --column."
            )
        others = None
        if against:
            options = replace(options, columns=tuple(args.against_columns or ()))
            options = replace(
                options, aligned=options.aligned and inputs.width > 1 and not args.inside
            )
            if _speaks_for_itself(against, args.names):
                # Each of these, unlike --no-header, would make a table of a file of lines.
                header = None if options.header else options.header
                options = replace(options, format=None, delimiter=None, header=header)
            several = "search" if args.inside else several
            others = stack.enter_context(open_inputs(against, options, notify, several, inputs))
        _warn_of_slips(args, inputs, others)
        yield Files(inputs, others, args, client)


def _warn_of_slips(args: Arguments, inputs: Inputs, reference: Inputs | None) -> None:
    ours, theirs = (_by_file(side) for side in (inputs, reference))
    if twice := [names[0] for names in ours.values() if len(names) > 1]:
        warn(f"an input is given twice, so each of its rows has a copy: {listed(twice)}")
    if both := [names[0] for file, names in ours.items() if file in theirs]:
        warn(f"an input is also a reference, so each of its rows matches itself: {listed(both)}")
    readers = (member.reader for member in inputs.members)
    warn_of_split_documents(args, [reader.name for reader in readers if reader.format == "txt"])
    members = [*inputs.members, *(reference.members if reference else ())]
    is_plain = args.whole_files or args.aligned
    warn_of_idle_options(args, {"txt"} if is_plain else {one.reader.format for one in members})


def _by_file(side: Inputs | None) -> dict[Hashable, list[str]]:
    """The names under which each file is read. With a column of its own, it counts as another."""
    names: dict[Hashable, list[str]] = {}
    for member in side.members if side else ():
        name, path, *_ = member.location
        names.setdefault((path.resolve() if path else name, *member.own), []).append(name)
    return names


def _speaks_for_itself(against: Sequence[str], names: Sequence[str]) -> bool:
    """Whether a reference is named for another format, so the inputs' dialect is not its own."""
    ours, theirs = (
        {format_of(Path(split_column(name)[0])) for name in side} for side in (names, against)
    )
    return theirs.isdisjoint({None, *ours})
