"""JSON Lines and JSON arrays, whose rows are objects or strings."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

from textdbscan.errors import InputError
from textdbscan.io.lines import TextReader
from textdbscan.io.reader import TEXT, Batch, Cell, Record, batched
from textdbscan.io.text import MAX_RECORD, Text
from textdbscan.io.values import Number

# Not strict: a raw tab within a string has only one meaning.
_DECODER = json.JSONDecoder(
    parse_int=Number, parse_float=Number, parse_constant=Number, strict=False
)
_SPACE = re.compile(r"[ \t\r\n]*")

# A value that the end of a buffer cut short fails this near that end, unless within a string.
_LONGEST_TOKEN = len("-Infinity")


class JsonRows(TextReader):
    open_ended = True

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        first = next(self.batches(), None)
        if first and any(isinstance(value, dict) for value in self.values(first)):
            self.columns = list(dict.fromkeys(key for record in self.sample() for key in record))

    def values(self, batch: Batch) -> Sequence[Any]:
        return list(batch.rows)

    def records(self, batch: Batch) -> list[Record]:
        return [row if isinstance(row, dict) else {TEXT: row} for row in self.values(batch)]

    def cells(self, batch: Batch, columns: Sequence[str]) -> list[list[Cell]]:
        cells = super().cells(batch, columns)
        # A bare string among objects is its row's text, whatever the objects call theirs.
        if columns and columns[0] != TEXT:
            for index, raw in enumerate(batch.raw):
                if raw.lstrip().startswith('"'):
                    cells[0][index] = _DECODER.decode(raw.strip())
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
            "Mend or remove it, or name the file's --format."
        )


class JsonLines(JsonRows):
    format = "jsonl"

    def __init__(self, text: Text) -> None:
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
                values.append(self._row(_DECODER.decode(raw.removeprefix("\ufeff")), line))
            except (json.JSONDecodeError, RecursionError) as error:
                raise self._broken(line, error) from None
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
                    value, end = _DECODER.raw_decode(buffer, start)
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


def open_json(text: Text) -> JsonRows:
    """Many files that are called .json hold JSON Lines."""
    head = text.head().lstrip()
    if not head.startswith(("{", '"')):
        return JsonArray(text)
    if head.partition(text.end)[0].rstrip().endswith(("{", "[")) and text.end in head:
        raise InputError(
            f"{text.name}:1: holds one object, not an array of rows. "
            "Save the array within it, as `jq .data` does."
        )
    return JsonLines(text)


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
