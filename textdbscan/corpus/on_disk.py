"""Encodes rows into a work folder's files, a batch at a time, and maps those into memory."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from operator import length_hint
from typing import Any, NamedTuple

import numpy as np

from textdbscan.core.texts import SPAN, Texts, irregular_rows, pack
from textdbscan.corpus.encoders.base import Encoder
from textdbscan.corpus.encoders.texts import TextEncoder
from textdbscan.corpus.intake import Intake, Unwrapper
from textdbscan.corpus.sides import Side
from textdbscan.corpus.tables import Columns, equally_wide
from textdbscan.runtime.runner import Runner
from textdbscan.runtime.work_folder import WorkFolder

BATCH_UNITS, ROW_UNITS = 1 << 23, 64  # a row takes the memory of so many units besides its own
_NO_TEXTS = pack([])  # its data is just the padding that ends every buffer


class StoredColumn(Sequence[Any]):
    """The cells as they came, for reports. Only those that aren't strings stay in memory."""

    def __init__(self, strings: Texts, others: dict[int, Any]) -> None:
        self.strings, self.others = strings, others

    def __len__(self) -> int:
        return len(self.strings)

    def __getitem__(self, row: Any) -> Any:
        return self.others[row] if row in self.others else self.strings.string(row)


class Stored(NamedTuple):
    columns: list[StoredColumn]
    encoded: list[Texts]
    rows: int  # the reference's aside


def store(runner: Runner, intake: Intake, ours: Side, theirs: Side | None) -> Stored:
    """Writes the files anew on each run: the input has to be read anyway, to know it again."""
    folder, comparison = runner.folder, intake.comparison
    assert folder is not None
    with ExitStack() as drafts:
        batches = intake.batches(ours)
        first = next(batches)
        writers = [
            _ColumnWriter(f"column-{i}", comparison.encoder(), folder, drafts)
            for i in range(len(first))
        ]
        rows, unwrappers = [], [Unwrapper.of(comparison) for _ in writers]
        for side in (chain([first], batches), intake.batches(theirs) if theirs else ()):
            for batch in _enlarged(side, len(first)):
                for writer, unwrapped, cells in zip(writers, unwrappers, batch, strict=True):
                    writer.add(unwrapped(cells), runner)
            rows.append(writers[0].rows)
        digests = [writer.encoded.digest() for writer in writers]
        if (keys := intake.keys.numbers) is not None:
            digests.append(hashlib.sha256(keys.data).hexdigest())
        columns, encoded = zip(*(writer.finish() for writer in writers), strict=True)
        folder.admit(rows[1], hashlib.sha256(repr([rows, digests]).encode()).hexdigest())
    return Stored(list(columns), list(encoded), rows[0])


def _enlarged(batches: Iterable[Columns], width: int) -> Iterator[Columns]:
    """A reader's batches may be too small to be encoded on every core."""
    held, units = [list[Any]() for _ in range(width)], 0
    for batch in batches:
        for column, cells in zip(held, equally_wide(batch, width), strict=True):
            column += cells
            units += sum(map(length_hint, cells)) + ROW_UNITS * len(cells)
        if units >= BATCH_UNITS:
            yield held
            held, units = [[] for _ in held], 0
    yield held


class _TextFile:
    def __init__(self, name: str, folder: WorkFolder, drafts: ExitStack) -> None:
        self.path = drafts.enter_context(folder.writing(name))
        self.file = drafts.enter_context(self.path.open("wb"))
        self.spans = bytearray()
        # Two digests, so that neither depends on where the batches end.
        self.contents, self.shapes = hashlib.sha256(), hashlib.sha256()

    def add(self, texts: Texts) -> None:
        data, spans = texts.data[: -len(_NO_TEXTS.data)], texts.spans.copy()
        spans["start"] += self.file.tell()
        self.spans += spans.tobytes()
        self.file.write(data.data)
        self.contents.update(data.data)
        self.shapes.update(np.column_stack([spans["length"], spans["width"]]).tobytes())

    def digest(self) -> str:
        return self.contents.hexdigest() + self.shapes.hexdigest()

    def mapped(self) -> Texts:
        self.file.write(_NO_TEXTS.data.data)
        self.file.close()
        return Texts(np.memmap(self.path, np.uint8, "r"), np.frombuffer(self.spans, SPAN))


class _ColumnWriter:
    def __init__(self, name: str, encoder: Encoder, folder: WorkFolder, drafts: ExitStack) -> None:
        self.encoder, self.rows = encoder, 0
        self.encoded = _TextFile(f"{name}.encoded", folder, drafts)
        is_verbatim = isinstance(encoder, TextEncoder) and not encoder.changes_text
        self.raw = None if is_verbatim else _TextFile(f"{name}.raw", folder, drafts)
        self.others: dict[int, Any] = {}
        self.witness: dict[int, Any] = {}  # the first row that isn't blank

    def add(self, cells: list[Any], runner: Runner) -> None:
        numbers = range(self.rows, self.rows + len(cells))
        texts = self.encoder.encode(cells, numbers, runner)
        assert isinstance(texts, Texts)
        self.encoded.add(texts)
        # An encoder refuses a mix of kinds or of lengths only among rows that it sees together.
        for place in np.flatnonzero(texts.lengths)[:1].tolist():
            self.witness = self.witness or {numbers[place]: cells[place]}
            together = self.witness | {numbers[place]: cells[place]}
            self.encoder.encode(list(together.values()), list(together), runner)
        self.others |= {numbers[place]: cells[place] for place in irregular_rows(cells)}
        if self.raw:
            self.raw.add(pack([cell if isinstance(cell, str) else "" for cell in cells]))
        self.rows += len(cells)

    def finish(self) -> tuple[StoredColumn, Texts]:
        encoded = self.encoded.mapped()
        return StoredColumn(self.raw.mapped() if self.raw else encoded, self.others), encoded
