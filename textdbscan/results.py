"""What the public functions return."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from textdbscan.algorithms import ALGORITHMS
from textdbscan.core.arrays import Flags, Floats, Items, Longs
from textdbscan.corpus import Corpus
from textdbscan.job import Job
from textdbscan.options import Options
from textdbscan.recall import measure_recall


@dataclass(frozen=True)
class Stats:
    algorithm: str
    exact: bool
    rows: int
    distinct: int  # blank rows aside; `cluster_stream` can't tell copies, and counts them too
    blank: int
    distance_calls: int
    seconds: float
    held: int | None = None  # the most centres and undecided rows that a stream kept at once
    recall: float | None = None  # the share of the matching pairs that a sketch finds, by a sample
    recall_interval: tuple[float, float] | None = None  # at 95% confidence

    @classmethod
    def of(cls, corpus: Corpus, algorithm: str, job: Job, held: int | None = None) -> Self:
        blank = int(np.count_nonzero(corpus.item_of_row[: corpus.rows] < 0))
        exact, distinct = ALGORITHMS[algorithm].exact, len(corpus.items)
        recall = measure_recall(corpus) if algorithm == "sketch" else (None, None)
        cost = job.distance_calls, job.seconds, held
        return cls(algorithm, exact, corpus.rows, distinct, blank, *cost, *recall)


@dataclass(frozen=True, eq=False, repr=False)
class Cluster:
    label: int
    rows: Longs  # ascending
    representative: int  # the core row with the most exact copies

    def __repr__(self) -> str:
        return f"<Cluster {self.label}: {len(self.rows):,} rows, under row {self.representative}>"


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A result keeps its rows, so that a report can show the evidence."""

    stats: Stats
    corpus: Corpus

    @property
    def options(self) -> Options:
        return self.corpus.options

    @property
    def reference_rows(self) -> int | None:
        return self.corpus.reference_rows


@dataclass(frozen=True, eq=False, repr=False)
class Clustering(Result):
    """A label for each row, -1 for noise, and whether the row is core."""

    labels: Longs
    core: Flags
    min_samples: int
    weights: Longs  # of each item

    @classmethod
    def of(
        cls,
        groups: Items,
        core: Flags,
        stats: Stats,
        min_samples: int,
        corpus: Corpus,
        weights: Longs,
    ) -> Self:
        """From each item's group and core flag."""
        labels, core = corpus.by_row(numbered(groups), -1), corpus.by_row(core, False)
        return cls(stats, corpus, labels, core, min_samples, weights)

    @property
    def similarity(self) -> float | None:
        return self.options.similarity

    @property
    def eps(self) -> float | None:
        return self.options.eps

    @cached_property
    def clusters(self) -> list[Cluster]:
        """Largest first, and in the order of their labels on a tie."""
        rows = np.flatnonzero(self.labels >= 0)
        labels, copies = self.labels[rows], self.weights[self.corpus.item_of_row[rows]]
        sizes = np.bincount(labels)
        starts = np.cumsum(sizes) - sizes
        members = np.split(rows[np.argsort(labels, kind="stable")], starts[1:])
        representatives = rows[np.lexsort((-copies, ~self.core[rows], labels))[starts]].tolist()
        order = np.argsort(-sizes, kind="stable").tolist()
        return [Cluster(label, members[label], representatives[label]) for label in order]

    def __repr__(self) -> str:
        clusters, noise = self.labels.max(initial=-1) + 1, np.count_nonzero(self.labels < 0)
        return (
            f"<Clustering of {len(self.labels):,} rows at {self.options.threshold}, "
            f"min_samples {self.min_samples}: {clusters:,} clusters, {noise:,} noise>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Deduplication(Result):
    """The rows that stay and those that go, and the evidence for each that goes."""

    kept: Longs
    removed: Longs
    duplicate_of: Longs  # with `against`, a row of that
    distance: Floats | Longs
    similarity: Floats
    keep: str
    transitive: bool
    min_samples: int

    def __repr__(self) -> str:
        kept, removed = len(self.kept), len(self.removed)
        return (
            f"<Deduplication of {kept + removed:,} rows at {self.options.threshold}: "
            f"{kept:,} kept, {removed:,} removed>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Pairs(Result):
    """Matching pairs of rows, sorted by `left` and then by `right`."""

    left: Longs
    right: Longs  # with `against`, a row of that
    distance: Floats | Longs
    similarity: Floats

    def __len__(self) -> int:
        return len(self.left)

    def __repr__(self) -> str:
        return f"<Pairs of {self.stats.rows:,} rows at {self.options.threshold}: {len(self):,}>"


def numbered(groups: Items) -> Longs:
    """Renames groups of items 0, 1, ... in the order of their first items. -1 stays."""
    items = np.flatnonzero(groups >= 0)
    first = np.full(len(groups), len(groups))
    np.minimum.at(first, groups[items], items)
    leaders = first[groups[items]]
    labels = np.full(len(groups), -1, np.int64)
    labels[items[leaders == items]] = np.arange(np.count_nonzero(leaders == items))
    labels[items] = labels[leaders]
    return labels
