"""What a report says, whatever its form."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import ClassVar

import numpy as np

from textdbscan.core.arrays import Flags, Floats, Longs
from textdbscan.reports.hints import hints
from textdbscan.reports.origin import Origin
from textdbscan.reports.records import (
    ClusterSummary,
    DedupSummary,
    Group,
    Member,
    Rule,
    Run,
    Settings,
    notes_of,
    plain,
    texts_of,
)
from textdbscan.reports.references import Reference, references
from textdbscan.results import Cluster, Clustering, Cutting, Deduplication

# Enough to spread the cost of a call into the core, and little to hold or to measure in vain.
_GROUPS_PER_BATCH = 1024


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

    @abstractmethod
    def _figures(self, leaders: Longs, rows: Longs) -> Sequence[Floats | Longs]:
        """The distance, similarity, start and end of each row against its leader."""

    @abstractmethod
    def _matches(self) -> tuple[Longs, Longs]:
        """Pairs of rows of one group each."""

    @property
    def noun(self) -> str:
        """For what a group is made of."""
        return self.result.options.passages or "row"

    @cached_property
    def hints(self) -> list[str]:
        return hints(self.result, *self._matches())

    @property
    def references(self) -> list[Reference]:
        return []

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
        facts = (rows, corpus.item_of_row[rows], *self._figures(leaders, rows))
        first_of_item: dict[int, tuple[int, int]] = {}
        for row, item, distance, similarity, start, end in zip(
            *(a.tolist() for a in facts), strict=True
        ):
            place = self.origin.locate(row)
            number, first = first_of_item.setdefault(item, (row, place.row))
            yield Member(
                *place,
                core=None if core is None else bool(core[row]),
                copy_of=None if number == row else first,
                distance=plain(distance),
                similarity=None if math.isnan(similarity) else similarity,
                texts=texts_of(corpus, row),
                number=row,
                item=item,
                passage=self.origin.passage_of(row),
                start=None if start < 0 else start,
                end=None if end < 0 else end,
                **notes_of(self.origin, corpus, row),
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
            conflicts=self._conflicts(),
        )

    def _matches(self) -> tuple[Longs, Longs]:
        labels, rows = self.result.labels, np.flatnonzero(self.result.labels >= 0)
        firsts = np.zeros(labels.max(initial=0) + 1, np.int64)
        firsts[labels[rows[::-1]]] = rows[::-1]
        return rows, firsts[labels[rows]]

    def _conflicts(self) -> int | None:
        if self.origin.inputs.truth is None:
            return None
        labels = (set(map(self.origin.truth_of, one.rows.tolist())) for one in self.result.clusters)
        return sum(len(own - {None}) > 1 for own in labels)

    def groups(self) -> Iterator[Group]:
        return self._measured(self.result.clusters, self.result.core)

    def _figures(self, leaders: Longs, rows: Longs) -> Sequence[Floats | Longs]:
        figures = self.result.corpus.measure(leaders, rows, self.result.options.threads)
        return *figures, *np.full((2, len(rows)), -1)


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
        result = self.result
        competing = result.within or not self.origin.reference
        return Rule(self.keep if competing else None, result.transitive, result.within or None)

    @cached_property
    def references(self) -> list[Reference]:
        return references(self.origin, self.result.corpus, self.result.found)

    def _matches(self) -> tuple[Longs, Longs]:
        return self.result.removed, self.named

    @cached_property
    def named(self) -> Longs:
        """What each removed row names, where the reference's rows follow the others."""
        return self.result.duplicate_of + self.result.stats.rows * self.result.in_reference

    def _figures(self, leaders: Longs, rows: Longs) -> Sequence[Floats | Longs]:
        result, is_leader = self.result, rows == leaders
        places = np.searchsorted(result.removed, rows).clip(max=len(result.removed) - 1)
        own = 0, 1 if result.options.metric.has_similarity else np.nan, -1, -1
        known = result.distance, result.similarity, result.start, result.end
        return [
            np.where(is_leader, figure, figure if array is None else array[places])
            for figure, array in zip(own, known, strict=True)
        ]

    @cached_property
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
            conflicts=conflicts(self.origin, result.removed, self.named),
        )

    def groups(self) -> Iterator[Group]:
        result, named = self.result, self.named
        leaders, sizes = np.unique(named, return_counts=True)
        removed = np.split(result.removed[np.argsort(named, kind="stable")], np.cumsum(sizes))
        clusters = (
            Cluster(label, np.sort(np.append(removed[label], leaders[label])), leaders[label])
            for label in np.argsort(-sizes, kind="stable").tolist()
        )
        return self._measured(clusters, None)


@dataclass(frozen=True)
class CuttingReport(DedupReport):
    """Its `result` is that for the passages as rows, and its counts are of the documents."""

    cutting: Cutting

    @cached_property
    def summary(self) -> DedupSummary:
        whole, cuts, passages = self.cutting, self.cutting.cuts, self.origin.passages
        assert passages is not None
        return DedupReport(whole, Origin.of(whole.corpus), self.keep).summary._replace(
            conflicts=conflicts(self.origin, self.result.removed, self.named),
            passages=self.result.stats.rows,
            passages_cut=len(cuts),
            characters=passages.characters,
            characters_cut=int((cuts.end - cuts.start).sum()),
            changed=len(np.unique(cuts.row)) - len(whole.removed),
        )


def report_of(result: Deduplication, origin: Origin, keep: str) -> DedupReport:
    if isinstance(result, Cutting):
        return CuttingReport(result._of_passages, origin, keep, result)
    return DedupReport(result, origin, keep)


def conflicts(origin: Origin, left: Longs, right: Longs) -> int | None:
    """How many pairs of rows have labels that differ. None without a truth."""
    if origin.inputs.truth is None:
        return None
    pairs = zip(*(map(origin.truth_of, rows.tolist()) for rows in (left, right)), strict=True)
    return sum(None not in pair and pair[0] != pair[1] for pair in pairs)
