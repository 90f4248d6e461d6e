"""Inputs as they are after passages are cut. Only that cell changes, and the rest of it stays."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from textdbscan.corpus.passages import Spans, without_spans
from textdbscan.corpus.values import DECODER
from textdbscan.io.inputs import Input
from textdbscan.io.read.delimited import Delimited
from textdbscan.io.read.json_rows import JsonArray, JsonRows
from textdbscan.io.read.lines import Lines, WholeFile
from textdbscan.io.read.reader import Batch, Reader

# What spells one character in more than one.
_ESCAPE = re.compile(r"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.", re.S)
_DOUBLED_QUOTE = re.compile('""')
_QUOTED_FIELD = re.compile(r'"(?:[^"]|"")*+"')
_BETWEEN = re.compile(r"[\s,:\ufeff]*")


class CutInput(Input):
    """`cuts` are by row, counted in this input."""

    def __init__(self, whole: Input, cuts: Mapping[int, Spans]) -> None:
        vars(self).update(vars(whole))
        self.cuts = cuts

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        first = 0
        for batch in super().batches(columns):
            rows = range(first, first := first + len(batch.lines))
            cuts = {place: self.cuts[row] for place, row in enumerate(rows) if row in self.cuts}
            yield _cut(self.reader, batch, self.compared[0], cuts) if cuts else batch


def _cut(reader: Reader, batch: Batch, column: str, cuts: Mapping[int, Spans]) -> Batch:
    if isinstance(reader, WholeFile):
        return batch._replace(rows=without_spans(batch.rows, cuts[0]))
    if reader.schema is not None:
        from textdbscan.io.cutting_arrow import cut_table

        return batch._replace(rows=cut_table(batch.rows, column, cuts, cut_json))
    rows, raw = list(batch.rows), list(batch.raw)
    for place, spans in cuts.items():
        if isinstance(reader, Lines):
            rows[place] = raw[place] = without_spans(raw[place], spans)
        elif isinstance(reader, JsonRows):
            raw[place] = cut_json(raw[place], column, spans)
            is_parsed = isinstance(reader, JsonArray)
            rows[place] = DECODER.decode(raw[place].strip()) if is_parsed else raw[place]
        else:
            number = list(reader.columns).index(column)
            rows[place] = fields = list(rows[place])
            if isinstance(reader, Delimited):
                raw[place] = _cut_record(raw[place], reader, number, spans)
            fields[number] = without_spans(fields[number], spans)
    return batch._replace(rows=rows, raw=raw)


def cut_json(source: str, path: str, spans: Spans) -> str:
    start = _skip(source, 0)
    while source[start] != '"':
        members = _members(source, start)
        # As in `lookup`: the whole name, or else its shortest start that is a key.
        starts = (path[: dot.start()] for dot in re.finditer(r"\.", path))
        step = next(name for name in (path, *starts) if name in members)
        start, path = members[step], path[len(step) + 1 :]
    return without_spans(source, _spelled(spans, source, start + 1, _ESCAPE))


def _members(source: str, start: int) -> dict[str, int]:
    """Where each value of an object or array starts. Of a repeated key, the last counts."""
    keys, places, at = list[Any](), [], _skip(source, start + 1)
    while source[at] not in "]}":
        if source[start] == "{":
            key, at = DECODER.raw_decode(source, at)
            keys.append(key)
        places.append(at := _skip(source, at))
        at = _skip(source, DECODER.raw_decode(source, at)[1])
    if source[start] == "[":
        keys, places = list(map(str, range(-len(places), len(places)))), 2 * places
    return dict(zip(keys, places, strict=True))


def _skip(source: str, at: int) -> int:
    between = _BETWEEN.match(source, at)
    return between.end() if between else at


def _cut_record(record: str, reader: Delimited, number: int, spans: Spans) -> str:
    dialect, at = reader.dialect, 0
    quoted = partial(_QUOTED_FIELD.match, record)
    for field in range(number + 1):
        while dialect.spaced and record[at] == " ":
            at += 1
        match = quoted(at) if dialect.quoted else None
        if field < number:
            at = record.index(dialect.delimiter, match.end() if match else at) + 1
    if match:
        return without_spans(record, _spelled(spans, record, at + 1, _DOUBLED_QUOTE))
    return without_spans(record, [(at + start, at + end) for start, end in spans])


def _spelled(spans: Spans, source: str, start: int, escape: re.Pattern[str]) -> Spans:
    """Their places in the source, where the text is spelled from `start` on."""
    escapes, places = escape.finditer(source, start), []
    shift, found = start, next(escapes, None)
    for place in (place for span in spans for place in span):
        while found and found.start() < place + shift:
            shift, found = shift + len(found[0]) - 1, next(escapes, None)
        places.append(place + shift)
    return list(zip(places[::2], places[1::2], strict=True))
