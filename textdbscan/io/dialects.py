"""How a CSV or TSV file separates and quotes its fields."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, dropwhile, islice
from statistics import mode
from typing import NamedTuple

from textdbscan.errors import InputError
from textdbscan.io.headers import commonest_width, fold
from textdbscan.io.reader import SAMPLE_ROWS, TEXT
from textdbscan.io.text import MAX_RECORD, Text

# A separator that the file's name doesn't suggest must split this share of the rows alike.
_REGULAR = 0.8

DECLARATION = re.compile(r'"?sep=(.)"?[\r\n]')  # a first line that Excel understands


class Dialect(NamedTuple):
    delimiter: str
    quoted: bool = True  # if not, a quote is a character like any other
    spaced: bool = False  # whether a space follows each delimiter

    def parse(self, text: Text) -> Iterator[tuple[int, list[str] | None, str]]:
        """Each record's line, fields and spelling. An empty line has None for fields."""
        csv.field_size_limit(max(csv.field_size_limit(), MAX_RECORD + 1))
        lines, line = text.lines(), 1
        for raw in lines:
            if raw.isspace() and self.delimiter not in raw:
                yield line, None, raw
            elif self.spaced or (self.quoted and '"' in raw):
                taken = [raw]
                try:
                    fields = next(self.reader(_continued(taken, lines, text, line), strict=True))
                except csv.Error as error:
                    raise InputError(
                        f"{text.name}:{line}: a quoted field is not closed properly ({error}). "
                        'Write each " within it as "", or name the --delimiter.'
                    ) from None
                yield line, fields, "".join(taken)
                line += len(taken) - 1
            else:
                yield line, raw.rstrip("\r\n").split(self.delimiter), raw
            line += 1

    def reader(self, lines: Iterable[str], strict: bool) -> Iterator[list[str]]:
        return csv.reader(
            lines, delimiter=self.delimiter, skipinitialspace=self.spaced, strict=strict
        )

    def spell(self, fields: Sequence[str]) -> str:
        """One record, as a line."""
        line = self.delimiter.join(fields)
        if self.quoted and (line.count(self.delimiter) >= len(fields) or _is_special(line)):
            line = self.delimiter.join(map(self._quote, fields))
        return f'"{line}"\n' if not line.strip() and len(fields) == 1 else line + "\n"

    def _quote(self, field: str) -> str:
        if self.delimiter in field or _is_special(field):
            return '"' + field.replace('"', '""') + '"'
        return field


def detect_dialect(text: Text, usual: str, delimiter: str | None, names: Sequence[str]) -> Dialect:
    """`usual` is the separator that the file's name suggests; `names` are wanted columns."""
    head = text.head()
    lines = [line + "\n" for line in re.split("\r\n?|\n", head, maxsplit=SAMPLE_ROWS)[:SAMPLE_ROWS]]
    lines = [line for line in lines if not line.isspace()]
    if delimiter is None and (declared := DECLARATION.match(head)):
        delimiter = declared[1]
    if delimiter is None and lines and fold(lines[0]).strip('"') in map(fold, [TEXT, *names]):
        delimiter = usual  # the header of a single column, whose texts may hold anything
    delimiter = delimiter or _delimiter(lines, usual)
    first = next((line for line in lines if delimiter in line), "")
    spaced = delimiter in ",;" and 0 < first.count(delimiter) == first.count(delimiter + " ")
    dialect = Dialect(delimiter, spaced=spaced)
    return Dialect(delimiter, quoted=False) if _has_bare_quotes(text, dialect) else dialect


def regular_rows(lines: Sequence[str], delimiter: str) -> int:
    """How many rows this separator splits alike; 0 if it seems to be none."""
    counts = [0]
    with suppress(csv.Error):
        quoted = list(Dialect(delimiter).reader(lines, strict=False))
        counts.append(_regular(quoted))
    if delimiter == "\t":
        counts.append(_regular([line.split(delimiter) for line in lines]))
    return max(counts)


def _delimiter(lines: Sequence[str], usual: str) -> str:
    # On a tie the first wins, and tabs are hardly ever part of a text.
    counts = {candidate: regular_rows(lines, candidate) for candidate in f"\t{usual},;|"}
    best = max(counts, key=counts.__getitem__)
    with suppress(csv.Error):
        rows = list(Dialect(usual).reader(lines, strict=False))
        if sum(len(row) > 1 for row in rows) > counts[best] and not counts[usual]:
            return usual  # its rows are ragged, but it is in more of them
    return best if counts[best] else usual


def _regular(rows: Sequence[Sequence[str]]) -> int:
    width = commonest_width(rows)
    body = list(dropwhile(lambda row: len(row) < width, rows))
    alike = sum(len(row) == width for row in body)
    return alike if width > 1 and alike >= _REGULAR * len(body) else 0


def _has_bare_quotes(text: Text, dialect: Dialect) -> bool:
    """Whether quotes are mere characters. The last line of a file may be the one that shows it."""
    if not any('"' in "".join(block) for block in text.blocks()):
        return False
    counts = (line.count(dialect.delimiter) for line in text.lines() if not line.isspace())
    first = list(islice(counts, SAMPLE_ROWS))
    width = mode(reversed(first))  # on a tie, titles lose
    if any(count != width for count in chain(dropwhile(width.__gt__, first), counts)):
        return False
    # Every line would be a full row as it stands, so only sound quoting makes it anything else.
    try:
        for _, fields, raw in dialect.parse(text):
            if dialect.delimiter == "\t" and width and fields and text.end in raw[:-1]:
                return True
    except InputError:
        return dialect.delimiter == "\t" or not _seems_damaged(text, dialect)
    return False


def _seems_damaged(text: Text, dialect: Dialect) -> bool:
    """Whether a field opens with a quote and has no other, as in a file that was cut short."""
    fields = (field for line in text.lines() for field in line.split(dialect.delimiter))
    return any(field.startswith('"') and field.count('"') == 1 for field in fields)


def _continued(taken: list[str], lines: Iterator[str], text: Text, line: int) -> Iterator[str]:
    """The line in `taken`, then as many more as are asked for, which are added to it."""
    size = len(taken[0])
    yield taken[0]
    for more in lines:
        if (size := size + len(more)) > MAX_RECORD:
            raise text.too_long(line)
        taken.append(more)
        yield more


def _is_special(text: str) -> bool:
    return '"' in text or "\n" in text or "\r" in text
