"""What a report says, whatever its form. The field names are the keys of the JSON report."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest
from typing import Any, ClassVar, NamedTuple

import numpy as np

from textdbscan.core.arrays import Flags, Floats, Longs
from textdbscan.corpus.items import Rows
from textdbscan.corpus.tables import is_blank
from textdbscan.corpus.values import as_native
from textdbscan.options import Options
from textdbscan.reports.hints import hints
from textdbscan.reports.origin import Origin
from textdbscan.reports.references import Reference, references
from textdbscan.results import Cluster, Clustering, Cutting, Deduplication, Stats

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
    inside: bool | None = None
    window: int | None = None
    min_length: int | None = None
    role: tuple[str, ...] | None = None
    ignore: tuple[str, ...] | None = None
    same: str | None = None
    by: tuple[str, ...] | None = None
    passages: str | None = None
    embed: str | None = None

    @property
    def has_units(self) -> bool:
        return self.metric not in ("euclidean", "cosine") or self.truncate is not None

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
            **{name: getattr(options, name) or None for name in cls._field_defaults},
        )


class Rule(NamedTuple):
    """The options that say which row of a match stays."""

    keep: str | None  # None against a reference, where rows don't compete
    transitive: bool
    within: bool | None = None


class ClusterSummary(NamedTuple):
    rows: int
    distinct: int
    blank: int
    clusters: int
    clustered: int
    noise: int
    largest: int
    conflicts: int | None = None  # clusters with several labels, if there is a truth


class DedupSummary(NamedTuple):
    rows: int
    distinct: int
    blank: int
    kept: int
    removed: int
    identical: int  # removed rows at no distance from the row that they name
    reference_rows: int | None
    conflicts: int | None = None  # removed rows whose label differs from that of the row they name
    passages: int | None = None  # those that were compared
    passages_cut: int | None = None
    characters: int | None = None
    characters_cut: int | None = None
    changed: int | None = None  # rows that lost a passage and stay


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
    number: int  # in the corpus. This and `item` are not written
    item: int
    start: int | None = None  # where the row holds its group's item
    end: int | None = None
    id: Any = None
    truth: Any = None
    turns: list[list[dict[str, str]]] | None = None  # for each column, if any is a conversation
    passage: tuple[int, int] | None = None  # where `texts` lies in the row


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


def texts_of(corpus: Rows, row: int) -> list[str | None]:
    return [spelled(column[row]) for column in corpus.columns]


def notes_of(origin: Origin, corpus: Rows, row: int) -> dict[str, Any]:
    """The fields of a row that only some runs have."""
    turns = [
        own.of(row, cells[row]) for own, cells in zip(corpus.turns, corpus.columns, strict=False)
    ]
    notes = as_native({"id": origin.id_of(row), "truth": origin.truth_of(row)})
    return {**notes, "turns": turns if any(turns) else None}


def labelled(texts: list[str | None], turns: list[list[dict[str, str]]] | None) -> list[str | None]:
    """For a reader: each turn of a conversation after its role."""
    return [
        "\n".join(f"[{turn['role']}] {turn['content']}" for turn in own) if own else text
        for text, own in zip_longest(texts, turns or ())
    ]


def conflicts(origin: Origin, left: Longs, right: Longs) -> int | None:
    """How many pairs of rows have labels that differ. None without a truth."""
    if origin.inputs.truth is None:
        return None
    pairs = zip(*(map(origin.truth_of, rows.tolist()) for rows in (left, right)), strict=True)
    return sum(None not in pair and pair[0] != pair[1] for pair in pairs)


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
