"""Approximate DBSCAN on rows that are read three times and never all held."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Unpack

import numpy as np

from textdbscan.core.arrays import Flags, Items, Longs
from textdbscan.core.metric.stream import (
    Batch,
    Row,
    Summary,
    first_pass,
    merge_offline,
    second_pass,
    third_pass,
)
from textdbscan.core.metric.workers import Workers
from textdbscan.corpus import Corpus
from textdbscan.job import Job
from textdbscan.options import Keywords, Options, check_min_samples, check_options
from textdbscan.results import Stats
from textdbscan.rows import as_list, column_names, describe

Rows = Iterable[Any] | Callable[[], Iterable[Any]]

# Rows read at a time. Held rows are encoded anew with each batch, so it grows to their number.
BATCH = 4096
# Holding most rows deserves a warning only from this many on.
MANY_HELD = 1000
READ_AGAIN = (
    "a stream is read three times, so give something that can be iterated again, or a function "
    "that returns a fresh iterator"
)


def cluster_stream(
    source: Rows, *, min_samples: int = 2, **keywords: Unpack[Keywords]
) -> "StreamClustering":
    """Clusters rows in two passes, holding only centres, undecided rows and one batch.

    `source` can be iterated again, or is a function that returns a fresh iterator. The result
    lies between DBSCAN's at `eps` and at (1 + `rho`) `eps`. Little is held only of dense data.

    >>> model = cluster_stream(["colour", "color", "shape", "colors"], eps=1)
    >>> list(model.labels())
    [0, 0, -1, 0]
    """
    if keywords.setdefault("algorithm", "stream") != "stream":
        raise ValueError(
            f"a stream's algorithm is stream; got {keywords['algorithm']!r}: use cluster() for that"
        )
    options, min_samples = check_options(**keywords), check_min_samples(min_samples)
    with Job(options) as job:
        reader = Reader(_check_source(source), options, job)
        summary, held = _summarize(reader, min_samples)
    rows, blank = reader.rows or 0, reader.blank
    stats = Stats("stream", False, rows, rows - blank, blank, job.distance_calls, job.seconds, held)
    return StreamClustering(stats, min_samples, options, reader, summary)


@dataclass(frozen=True, eq=False, repr=False)
class StreamClustering:
    """What two passes learnt of a stream. `stats` is of those two."""

    stats: Stats
    min_samples: int
    options: Options
    _reader: "Reader"
    _summary: Summary

    def labels(self) -> Iterator[int]:
        """The third pass: each row's label, -1 for noise."""
        labels = {-1: -1}
        with Job(self.options) as job:
            reader = replace(self._reader, job=job)
            for groups in third_pass(reader, self._summary, reader.radius):
                yield from (labels.setdefault(group, len(labels) - 1) for group in groups.tolist())

    def __repr__(self) -> str:
        rows, clusters = self.stats.rows, len(np.unique(self._summary.groups))
        return f"<StreamClustering of {rows:,} rows: {clusters:,} clusters>"


def stream_corpus(
    corpus: Corpus, row_weights: Longs, min_samples: int, job: Job
) -> tuple[Items, Flags, int]:
    """Streams rows that are at hand. Returns each item's group and core flag, and the rows held."""
    width = len(corpus.columns)
    rows = corpus.columns[0] if width == 1 else list(zip(*corpus.columns, strict=True))
    reader = Reader(rows, corpus.options, job, row_weights, width)
    summary, held = _summarize(reader, min_samples)
    groups = np.concatenate([np.zeros(0, np.int32), *third_pass(reader, summary, reader.radius)])
    core = np.isin(corpus.items, corpus.item_of_row[[row.number for row in summary.rows]])
    return groups[corpus.first_row], core, held


@dataclass
class Reader:
    """Reads and encodes a source for each pass."""

    source: Rows
    options: Options
    job: Job
    weights: Longs | None = None
    width: int = 1  # with several columns, a row is a tuple of cells
    rows: int | None = None  # known after the first pass
    blank: int = 0

    @property
    def radius(self) -> float:
        return self.options.rho * self.options.threshold.radius / 2

    def encode(self, rows: list[Row]) -> Workers:
        return Workers(self._corpus(rows, [], 0).space, self.job)

    def scan(self, held: Callable[[], list[Row]]) -> Iterator[Batch]:
        values, start, blank = self._open(), 0, 0
        while read := list(islice(values, max(BATCH, len(kept := held())))):
            batch = self._batch(kept, read, start)
            start += len(read)
            blank += int(np.count_nonzero(batch.item_of_row < 0))
            yield batch
        if self.rows not in (None, start):
            raise ValueError(f"source gave {self.rows:,} rows, and then {start:,}: {READ_AGAIN}")
        self.rows, self.blank = start, blank

    def _open(self) -> Iterator[Any]:
        rows = self.source if isinstance(self.source, Iterable) else self.source()
        if isinstance(rows, str | bytes) or column_names(rows) is not None:
            rows = as_list(rows, "source")  # which says what is wrong with each of these
        if not isinstance(rows, Iterable):
            raise TypeError(f"source must return an iterator of rows; got {describe(rows)}")
        return (cell.as_py() for cell in rows) if hasattr(rows, "to_pylist") else iter(rows)

    def _corpus(self, held: list[Row], read: list[Any], start: int) -> Corpus:
        numbers = [*(row.number for row in held), *range(start, start + len(read))]
        rows = [row.value for row in held] + read
        columns = (
            [[row[i] for row in rows] for i in range(self.width)] if self.width > 1 else [rows]
        )
        return Corpus.build(columns, self.options, numbers=numbers)

    def _batch(self, held: list[Row], read: list[Any], start: int) -> Batch:
        corpus = self._corpus(held, read, start)
        weights = np.zeros(corpus.rows, np.int64)
        weights[len(held) :] = 1 if self.weights is None else self.weights[start:][: len(read)]

        def row(item: int) -> Row:
            place = int(corpus.first_row[item]) - len(held)
            return Row(start + place, read[place])

        fresh, item_of_row = corpus.items[len(held) :], corpus.item_of_row[len(held) :]
        if not np.array_equal(corpus.item_of_row[: len(held)], np.arange(len(held))):
            raise ValueError("source changed a row after giving it: yield a new object for each")
        return Batch(
            Workers(corpus.space, self.job), fresh, item_of_row, corpus.totals(weights), row
        )


def _check_source(source: Rows) -> Rows:
    if isinstance(source, Iterator):
        raise TypeError(f"source is {describe(source)}, which can be read only once: {READ_AGAIN}")
    if not (isinstance(source, Iterable) or callable(source)):
        raise TypeError(f"source is {describe(source)}: {READ_AGAIN}")
    return source


def _summarize(reader: Reader, min_samples: int) -> tuple[Summary, int]:
    """The first two passes and the merge. Also returns the most rows held."""
    core, undecided, held = first_pass(reader, min_samples, reader.radius)
    if held >= MANY_HELD and 2 * held > (reader.rows or 0):
        exact = "filter" if reader.options.metric.has_filter else "gonzalez"
        warnings.warn(
            f"the stream holds {held:,} of {reader.rows:,} rows, since few are close to each "
            f"other: algorithm {exact} is exact, and faster on such data",
            stacklevel=3,
        )
    core += second_pass(reader, undecided, min_samples)
    return merge_offline(reader, core, reader.radius), held
