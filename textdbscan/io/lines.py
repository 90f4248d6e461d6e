"""Files in which each line is a row."""

import io
from collections.abc import Callable
from pathlib import Path

from textdbscan.errors import InputError
from textdbscan.io import encodings
from textdbscan.io.compression import READ_ERRORS, decompressed


def read_lines(
    path: Path, name: str, encoding: str | None, notify: Callable[[str], None]
) -> list[str]:
    """The lines of a file that messages call `name`. A guess at its encoding goes to `notify`."""
    lines: list[str] = []
    try:
        with decompressed(path) as stream:
            head = stream.read(4096)
        encoding = encodings.marked_encoding(head) or encoding
        if encoding is None and (encoding := encodings.unmarked_utf16(head)):
            notify(_guessed(name, encoding))
        try:
            _read_into(lines, path, encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding not in (None, "utf-8"):
                raise
            # Most files are clean UTF-8, so only the others pay for a closer look.
            with decompressed(path) as stream:
                found = encodings.survey(stream)
            if encoding or found.is_utf8:
                notify(f"{name}: stray bytes that are not UTF-8 were kept: {found.stray_bytes:,}")
                _read_into(lines, path, "utf-8", errors="surrogateescape")
            elif encoding := encodings.guess_encoding(found.sample):
                notify(_guessed(name, encoding))
                _read_into(lines, path, encoding)
            else:
                raise
    except UnicodeError as error:
        encoding = encoding or "utf-8"
        line = len(lines) + _lines_before(error, encoding) + 1
        raise InputError(
            f"{name}:{line}: not {encoding} text. If the file is text, name its --encoding."
        ) from error
    except READ_ERRORS as error:
        raise InputError(
            f"{name}:{len(lines) + 1}: cannot read on ({error}). "
            "Check that the file is whole, and compressed as its name says."
        ) from error
    return lines


def _read_into(lines: list[str], path: Path, encoding: str, errors: str = "strict") -> None:
    """Fill `lines` in place, so that after a failure it tells how far the file was good."""
    lines.clear()
    with decompressed(path) as stream:
        text = io.TextIOWrapper(stream, encoding, errors, newline="\n")
        first = text.readline().removeprefix("\ufeff")
        if first.endswith("\n"):
            lines.append(first[:-1].removesuffix("\r"))
            lines.extend(
                line[:-2] if line.endswith("\r\n") else line.removesuffix("\n") for line in text
            )
        elif first:  # CR ends lines only in a file with no LF
            lines.extend(first.removesuffix("\r").split("\r"))


def _lines_before(error: UnicodeError, encoding: str) -> int:
    """How many lines end in the good part of the chunk that failed to decode."""
    if not isinstance(error, UnicodeDecodeError):
        return 0
    return error.object[: error.start].decode(encoding, "replace").count("\n")


def _guessed(name: str, encoding: str) -> str:
    return f"{name}: not UTF-8, read as {encoding}. If that is wrong, name its --encoding."
