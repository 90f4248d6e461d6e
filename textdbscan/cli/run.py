"""What every subcommand does around its search: open, check outputs, read, and write rows."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from textdbscan.cli.options import STANDARD_STREAM, Matching, Reading, Reference, UsageError
from textdbscan.cli.terminal import log_as_notices, warnings_as_notices
from textdbscan.errors import InputError
from textdbscan.io.formats import format_of
from textdbscan.io.inputs import Inputs, open_inputs
from textdbscan.io.outputs import check_outputs
from textdbscan.io.writing import check_rows_output, write_rows
from textdbscan.remote import connected
from textdbscan.reports.origin import Origin, Side
from textdbscan.rows import Batches

_NO_REFERENCE = Reference()

Cells = list[str | None]


@dataclass(frozen=True)
class Run:
    """A subcommand's open inputs."""

    inputs: Inputs
    reference: Inputs | None
    matching: Matching
    client: Any

    @property
    def origin(self) -> Origin:
        """Complete once the rows have been read."""
        sides = (side for side in (self.inputs, self.reference) if side is not None)
        return Origin(*(Side(side.sources, side.columns) for side in sides))

    def check_outputs(self, paths: Sequence[Path]) -> None:
        check_outputs(
            paths, [*self.inputs.paths, *(self.reference.paths if self.reference else ())]
        )

    def files_for_rows(self, name: str | None, adds_columns: bool) -> list[Path]:
        """The files that `write_rows` will write, if an output is named."""
        return check_rows_output(self.inputs, path_of(name), adds_columns)

    def read(self, extra: Sequence[str] = ()) -> tuple[dict[str, Any], list[Cells]]:
        """The rows as the library's arguments, and the cells of each extra column."""
        if self.matching.work_dir:
            return self._read_lazily(extra)
        width, names = self.inputs.width, list(self.inputs.columns)

        def table(columns: list[Cells]) -> Any:
            return columns[0] if width == 1 else dict(zip(names, columns, strict=False))

        arguments: dict[str, Any] = {"column": None if width == 1 else names, "client": self.client}
        if self.reference:  # first, since it is the smaller, and a fault in it should show early
            arguments["against"] = table(self.reference.read())
        columns = self.inputs.read(extra)
        return arguments | {"texts": table(columns)}, columns[width:]

    def _read_lazily(self, extra: Sequence[str]) -> tuple[dict[str, Any], list[Cells]]:
        """Holds only the extra columns: the library reads the texts, a batch at a time."""
        width, extras = self.inputs.width, [Cells() for _ in extra]
        # A reference's rows have places only after a whole pass over each side.
        for batch in self.inputs.batches(extra) if extra or self.reference else ():
            for column, cells in zip(extras, batch[width:], strict=True):
                column += cells

        def batches(side: Inputs) -> Batches:
            return Batches(chain([[Cells() for _ in range(width)]], side.batches()))

        names = list(self.inputs.columns) if width > 1 else None
        arguments = {"texts": batches(self.inputs), "column": names, "client": self.client}
        if self.reference:
            deque(self.reference.batches(), maxlen=0)
            arguments["against"] = batches(self.reference)
        return arguments, extras

    def write_rows(self, name: str, rows: Any = None, added: dict[str, Any] | None = None) -> None:
        write_rows(self.inputs, path_of(name), self.matching.notify, rows, added)


def path_of(output: str | None) -> str | None:
    """None stands for standard output."""
    return None if output == STANDARD_STREAM else output


@contextmanager
def running(
    reading: Reading,
    matching: Matching,
    reference: Reference = _NO_REFERENCE,
    removing: bool = False,
) -> Iterator[Run]:
    options, against, notify = reading.options(), reference.against or [], matching.notify
    if [*reading.names, *against].count(STANDARD_STREAM) > 1:
        raise UsageError("standard input can be read only once: give - once, and name a file")
    with ExitStack() as stack:
        stack.enter_context(warnings_as_notices(notify))
        stack.enter_context(log_as_notices(notify))
        client = stack.enter_context(connected(matching.scheduler)) if matching.scheduler else None
        inputs = stack.enter_context(open_inputs(reading.names, options, notify, removing))
        if len(set(inputs.columns)) < len(inputs.columns):
            raise InputError(
                f"a column is given twice in {', '.join(inputs.columns)}. Give it once."
            )
        others = None
        if against:
            options = replace(options, columns=tuple(reference.against_columns or ()))
            if _speaks_for_itself(against, reading.names):
                # Each of these, unlike --no-header, would make a table of a file of lines.
                header = None if options.header else options.header
                options = replace(options, format=None, delimiter=None, header=header)
            others = stack.enter_context(open_inputs(against, options, notify, removing, inputs))
        yield Run(inputs, others, matching, client)


def _speaks_for_itself(against: Sequence[str], names: Sequence[str]) -> bool:
    """Whether a reference is named for another format, so the inputs' dialect is not its own."""
    ours, theirs = ({format_of(Path(name)) for name in side} for side in (names, against))
    return theirs.isdisjoint({None, *ours})
