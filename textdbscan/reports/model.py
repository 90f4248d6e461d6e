"""What a report says, whatever its form. The field names are the keys of the JSON report."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar, NamedTuple

import numpy as np

from textdbscan.core.arrays import Flags, Longs
from textdbscan.corpus import Corpus
from textdbscan.options import Options
from textdbscan.reports.origin import Origin
from textdbscan.results import Cluster, Clustering, Deduplication, Stats
from textdbscan.rows import is_blank

# Enough to spread the cost of a call into the core, and little to hold or to measure in vain.
_GROUPS_PER_BATCH = 1024


class Settings(NamedTuple):
    """The options that define a match and a cluster."""

    metric: str
    similarity: float | None
    eps: float | None
    min_samples: int | None  # None where nothing is clustered
    unit: str
    normalize: tuple[str, ...]
    truncate: int | None
    ngram: int | None
    rho: float | None

    @classmethod
    def of(cls, options: Options, min_samples: int | None = None) -> "Settings":
        return cls(
            metric=options.metric.name,
            similarity=options.similarity,
            eps=options.eps,
            min_samples=min_samples,
            unit=options.unit,
            normalize=options.normalize,
            truncate=options.truncate,
            ngram=options.metric.params.get("ngram"),
            rho=options.rho if options.algorithm in ("approx", "stream") else None,
        )


class Rule(NamedTuple):
    """The options that say which row of a match stays."""

    keep: str | None  # None against a reference, where rows don't compete
    transitive: bool


class ClusterSummary(NamedTuple):
    rows: int
    distinct: int
    blank: int
    clusters: int
    clustered: int
    noise: int
    largest: int


class DedupSummary(NamedTuple):
    rows: int
    distinct: int
    blank: int
    kept: int
    removed: int
    identical: int  # removed rows at no distance from the row that they name
    reference_rows: int | None


class Run(NamedTuple):
    """How the answer was found. Only this part may differ between equal runs."""

    algorithm: str
    exact: bool
    distance_calls: int
    seconds: float
    recall: float | None
    recall_interval: tuple[float, float] | None

    @classmethod
    def of(cls, stats: Stats) -> "Run":
        cost = stats.distance_calls, round(stats.seconds, 3)
        return cls(stats.algorithm, stats.exact, *cost, stats.recall, stats.recall_interval)


class Member(NamedTuple):
    """A row, measured against the representative of its group."""

    row: int
    input: int  # a position in Origin.sources
    line: int
    core: bool | None  # None in a deduplication
    copy_of: int | None  # the first member of which this is an exact copy
    distance: float
    similarity: float | None  # None where the metric has none
    texts: list[str | None]  # one for each compared column


class Group(NamedTuple):
    """Rows shown together: the representative first, then the others by row."""

    label: int
    size: int
    representative: int
    members: list[Member]


@dataclass(frozen=True)
class Report(ABC):
    """A result as groups of rows, and the inputs that they came from."""

    result: Clustering | Deduplication
    origin: Origin

    kind: ClassVar[str]

    @property
    @abstractmethod
    def settings(self) -> Settings: ...

    @property
    @abstractmethod
    def summary(self) -> ClusterSummary | DedupSummary: ...

    @abstractmethod
    def groups(self) -> Iterator[Group]:
        """Largest first. They are made on demand: a screen shows only a few."""

    @property
    def run(self) -> Run:
        return Run.of(self.result.stats)

    def _measured(self, clusters: Iterable[Cluster], core: Flags | None) -> Iterator[Group]:
        clusters = iter(clusters)
        while batch := list(islice(clusters, _GROUPS_PER_BATCH)):
            sizes = [len(cluster.rows) for cluster in batch]
            rows = np.concatenate([cluster.rows for cluster in batch])
            leaders = np.repeat([cluster.representative for cluster in batch], sizes)
            order = np.lexsort((rows != leaders, np.repeat(np.arange(len(batch)), sizes)))
            members = self._members(rows[order], leaders, core)
            for cluster, size in zip(batch, sizes, strict=True):
                group = list(islice(members, size))
                yield Group(int(cluster.label), size, group[0].row, group)

    def _members(self, rows: Longs, leaders: Longs, core: Flags | None) -> Iterator[Member]:
        """Each of `rows`, measured against the row at the same position of `leaders`."""
        corpus = self.result.corpus
        facts = (rows, corpus.item_of_row[rows], *corpus.measure(leaders, rows))
        first_of_item: dict[int, int] = {}
        for row, item, distance, similarity in zip(*(a.tolist() for a in facts), strict=True):
            place = self.origin.locate(row)
            first = first_of_item.setdefault(item, place.row)
            yield Member(
                *place,
                core=None if core is None else bool(core[row]),
                copy_of=None if first == place.row else first,
                distance=plain(distance),
                similarity=None if math.isnan(similarity) else similarity,
                texts=texts_of(corpus, row),
            )


@dataclass(frozen=True)
class ClusterReport(Report):
    """A group is a cluster."""

    result: Clustering

    kind = "cluster"

    @cached_property
    def settings(self) -> Settings:
        return Settings.of(self.result.options, self.result.min_samples)

    @cached_property
    def summary(self) -> ClusterSummary:
        stats, labels = self.result.stats, self.result.labels
        sizes = np.bincount(labels[labels >= 0])
        clustered = int(sizes.sum())
        return ClusterSummary(
            rows=stats.rows,
            distinct=stats.distinct,
            blank=stats.blank,
            clusters=len(sizes),
            clustered=clustered,
            noise=stats.rows - clustered,
            largest=int(sizes.max(initial=0)),
        )

    def groups(self) -> Iterator[Group]:
        return self._measured(self.result.clusters, self.result.core)


@dataclass(frozen=True)
class DedupReport(Report):
    """A group is a row that stays, or a row of the reference, and the rows that went for it."""

    result: Deduplication
    keep: str  # as it was asked for: the result doesn't know where its scores came from

    kind = "dedup"

    @property
    def settings(self) -> Settings:
        result = self.result
        return Settings.of(result.options, result.min_samples if result.transitive else None)

    @property
    def rule(self) -> Rule:
        return Rule(None if self.origin.reference else self.keep, self.result.transitive)

    @property
    def summary(self) -> DedupSummary:
        result = self.result
        return DedupSummary(
            rows=result.stats.rows,
            distinct=result.stats.distinct,
            blank=result.stats.blank,
            kept=len(result.kept),
            removed=len(result.removed),
            identical=int(np.count_nonzero(result.distance == 0)),
            reference_rows=result.reference_rows,
        )

    def groups(self) -> Iterator[Group]:
        result = self.result
        named = result.duplicate_of + (result.stats.rows if self.origin.reference else 0)
        leaders, sizes = np.unique(named, return_counts=True)
        removed = np.split(result.removed[np.argsort(named, kind="stable")], np.cumsum(sizes))
        clusters = (
            Cluster(label, np.sort(np.append(removed[label], leaders[label])), leaders[label])
            for label in np.argsort(-sizes, kind="stable").tolist()
        )
        return self._measured(clusters, None)


def texts_of(corpus: Corpus, row: int) -> list[str | None]:
    return [spelled(column[row]) for column in corpus.columns]


def spelled(cell: Any) -> str | None:
    """From Python, a row may also be tokens, a vector or any object."""
    if isinstance(cell, str):
        return cell
    if hasattr(cell, "tolist"):
        cell = cell.tolist()
    if isinstance(cell, set | frozenset):  # whose own order differs from run to run
        cell = sorted(map(str, cell))
    if isinstance(cell, list | tuple):
        return " ".join(map(str, cell))
    return None if is_blank(cell) else str(cell)


def plain(number: float) -> float:
    """3 for 3.0: a count of edits should read as one."""
    return int(number) if float(number).is_integer() else number
