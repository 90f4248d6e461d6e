"""A text file as characters and lines, whatever its compression, encoding and line ends."""

import codecs
import io
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from textdbscan.errors import InputError, warn
from textdbscan.io.compression import READ_ERRORS, decompressed
from textdbscan.io.read import encodings

Notify = Callable[[str], None]

# The most characters in a line or record: some forty times War and Peace. A small compressed
# file can hold a line that no memory does.
MAX_RECORD = 1 << 27

_CHUNK_BYTES = 1 << 16


class NotText(InputError):
    """A file can't be decoded."""


@dataclass(frozen=True)
class Text:
    """A file that messages call `name`. Each method reads it anew."""

    path: Path
    name: str
    encoding: str = "utf-8"
    marked: bool = False  # whether it starts with a byte-order mark
    end: str = "\n"  # what ends a line

    @property
    def errors(self) -> str:
        return "surrogateescape" if self.encoding == "utf-8" else "strict"

    def chunks(self) -> Iterator[str]:
        """The characters after any mark, in pieces that are not empty."""
        decoder = codecs.getincrementaldecoder(self.encoding)(self.errors)
        line, skip = 1, int(self.marked)
        try:
            for data in _bytes(self.path):
                if chunk := decoder.decode(data, final=not data):
                    line += chunk.count(self.end)
                    if chunk := chunk[skip:]:
                        yield chunk
                    skip = 0
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].decode(self.encoding, "replace").count(self.end)
            raise _not_text(self.name, line, self.encoding) from error
        except READ_ERRORS as error:
            raise InputError(
                f"{self.name}:{line}: cannot read on ({error}). "
                "Check that the file is whole, and compressed as its name says."
            ) from error

    def blocks(self) -> Iterator[list[str]]:
        """The lines with their ends, many at a time."""
        begun: list[str] = []
        line, size = 1, 0
        for chunk in self.chunks():
            first, end, rest = chunk.partition(self.end)
            begun.append(first + end)
            size += len(first)
            if size > MAX_RECORD:
                raise self.too_long(line)
            if end:
                lines = ["".join(begun), *_split(rest, end)]
                begun = [] if lines[-1].endswith(end) else [lines.pop()]
                line, size = line + len(lines), sum(map(len, begun))
                yield lines
        if begun:
            yield ["".join(begun)]

    def lines(self) -> Iterator[str]:
        for block in self.blocks():
            yield from block

    def head(self) -> str:
        """The first characters, by which to tell a format."""
        head = ""
        for chunk in self.chunks():
            if len(head := head + chunk) >= _CHUNK_BYTES:
                break
        return head

    def too_long(self, line: int) -> InputError:
        return InputError(
            f"{self.name}:{line}: a row of more than {MAX_RECORD:,} characters, which is the "
            "limit. Split it, or check the file's --format."
        )


def open_text(
    path: Path, name: str, encoding: str | None, notify: Notify, whole: bool = False
) -> Text:
    """Find out how a file is encoded and how its lines end. A guess is a warning.

    A file that is to be one `whole` text is read to its end, and may hold no NUL.
    """
    head = next(_skim(path), b"")[:4096]
    if head[257:262] == b"ustar" and b"\0" in head[:100]:
        raise NotText(f"{name} is a tar archive. Unpack it, and give the folder.")
    mark = encodings.marked_encoding(head)
    given, stray_bytes = mark or encoding, 0
    encoding = given
    if given in (None, "utf-16", "utf-32"):
        encoding = encodings.unmarked_wide(head) or given
    if encoding in (None, "utf-8") and not (whole and b"\0" in head):
        found = encodings.survey(_skim(path))
        if encoding or found.is_utf8:
            encoding, stray_bytes = (
                encoding or encodings.shifting_encoding(found),
                found.stray_bytes,
            )
        elif not (encoding := encodings.guess_encoding(found.sample)):
            raise _not_text(name, 1, "utf-8")
    text = Text(path, name, encoding or "utf-8", marked=mark is not None)
    if whole and any("\0" in chunk for chunk in text.chunks()):
        raise _not_text(name, 1, text.encoding)

    if stray_bytes:
        notify(f"{name}: stray bytes that are not UTF-8 were kept: {stray_bytes:,}")
    if encoding and not given:
        warn(f"{name}: not UTF-8, read as {encoding}. If that is wrong, name its --encoding.")
    elif not given and head.count(0) > max(2, len(head) // 50):
        warn(f"{name}: read as UTF-8, but it is full of NULs. If it is text, name its --encoding.")
    return text if whole else replace(text, end=_line_end(text))


def _split(text: str, end: str) -> list[str]:
    # Reading from a string translates nothing only when it is told that LF ends lines.
    if end == "\n":
        return io.StringIO(text, newline=end).readlines()
    *whole, last = text.split(end)
    return [line + end for line in whole] + ([last] if last else [])


def _bytes(path: Path) -> Iterator[bytes]:
    """The file in chunks, and then an empty one."""
    with decompressed(path) as stream:
        # Unlike read, read1 hands over all that precedes a damaged place.
        while data := stream.read1(_CHUNK_BYTES):  # type: ignore[attr-defined]
            yield data
    yield b""


def _skim(path: Path) -> Iterator[bytes]:
    """Like `_bytes`, but stops at damage or an endless line, which reading will report."""
    unbroken = 0
    with suppress(*READ_ERRORS):
        for data in _bytes(path):
            yield data
            unbroken = 0 if b"\n" in data or b"\r" in data else unbroken + len(data)
            if unbroken > MAX_RECORD:
                return


def _line_end(text: Text) -> str:
    """CR ends lines only in a file with no LF."""
    end, size = "\n", 0
    for chunk in text.chunks():
        if "\n" in chunk:
            return "\n"
        end = "\r" if "\r" in chunk else end
        if (size := size + len(chunk)) > MAX_RECORD:
            break
    return end


def _not_text(name: str, line: int, encoding: str) -> NotText:
    return NotText(f"{name}:{line}: not {encoding} text. If the file is text, name its --encoding.")
