"""Approximate DBSCAN on rows that are read three times and never all held."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np

from textdbscan.corpus.intake import Cells
from textdbscan.corpus.tables import describe
from textdbscan.options import Keywords, Options, check_options
from textdbscan.options.values import check_min_samples
from textdbscan.paper.batches import READ_AGAIN, Rows, Stream
from textdbscan.paper.stream import Summary, summarize, third_pass
from textdbscan.results import Stats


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
    with options.runner() as runner:
        source = _check_source(source)
        stream = Stream(source, options, options.rho, runner, cells=Cells(options))
        summary, held = summarize(stream, min_samples)
    rows, blank, calls = stream.rows or 0, stream.blank, runner.watch.distance_calls
    stats = Stats("stream", False, rows, rows - blank, blank, calls, runner.seconds, held)
    return StreamClustering(stats, min_samples, options, stream, summary)


@dataclass(frozen=True, eq=False, repr=False)
class StreamClustering:
    """What two passes learnt of a stream. `stats` is of those two."""

    stats: Stats
    min_samples: int
    options: Options
    _stream: Stream
    _summary: Summary

    def labels(self) -> Iterator[int]:
        """The third pass: each row's label, -1 for noise."""
        labels = {-1: -1}
        with self.options.runner() as runner:
            for groups in third_pass(replace(self._stream, runner=runner), self._summary):
                yield from (labels.setdefault(group, len(labels) - 1) for group in groups.tolist())

    def __repr__(self) -> str:
        rows, clusters = self.stats.rows, len(np.unique(self._summary.groups))
        return f"<StreamClustering of {rows:,} rows: {clusters:,} clusters>"


def _check_source(source: Rows) -> Rows:
    if isinstance(source, Iterator):
        raise TypeError(f"source is {describe(source)}, which can be read only once: {READ_AGAIN}")
    if not (isinstance(source, Iterable) or callable(source)):
        raise TypeError(f"source is {describe(source)}: {READ_AGAIN}")
    return source
