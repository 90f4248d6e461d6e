"""JSON Lines and JSON arrays, whose rows are objects or strings."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

from textdbscan.corpus.values import DECODER
from textdbscan.errors import InputError
from textdbscan.io.read.lines import TextReader
from textdbscan.io.read.reader import TEXT, Batch, Cell, Record, batched
from textdbscan.io.read.text import MAX_RECORD, Text

_SPACE = re.compile(r"[ \t\r\n]*")

# A value that the end of a buffer cut short fails this near that end, unless within a string.
_LONGEST_TOKEN = len("-Infinity")


class BadLine(dict[str, Any]):
    """A line that is not JSON, as a row without values."""

    def __init__(self, source: str) -> None:
        self.source = source


class JsonRows(TextReader):
    open_ended = True
    lone_object: Record | None = None  # the only row, if there is just one
    _way_round = ""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        first = next(self.batches(), None)
        if first and any(type(value) is dict for value in self.values(first)):
            sample = self.sample()
            self.columns = list(dict.fromkeys(key for record in sample for key in record))
            self.lone_object = sample[0] if len(sample) == 1 else None

    def values(self, batch: Batch) -> Sequence[Any]:
        return list(batch.rows)

    def records(self, batch: Batch) -> list[Record]:
        return [row if isinstance(row, dict) else {TEXT: row} for row in self.values(batch)]

    def cells(self, batch: Batch, columns: Sequence[str]) -> list[list[Cell]]:
        cells = super().cells(batch, columns)
        # A bare string among objects is its row's text, whatever the objects call theirs.
        if columns and columns[0] != TEXT:
            for index, raw in enumerate(batch.raw):
                if raw.lstrip().startswith('"') and batch.lines[index] not in self.bad_lines:
                    cells[0][index] = DECODER.decode(raw.strip())
        return cells

    def _row(self, value: Any, line: int) -> Any:
        if isinstance(value, list):
            raise InputError(
                f"{self.name}:{line}: a row must be an object or a string, and this is an array. "
                "If the file is one array of rows, give --format json."
            )
        return value

    def _broken(self, line: int, error: json.JSONDecodeError | RecursionError) -> InputError:
        if isinstance(error, RecursionError):
            return InputError(f"{self.name}:{line}: JSON nested too deeply. Flatten this row.")
        return InputError(
            f"{self.name}:{line}: not valid JSON ({error.msg.removesuffix(' at')}). "
            f"Mend or remove it, {self._way_round}or name the file's --format."
        )


class JsonLines(JsonRows):
    format = "jsonl"
    _way_round = "give --bad-lines keep or drop, "

    def __init__(self, text: Text, lenient: bool) -> None:
        self._lenient = lenient
        self.bad_lines: set[int] = set()
        super().__init__(text)
        self.preamble = "".join(takewhile(str.isspace, text.head().splitlines(keepends=True)))
        self.preamble = self.preamble[: self.preamble.rfind(text.end) + 1]

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        # Lines are parsed only when asked for, since copying them needs no parsing.
        numbered = enumerate(self.text.lines(), 1)
        return batched((line, None if raw.isspace() else raw, raw) for line, raw in numbered)

    def values(self, batch: Batch) -> Sequence[Any]:
        values = []
        for line, raw in zip(batch.lines, batch.rows, strict=True):
            try:
                # Files that were joined by `cat` have their marks in the middle.
                values.append(self._row(DECODER.decode(raw.removeprefix("\ufeff")), line))
            except (json.JSONDecodeError, RecursionError) as error:
                if not self._lenient:
                    raise self._broken(line, error) from None
                self.bad_lines.add(line)
                values.append(BadLine(raw.rstrip("\r\n")))
        return values


class JsonArray(JsonRows):
    format = "json"

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        return batched(self._elements())

    def _elements(self) -> Iterator[tuple[int, Any, str]]:
        """Parse one element at a time, from a buffer that grows until the next one fits."""
        chunks = self.text.chunks()
        buffer, at, start, line, expected = "", 0, 0, 1, "["
        ended = False
        while True:
            try:
                mark = _skip(buffer, at)
                if mark == len(buffer) and ended and expected in ("[", ""):
                    return
                if mark == len(buffer) or buffer[mark] not in expected:
                    wanted = " or ".join(expected) or "nothing after the array"
                    raise json.JSONDecodeError(f"Expecting {wanted}", buffer, mark)
                start = _skip(buffer, mark + 1)
                if buffer[mark] == "]":
                    end, expected = mark + 1, ""
                elif buffer[mark] == "[" and buffer.startswith("]", start):
                    end, expected = start, "]"
                else:
                    value, end = DECODER.raw_decode(buffer, start)
                    if not ended and end + _LONGEST_TOKEN > len(buffer):  # a number may go on
                        raise json.JSONDecodeError("Expecting more", buffer, end)
                    first = line + buffer.count(self.text.end, at, start)
                    row = {} if value is None else self._row(value, first)
                    yield first, row, buffer[mark + 1 : end]
                    expected = ",]"
                line, at = line + buffer.count(self.text.end, at, end), end
            except RecursionError as error:
                raise self._broken(line + buffer.count(self.text.end, at, start), error) from None
            except json.JSONDecodeError as error:
                cut = error.pos + _LONGEST_TOKEN > len(buffer) or "Unterminated" in error.msg
                if ended or not cut:
                    line += buffer.count(self.text.end, at, error.pos)
                    raise self._broken(line, error) from None
                if len(buffer) - at > MAX_RECORD:
                    raise self.text.too_long(
                        line + buffer.count(self.text.end, at, start)
                    ) from None
                buffer, ended = _doubled(buffer[at:], chunks)
                at = start = 0


def _skip(buffer: str, at: int) -> int:
    space = _SPACE.match(buffer, at)
    return space.end() if space else at


def _doubled(buffer: str, chunks: Iterator[str]) -> tuple[str, bool]:
    """The buffer at twice its length, and whether the file ended first."""
    pieces, added = [buffer], 0
    for chunk in chunks:
        pieces.append(chunk)
        added += len(chunk)
        if added >= len(buffer) or len(buffer) + added > MAX_RECORD:
            return "".join(pieces), False
    return "".join(pieces), True
