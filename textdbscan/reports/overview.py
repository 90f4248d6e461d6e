"""What can be said of a whole report at a glance. It is all arrays: there may be a million rows."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from textdbscan.core.arrays import Floats, Longs
from textdbscan.options import Options
from textdbscan.reports.model import DedupReport, Report
from textdbscan.results import Clustering

_CLOSEST_CALLS = 50
_SIZE_EDGES = (1, 2, 3, 4, 5, 10, 100, 1000, 10_000, 100_000)
_STEPS_TO_THRESHOLD = 4
# 1 - 0.7 is a little over 0.3.
_ROUNDING = 1e-9


class Bar(NamedTuple):
    label: str
    value: int
    beyond: bool = False  # the threshold


class Call(NamedTuple):
    """A row against its representative, both numbered as `Origin.locate` takes them."""

    label: int
    representative: int
    row: int
    distance: float
    similarity: float  # NaN where the metric has none


@dataclass(frozen=True)
class Overview:
    """Each row of a group, its representative aside, measured against that one."""

    options: Options
    representatives: Longs  # by the label of the group
    rows: Longs  # ascending
    labels: Longs  # these three have an entry for each of `rows`
    distance: Floats
    similarity: Floats

    @classmethod
    def of(cls, report: Report) -> Self:
        result = report.result
        if isinstance(result, Clustering):
            leaders = np.zeros(len(result.clusters), np.int64)
            for cluster in result.clusters:
                leaders[cluster.label] = cluster.representative
            rows = np.setdiff1d(np.flatnonzero(result.labels >= 0), leaders, assume_unique=True)
            labels = result.labels[rows]
            figures = result.corpus.measure(leaders[labels], rows, result.options.threads)
            return cls(result.options, leaders, rows, labels, *figures)
        assert isinstance(report, DedupReport)
        leaders, labels = np.unique(report.named, return_inverse=True)
        distance = result.distance.astype(float)
        return cls(result.options, leaders, result.removed, labels, distance, result.similarity)

    @cached_property
    def gaps(self) -> Floats:
        """How far each row lies by the threshold's own measure: 0 for a copy."""
        return self.distance if self.options.similarity is None else 1 - self.similarity

    @cached_property
    def sizes(self) -> Longs:
        """The rows of each group, by label."""
        return np.bincount(self.labels, minlength=len(self.representatives)) + 1

    @cached_property
    def spreads(self) -> Floats:
        """The gap of each group's farthest row, by label."""
        spreads = np.zeros(len(self.representatives))
        np.maximum.at(spreads, self.labels, self.gaps)
        return spreads

    @property
    def far(self) -> float:
        """The gap that two matches in a row can span, or halfway to nothing in common if less."""
        radius = self.options.threshold.radius
        span, least = 2 * radius, self.options.metric.least_similarity
        return span if self.options.similarity is None else min(span, (1 - least + radius) / 2)

    @cached_property
    def chains(self) -> list[int]:
        """The labels of the groups with a row beyond `far`, largest first."""
        labels = np.flatnonzero(self.spreads > self.far + _ROUNDING)
        return list(labels[np.argsort(-self.sizes[labels], kind="stable")].tolist())

    @cached_property
    def closest_calls(self) -> list[Call]:
        """Rows that match their representatives by the least margin, at most one of a group."""
        within = self.gaps <= self.options.threshold.radius + _ROUNDING
        near = np.flatnonzero(within & (self.gaps > 0))
        near = near[np.argsort(-self.gaps[near], kind="stable")]
        _, firsts = np.unique(self.labels[near], return_index=True)
        chosen = near[np.sort(firsts)[:_CLOSEST_CALLS]]
        labels, figures = self.labels[chosen], (self.distance[chosen], self.similarity[chosen])
        facts = (labels, self.representatives[labels], self.rows[chosen], *figures)
        return list(map(Call, *(fact.tolist() for fact in facts)))

    @property
    def size_histogram(self) -> list[Bar]:
        """Groups by their number of rows, from the smallest to the largest."""
        names = [
            f"{low:,}" if high == low + 1 else f"{low:,}–{high - 1:,}"
            for low, high in pairwise(_SIZE_EDGES)
        ] + [f"{_SIZE_EDGES[-1]:,} or more"]
        counts = np.bincount(np.searchsorted(_SIZE_EDGES, self.sizes, side="right") - 1).tolist()
        first = next((index for index, count in enumerate(counts) if count), 0)
        return list(map(Bar, names[first:], counts[first:]))

    @property
    def closeness_histogram(self) -> list[Bar]:
        """Rows by their gap: none, steps up to the threshold, and beyond it if any lie there."""
        radius = self.options.threshold.radius
        edges = np.append(np.linspace(0, radius, _STEPS_TO_THRESHOLD + 1), self.far)
        edges = np.unique(np.floor(edges) if self._counts_edits else edges)
        bins = np.searchsorted(edges + _ROUNDING, self.gaps)
        counts = np.bincount(bins, minlength=np.count_nonzero(edges <= radius)).tolist()
        names = ["identical", *(self._span(*ends) for ends in pairwise([*edges.tolist(), np.inf]))]
        return list(map(Bar, names, counts, [False, *(edges >= radius).tolist()]))

    @property
    def _counts_edits(self) -> bool:
        return self.options.similarity is None and self.options.metric.is_whole

    def _span(self, low: float, high: float) -> str:
        """The name of the gaps above `low` and up to `high`."""
        if self.options.similarity is not None:
            return f"below {1 - low:.4g}" if high == np.inf else f"{1 - high:.4g}–{1 - low:.4g}"
        if high == np.inf:
            return f"over {low:g}"
        low += self._counts_edits
        return f"{low:g}" if low == high else f"{low:g}–{high:g}"
