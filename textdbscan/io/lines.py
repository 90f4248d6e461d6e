"""Files in which each line is a row."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO, TypeVar

from textdbscan.errors import InputError
from textdbscan.io import encodings
from textdbscan.io.compression import READ_ERRORS, decompressed

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Lines:
    """The lines of a file that messages call `name`. Each iteration reads it anew."""

    path: Path
    name: str
    encoding: str
    errors: str = "strict"

    def __iter__(self) -> Iterator[str]:
        good = 0
        try:
            end = self._line_end()
            with self._open(end) as text:
                for line in text:
                    if good or (line := line.removeprefix("\ufeff")):
                        yield line[:-2] if line.endswith("\r\n") else line.removesuffix(end)
                        good += 1
        except UnicodeError as error:
            raise InputError(
                f"{self.name}:{good + _lines_before(error, self.encoding) + 1}: "
                f"not {self.encoding} text. If the file is text, name its --encoding."
            ) from error
        except READ_ERRORS as error:
            raise _unreadable(self.name, good + 1, error) from error

    def _line_end(self) -> str:
        """CR ends lines only in a file with no LF."""
        with self._open("\n") as text:
            pieces = iter(lambda: text.readline(io.DEFAULT_BUFFER_SIZE), "")
            return "\n" if any(piece.endswith("\n") for piece in pieces) else "\r"

    @contextmanager
    def _open(self, end: str) -> Iterator[TextIO]:
        with decompressed(self.path) as stream:
            yield io.TextIOWrapper(stream, self.encoding, self.errors, newline=end)


def read_lines(
    path: Path,
    name: str,
    encoding: str | None,
    notify: Callable[[str], None],
    consume: Callable[[Lines], Outcome],
) -> Outcome:
    """What `consume` makes of a file's lines. It starts again if they prove not to be UTF-8.

    A guess at the encoding goes to `notify`.
    """
    try:
        with decompressed(path) as stream:
            head = stream.read(4096)
        encoding = encodings.marked_encoding(head) or encoding
        if encoding is None and (encoding := encodings.unmarked_utf16(head)):
            notify(_guessed(name, encoding))
        try:
            return consume(Lines(path, name, encoding or "utf-8"))
        except InputError as error:
            if not isinstance(error.__cause__, UnicodeError) or encoding not in (None, "utf-8"):
                raise
            # Most files are clean UTF-8, so only the others pay for a closer look.
            with decompressed(path) as stream:
                found = encodings.survey(stream)
            if encoding or found.is_utf8:
                notify(f"{name}: stray bytes that are not UTF-8 were kept: {found.stray_bytes:,}")
                return consume(Lines(path, name, "utf-8", "surrogateescape"))
            if encoding := encodings.guess_encoding(found.sample):
                notify(_guessed(name, encoding))
                return consume(Lines(path, name, encoding))
            raise
    except READ_ERRORS as error:
        raise _unreadable(name, 1, error) from error


def _lines_before(error: UnicodeError, encoding: str) -> int:
    """How many lines end in the good part of the chunk that failed to decode."""
    if not isinstance(error, UnicodeDecodeError):
        return 0
    return error.object[: error.start].decode(encoding, "replace").count("\n")


def _unreadable(name: str, line: int, error: Exception) -> InputError:
    return InputError(
        f"{name}:{line}: cannot read on ({error}). "
        "Check that the file is whole, and compressed as its name says."
    )


def _guessed(name: str, encoding: str) -> str:
    return f"{name}: not UTF-8, read as {encoding}. If that is wrong, name its --encoding."
