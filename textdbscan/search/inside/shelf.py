"""Keeps the documents that hold an item, as evidence, without keeping them in memory."""

import pickle
import weakref
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from threading import Lock
from typing import IO, Any

from textdbscan.corpus.tables import joined

_IN_MEMORY = 1 << 24  # bytes, past which they move to a file without a name


class Shelf:
    def __init__(self) -> None:
        self._file, self._lock = SpooledTemporaryFile(_IN_MEMORY), Lock()  # noqa: SIM115
        self._places: dict[int, int] = {}
        weakref.finalize(self, _discard, self._file)

    def put(self, row: int, cell: Any) -> None:
        try:
            self._places[row] = self._file.seek(0, 2)
            pickle.dump(cell, self._file)
            self._file.flush()
        except OSError as error:
            raise OSError(
                "cannot keep the documents that hold an item in a temporary file "
                f"({error.strerror or error}). Set TMPDIR to a folder with room."
            ) from error

    def __getitem__(self, row: int) -> Any:
        with self._lock:
            self._file.seek(self._places[row])
            return pickle.load(self._file)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ([(row, self[row]) for row in self._places],)


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # after a full disk, closing tries to write once more
        file.close()


@dataclass(frozen=True)
class AtHand:
    """In place of a shelf, where all the rows are at hand anyway."""

    columns: Sequence[Sequence[Any]]

    def __getitem__(self, row: int) -> Any:
        return joined([[column[row]] for column in self.columns])[0]


@dataclass(frozen=True)
class WithItems(Sequence[Any]):
    """The documents and then the items, as one column."""

    documents: Shelf | AtHand
    rows: int
    items: list[Any]

    def __len__(self) -> int:
        return self.rows + len(self.items)

    def __getitem__(self, row: Any) -> Any:
        return self.documents[row] if row < self.rows else self.items[row - self.rows]
