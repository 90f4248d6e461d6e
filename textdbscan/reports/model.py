"""What a report says, whatever its form. The field names are the keys of the JSON report."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from textdbscan.algorithms import ALGORITHMS
from textdbscan.io.inputs import Source
from textdbscan.options import Options
from textdbscan.results import Clustering

# Enough to spread the cost of a call into the core, and little to hold or to measure in vain.
_CLUSTERS_PER_BATCH = 1024


class Settings(NamedTuple):
    """The options that define a match and a cluster."""

    metric: str
    similarity: float | None
    eps: float | None
    min_samples: int
    unit: str
    normalize: tuple[str, ...]
    truncate: int | None
    ngram: int | None
    rho: float | None

    @classmethod
    def of(cls, options: Options, min_samples: int) -> "Settings":
        exact = options.algorithm == "auto" or ALGORITHMS[options.algorithm].exact
        return cls(
            metric=options.metric.name,
            similarity=options.similarity,
            eps=options.eps,
            min_samples=min_samples,
            unit=options.unit,
            normalize=options.normalize,
            truncate=options.truncate,
            ngram=options.metric.params.get("ngram"),
            rho=None if exact else options.rho,
        )


class Summary(NamedTuple):
    rows: int
    distinct: int
    blank: int
    clusters: int
    clustered: int
    noise: int
    largest: int


class Run(NamedTuple):
    """How the answer was found. Only this part may differ between equal runs."""

    algorithm: str
    exact: bool
    distance_calls: int
    seconds: float


class Member(NamedTuple):
    """A row, measured against the representative of its group."""

    row: int
    input: int  # a position in Report.inputs
    line: int
    core: bool
    copy_of: int | None  # the first member of which this is an exact copy
    distance: float
    similarity: float | None  # None where the metric has none
    texts: list[str]  # one for each compared column


class Group(NamedTuple):
    """Rows shown together: the representative first, then the others by row."""

    label: int
    size: int
    representative: int
    members: list[Member]


@dataclass(frozen=True)
class Report:
    """A clustering and the inputs that its rows came from."""

    result: Clustering
    inputs: Sequence[Source]

    kind = "cluster"

    @property
    def settings(self) -> Settings:
        return Settings.of(self.result.options, self.result.min_samples)

    @cached_property
    def summary(self) -> Summary:
        stats, labels = self.result.stats, self.result.labels
        sizes = np.bincount(labels[labels >= 0])
        clustered = int(sizes.sum())
        return Summary(
            rows=stats.rows,
            distinct=stats.distinct,
            blank=stats.blank,
            clusters=len(sizes),
            clustered=clustered,
            noise=stats.rows - clustered,
            largest=int(sizes.max(initial=0)),
        )

    @property
    def run(self) -> Run:
        stats = self.result.stats
        return Run(stats.algorithm, stats.exact, stats.distance_calls, round(stats.seconds, 3))

    def groups(self) -> Iterator[Group]:
        """The clusters, largest first. They are made on demand: a screen shows only a few."""
        clusters = iter(self.result.clusters)
        while batch := list(islice(clusters, _CLUSTERS_PER_BATCH)):
            sizes = [len(cluster.rows) for cluster in batch]
            rows = np.concatenate([cluster.rows for cluster in batch])
            leaders = np.repeat([cluster.representative for cluster in batch], sizes)
            order = np.lexsort((rows != leaders, np.repeat(np.arange(len(batch)), sizes)))
            members = self._members(rows[order], leaders)
            for cluster, size in zip(batch, sizes, strict=True):
                label, representative = int(cluster.label), int(cluster.representative)
                yield Group(label, size, representative, list(islice(members, size)))

    def _members(self, rows: NDArray[np.int64], leaders: NDArray[np.int64]) -> Iterator[Member]:
        """Each of `rows`, measured against the row at the same position of `leaders`."""
        corpus = self.result.corpus
        starts = [source.first_row for source in self.inputs]
        facts = (
            rows,
            np.searchsorted(starts, rows, side="right") - 1,
            corpus.item_of_row[rows],
            self.result.core[rows],
            *corpus.measure(leaders, rows),
        )
        first_of_item: dict[int, int] = {}
        for row, source, item, core, distance, similarity in zip(
            *(array.tolist() for array in facts), strict=True
        ):
            first = first_of_item.setdefault(item, row)
            yield Member(
                row=row,
                input=source,
                line=self.inputs[source].line_of(row),
                core=core,
                copy_of=None if first == row else first,
                distance=_plain(distance),
                similarity=None if math.isnan(similarity) else similarity,
                texts=[column[row] for column in corpus.columns],
            )


def _plain(number: float) -> float:
    """3 for 3.0: a count of edits should read as one."""
    return int(number) if float(number).is_integer() else number
