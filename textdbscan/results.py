"""What the public functions return."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from textdbscan.core.arrays import Flags, Floats, Items, Longs
from textdbscan.corpus.items import Corpus, Rows
from textdbscan.corpus.passages import ROW, TEXT_END, TEXT_START, spans_by_row, without_spans
from textdbscan.options import Options
from textdbscan.runtime.runner import Runner
from textdbscan.search.algorithms import ALGORITHMS
from textdbscan.search.recall import measure_recall

if TYPE_CHECKING:
    import pyarrow


@dataclass(frozen=True)
class Stats:
    algorithm: str
    exact: bool
    rows: int
    distinct: int  # blank rows aside; `cluster_stream` and `inside` can't tell copies
    blank: int
    distance_calls: int
    seconds: float
    held: int | None = None  # the most centres and undecided rows that a stream kept at once
    recall: float | None = None  # the share of the matching pairs that a sketch finds, by a sample
    recall_interval: tuple[float, float] | None = None  # at 95% confidence
    too_short: int = 0  # rows of the reference that `inside` leaves out

    @classmethod
    def of(
        cls,
        corpus: Rows,
        options: Options,
        algorithm: str,
        runner: Runner,
        held: int | None = None,
    ) -> Self:
        recall: tuple[float | None, tuple[float, float] | None] = None, None
        if algorithm == "sketch":
            assert isinstance(corpus, Corpus)
            with options.local().runner() as own:  # its distances don't count among the search's
                own.format = runner.format
                recall = measure_recall(corpus, own)
        elif options.algorithm == "sketch":  # which has handed over
            algorithm, recall = "sketch", (1.0, (1.0, 1.0))
        exact, counts = ALGORITHMS[algorithm].exact, (corpus.rows, corpus.distinct, corpus.blank)
        cost = runner.watch.distance_calls, runner.seconds, held
        return cls(algorithm, exact, *counts, *cost, *recall, len(corpus.too_short))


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
    corpus: Rows
    options: Options

    @property
    def reference_rows(self) -> int | None:
        return self.corpus.reference_rows

    def _table(self, names: str) -> "pyarrow.Table":
        import pyarrow  # which is slow to import

        arrays = {name: getattr(self, name) for name in names.split()}
        return pyarrow.table({name: array for name, array in arrays.items() if array is not None})


@dataclass(frozen=True, eq=False, repr=False)
class Clustering(Result):
    """A label for each row, -1 for noise, and whether the row is core."""

    corpus: Corpus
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
        options: Options,
        weights: Longs,
    ) -> Self:
        """From each item's group and core flag."""
        labels, core = corpus.by_row(numbered(groups), -1), corpus.by_row(core, False)
        return cls(stats, corpus, options.local(), labels, core, min_samples, weights)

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

    def to_arrow(self) -> "pyarrow.Table":
        """A line for each row."""
        return self._table("labels core")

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
    duplicate_of: Longs
    in_reference: Flags  # whether that is a row of `against`
    distance: Floats | Longs
    similarity: Floats
    start: Longs | None  # with `inside`, where the row holds the item
    end: Longs | None
    found: Longs | None  # the rows of `against` that some row matches or holds
    keep: str
    transitive: bool
    min_samples: int
    within: bool

    def to_arrow(self) -> "pyarrow.Table":
        """A line for each removed row."""
        return self._table(
            f"removed duplicate_of distance similarity start end{' in_reference' * self.within}"
        )

    def __repr__(self) -> str:
        kept, removed = len(self.kept), len(self.removed)
        return (
            f"<Deduplication of {kept + removed:,} rows at {self.options.threshold}: "
            f"{kept:,} kept, {removed:,} removed>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Cuts:
    """`row[start:end]` was cut. It repeats `duplicate_of[duplicate_start:duplicate_end]`."""

    row: Longs
    start: Longs
    end: Longs
    duplicate_of: Longs
    duplicate_start: Longs
    duplicate_end: Longs
    distance: Floats | Longs
    similarity: Floats
    in_reference: Flags

    @classmethod
    def of(cls, result: Deduplication, places: Items) -> Self:
        """From the result for the passages as rows."""
        row, start, end, _, _ = places[result.removed].T.astype(np.int64)
        named, theirs, corpus = result.duplicate_of, result.in_reference, result.corpus
        repeated = np.zeros((3, len(named)), np.int64)
        repeated[:, ~theirs] = places[named[~theirs]][:, [ROW, TEXT_START, TEXT_END]].T
        repeated[0, theirs] = named[theirs]
        repeated[2, theirs] = [len(corpus.columns[0][corpus.rows + item]) for item in named[theirs]]
        of, low, high = repeated
        return cls(row, start, end, of, low, high, result.distance, result.similarity, theirs)

    def to_arrow(self) -> "pyarrow.Table":
        import pyarrow

        return pyarrow.table(vars(self))

    def __len__(self) -> int:
        return len(self.row)

    def __repr__(self) -> str:
        return f"<Cuts: {len(self):,}, of {(self.end - self.start).sum():,} characters>"


@dataclass(frozen=True, eq=False, repr=False)
class Cutting(Deduplication):
    """The passages that are cut. A row is removed when it has lost them all."""

    cuts: Cuts
    _of_passages: Deduplication

    @classmethod
    def of(cls, result: Deduplication) -> Self:
        """From the result for the passages as rows."""
        passages = result.corpus.passages
        assert passages is not None
        cuts, counts = Cuts.of(result, passages.places), passages.counts
        removed = np.flatnonzero(
            (np.bincount(cuts.row, minlength=len(counts)) == counts) & (counts > 0)
        )
        first, blank = np.searchsorted(cuts.row, removed), int(np.count_nonzero(counts == 0))
        own: dict[str, Any] = {
            "kept": np.delete(np.arange(len(counts)), removed),
            "removed": removed,
            "stats": replace(
                result.stats, rows=len(counts), distinct=len(counts) - blank, blank=blank
            ),
            **{
                name: getattr(cuts, name)[first]
                for name in ("duplicate_of", "in_reference", "distance", "similarity")
            },
        }
        if result.start is not None and result.end is not None:
            shift = passages.places[result.removed[first], TEXT_START] * cuts.in_reference[first]
            own |= {"start": result.start[first] + shift, "end": result.end[first] + shift}
        return cls(**vars(result) | own, cuts=cuts, _of_passages=result)

    @cached_property
    def texts(self) -> list[Any]:
        """Every document, less what was cut. None for a removed one."""
        assert self.corpus.passages is not None
        texts, cuts = list(self.corpus.passages.documents or ()), self.cuts
        for row, spans in spans_by_row(cuts.row, cuts.start, cuts.end).items():
            texts[row] = without_spans(texts[row], spans)
        for row in self.removed.tolist():
            texts[row] = None
        return texts

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, {len(self.cuts):,} {self.options.passages}s cut>"


@dataclass(frozen=True, eq=False, repr=False)
class Pairs(Result):
    """Matching pairs of rows, sorted by `left` and then by `right`."""

    left: Longs
    right: Longs  # with `against`, a row of that
    distance: Floats | Longs
    similarity: Floats
    start: Longs | None = None  # with `inside`, where the row holds the item
    end: Longs | None = None

    def to_arrow(self) -> "pyarrow.Table":
        """A line for each pair."""
        return self._table("left right distance similarity start end")

    def __len__(self) -> int:
        return len(self.left)

    def __repr__(self) -> str:
        return f"<Pairs of {self.stats.rows:,} rows at {self.options.threshold}: {len(self):,}>"


@dataclass(frozen=True, eq=False, repr=False)
class Split(Result, Mapping[str, Longs]):
    """The ascending rows of each part, by its name."""

    _parts: dict[str, Longs]
    largest: int  # the rows of the largest group that had to stay together

    def __getitem__(self, name: str) -> Longs:
        return self._parts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def __len__(self) -> int:
        return len(self._parts)

    def to_arrow(self) -> "pyarrow.Table":
        """A line for each row, with its `part`."""
        import pyarrow

        names = np.empty(self.stats.rows, object)
        for name, rows in self.items():
            names[rows] = name
        return pyarrow.table({"part": pyarrow.array(names, pyarrow.string())})

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name} {len(rows):,}" for name, rows in self.items())
        return f"<Split of {self.stats.rows:,} rows at {self.options.threshold}: {sizes}>"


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
