"""How a CSV or TSV file separates and quotes its fields."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, dropwhile, islice
from statistics import mode
from typing import NamedTuple

from textdbscan.errors import InputError, warn
from textdbscan.io.read.headers import commonest_width, is_figure, is_usual_name, names_all
from textdbscan.io.read.options import ReadOptions
from textdbscan.io.read.reader import SAMPLE_ROWS, TEXT
from textdbscan.io.read.text import MAX_RECORD, Text

# A separator that the file's name doesn't suggest must split this share of the rows alike.
_REGULAR = 0.8
_SEPARATORS = "\t,;|"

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
            if self.delimiter == "\t" and _passes_for_rows(line):
                line = "\t".join(map(_quoted, fields))
        return f'"{line}"\n' if not line.strip() and len(fields) == 1 else line + "\n"

    def _quote(self, field: str) -> str:
        if self.delimiter in field or _is_special(field):
            return _quoted(field)
        return field


def detect_dialect(text: Text, usual: str, options: ReadOptions) -> Dialect:
    """`usual` is the separator that the file's name suggests."""
    head, delimiter = text.head(), options.delimiter
    lines = [line + "\n" for line in re.split("\r\n?|\n", head, maxsplit=SAMPLE_ROWS)[:SAMPLE_ROWS]]
    lines = [line for line in lines if not line.isspace()]
    if delimiter is None and (declared := DECLARATION.match(head)):
        delimiter = declared[1]
    delimiter = delimiter or _by_header(lines, usual, options.columns) or _delimiter(lines, usual)
    first = re.sub('"[^"]*("|$)', "", next((line for line in lines if delimiter in line), ""))
    spaced = delimiter in ",;" and 0 < first.count(delimiter) == first.count(delimiter + " ")
    dialect = Dialect(delimiter, spaced=spaced)
    is_bare = _has_bare_quotes(text, dialect, surely_csv=options.format == "csv")
    return Dialect(delimiter, quoted=False) if is_bare else dialect


def names_columns(head: str, columns: Sequence[str]) -> bool:
    """Whether the first line is a header that has these columns."""
    lines = head.lstrip("\r\n").splitlines()[:1]
    return any(names_all(row, columns) for mark in _SEPARATORS for row in _rows(lines, mark))


def regular_rows(lines: Sequence[str], delimiter: str) -> int:
    """How many rows this separator splits alike; 0 if it seems to be none."""
    bare = _regular([line.split(delimiter) for line in lines]) if delimiter == "\t" else 0
    return max(_regular(_rows(lines, delimiter)), bare)


def _by_header(lines: Sequence[str], usual: str, names: Sequence[str]) -> str | None:
    """The separator that a plain header shows. Texts may hold any, and rows may be short."""
    headers = {mark: row for mark in usual + _SEPARATORS for row in _rows(lines[:1], mark)}
    splitting = [mark for mark, row in headers.items() if len(row) > 1]
    for mark, header in headers.items():
        if names_all(header, names) or names_all(header, [TEXT]):
            return mark
    if len(splitting) > 1 or not headers:
        return None
    mark = splitting[0] if splitting else usual
    header = headers.get(mark, [])
    rows = _rows(lines, mark)[1:]
    if any(len(row) > len(header) for row in rows):
        return None
    if not splitting:  # one column, or a title
        return mark if header and header[0].islower() and is_usual_name(header[0]) else None
    split = sum(len(row) > 1 for row in rows)
    is_plain = mark in (usual, "\t") or any(map(is_usual_name, header))
    return mark if is_plain and 2 * split >= len(rows) else None


def _delimiter(lines: Sequence[str], usual: str) -> str:
    # On a tie the first wins, and tabs are hardly ever part of a text.
    counts = {mark: regular_rows(lines, mark) for mark in f"\t{usual}{_SEPARATORS}"}
    best = max(counts, key=counts.__getitem__)
    if sum(len(row) > 1 for row in _rows(lines, usual)) > counts[best] and not counts[usual]:
        return usual  # its rows are ragged, but it is in more of them
    return best if counts[best] else usual


def _rows(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    with suppress(csv.Error):
        return list(Dialect(delimiter).reader(lines, strict=False))
    return []


def _regular(rows: Sequence[Sequence[str]]) -> int:
    width = commonest_width(rows)
    body = list(dropwhile(lambda row: len(row) < width, rows))
    alike = sum(len(row) == width for row in body)
    return alike if width > 1 and alike >= _REGULAR * len(body) else 0


def _has_bare_quotes(text: Text, dialect: Dialect, surely_csv: bool) -> bool:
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
        records = ((fields, raw) for _, fields, raw in dialect.parse(text) if fields)
        joins_lines = sum(text.end in raw[:-1] for _, raw in records) > 0
    except InputError:
        return dialect.delimiter == "\t" or not _seems_damaged(text, dialect)
    if dialect.delimiter != "\t" or not width or not joins_lines or surely_csv:
        return False
    if (is_sound := _is_sound(text, dialect, width + 1)) is None:
        warn(
            f"{text.name}: each line is read as a row, with its quotes. If they enclose fields "
            "of several lines, give --format csv --delimiter tab."
        )
    return not is_sound


def _is_sound(text: Text, dialect: Dialect, width: int) -> bool | None:
    """Whether a program wrote these quotes, by the rules of CSV. None if nothing shows it."""
    shown = False
    starts: list[bool] = []  # whether each record, and each later line of one, starts with a figure
    continuations: list[bool] = []
    for _, fields, raw in dialect.parse(text):
        if not fields or (len(fields) < width and not starts and text.end not in raw[:-1]):
            continue
        if any('"' in field and _quoted(field) not in raw for field in fields):
            return False
        later = raw.rstrip("\r\n").split(text.end)[1:]
        is_all_quoted = bool(later) and raw.startswith("\t".join(map(_quoted, fields)))
        shown |= (is_all_quoted and len(fields) > 1) or any('"' in field for field in fields)
        if later and len(fields) != width and not is_all_quoted:
            return False
        if len(starts) < SAMPLE_ROWS:
            starts.append(is_figure(fields[0]))
            continuations += [is_figure(line.partition("\t")[0]) for line in later]
    if shown:
        return True
    # Where rows start with a number, the lines within a field hardly do.
    return not all(continuations) if starts[1:] and all(starts[1:]) and continuations else None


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


def _passes_for_rows(record: str) -> bool:
    """Whether a record's several lines have equally many tabs, as rows with bare quotes do."""
    if "\n" not in record:
        return False
    tabs = {line.count("\t") for line in record.split("\n") if line.strip()}
    return len(tabs) == 1 and tabs != {0}


def _quoted(field: str) -> str:
    return '"' + field.replace('"', '""') + '"'


def _is_special(text: str) -> bool:
    return '"' in text or "\n" in text or "\r" in text
