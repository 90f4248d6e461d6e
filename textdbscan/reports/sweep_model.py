"""What the report of a sweep says. The field names are the keys of the JSON report."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from textdbscan.reports.agreement import agreement, known_groups
from textdbscan.reports.first_matches import EXAMPLES, Match, first_matches, rows_removed
from textdbscan.reports.model import ClusterReport
from textdbscan.reports.origin import Origin
from textdbscan.reports.records import Run, Settings, notes_of, plain, texts_of
from textdbscan.reports.references import Reference, references
from textdbscan.results import Clustering, Pairs
from textdbscan.search.inside.stream import closest

_LEAST_ARI = 0.2
_CLASS_ROWS = 10  # known groups that are this large on average look like classes

_Scores = tuple[float | None, float | None, float | None]
_UNSCORED: _Scores = (None, None, None)


class SweepSummary(NamedTuple):
    rows: int
    distinct: int
    blank: int


class Row(NamedTuple):
    row: int
    input: int  # a position in Origin.sources
    line: int
    texts: list[str | None]
    id: Any = None
    truth: Any = None
    turns: list[list[dict[str, str]]] | None = None


class Example(NamedTuple):
    """Rows that match at a step's threshold, and not at the next tighter one."""

    left: Row
    right: Row
    distance: float
    similarity: float | None
    start: int | None = None  # where the right row holds the left, which is then an item
    end: int | None = None


class Step(NamedTuple):
    similarity: float | None
    eps: float | None
    min_samples: int | None  # these four are None against a reference
    clusters: int | None
    clustered: int | None
    largest: int | None
    precision: float | None  # these three need the truth
    recall: float | None
    ari: float | None
    examples: list[Example]
    removed: int | None = None  # the rows that `dedup` would remove
    found: int | None = None  # the rows of the reference


@dataclass(frozen=True)
class SweepReport(ABC):
    """Results for the same rows, side by side."""

    results: Sequence[Clustering] | Sequence[Pairs]
    origin: Origin
    truth: Sequence[Hashable] | None = None  # each row's known group

    kind: ClassVar[str] = "sweep"

    @property
    def settings(self) -> Settings:
        """Those of the search, which runs at the loosest threshold."""
        return Settings.of(self._loosest.options)

    @property
    def _loosest(self) -> Clustering | Pairs:
        return max(self.results, key=_limit)

    @property
    def references(self) -> list[Reference]:
        return []

    @property
    def run(self) -> Run:
        return Run.of(self.results[0].stats)

    @property
    def summary(self) -> SweepSummary:
        stats = self.results[0].stats
        return SweepSummary(stats.rows, stats.distinct, stats.blank)

    @property
    def rows(self) -> int:
        return self.results[0].stats.rows

    @cached_property
    def steps(self) -> list[Step]:
        """One for each result, in their order."""
        return self._steps()

    @property
    def best(self) -> Step | None:
        """By ARI, unless there is no truth or even that is near chance."""
        best = max(self.steps, key=lambda step: step.ari or 0)
        return best if (best.ari or 0) >= _LEAST_ARI else None

    @property
    def verdict(self) -> str:
        """Why no step is named the best. Empty if one is, or if there is no truth."""
        if self.truth is None or self.best:
            return ""
        known = known_groups(self.truth)
        if np.count_nonzero(known >= 0) < _CLASS_ROWS * (known.max(initial=0) + 1):
            return "Every ARI is near chance: these thresholds hardly find the known groups."
        return (
            "Every ARI is near chance. The labels look like classes, not groups of duplicates, so "
            "read precision: how often rows that match share a class."
        )

    @abstractmethod
    def _steps(self) -> list[Step]: ...

    def _example(self, match: Match, *stretch: int) -> Example:
        corpus = self.results[0].corpus
        left, right = (
            Row(
                *self.origin.locate(row),
                texts_of(corpus, row),
                **notes_of(self.origin, corpus, row),
            )
            for row in match[:2]
        )
        similarity = None if math.isnan(match.similarity) else match.similarity
        return Example(left, right, plain(match.distance), similarity, *stretch)


@dataclass(frozen=True)
class ClusterSweep(SweepReport):
    results: Sequence[Clustering]

    def _steps(self) -> list[Step]:
        known = None if self.truth is None else known_groups(self.truth)
        # Of a threshold's results, that with the fewest samples shows the most matches.
        ordered = sorted(self.results, key=lambda result: (_limit(result), -result.min_samples))
        ladder = list({_limit(result): result for result in ordered}.values())
        removed = {_limit(result): rows_removed(result) for result in ladder}
        examples, steps = self._examples(ladder), []
        for result in self.results:
            counts = ClusterReport(result, Origin.of(result.corpus)).summary
            setting = result.similarity, result.eps, result.min_samples
            sizes = counts.clusters, counts.clustered, counts.largest
            scores = _UNSCORED if known is None else agreement(result.labels, known)
            steps.append(
                Step(*setting, *sizes, *scores, examples[_limit(result)], removed[_limit(result)])
            )
        return steps

    def _examples(self, ladder: list[Clustering]) -> dict[float, list[Example]]:
        return {
            _limit(result): list(map(self._example, first_matches(result, tighter)))
            for result, tighter in zip(ladder, [None, *ladder], strict=False)
        }


@dataclass(frozen=True)
class LeakSweep(SweepReport):
    """Against a reference. An example has the reference's row on the left."""

    results: Sequence[Pairs]

    @property
    def references(self) -> list[Reference]:
        loosest = max(self.results, key=_limit)
        return references(self.origin, loosest.corpus, loosest.right)

    def _steps(self) -> list[Step]:
        return [
            Step(
                *(pairs.options.similarity, pairs.options.eps, None, None, None, None),
                *_UNSCORED,
                self._examples(pairs),
                removed=len(np.unique(pairs.left)),
                found=len(np.unique(pairs.right)),
            )
            for pairs in self.results
        ]

    def _examples(self, pairs: Pairs) -> list[Example]:
        """The farthest of the rows that no tighter threshold removes, each with its closest."""
        gaps = pairs.distance if pairs.options.similarity is None else -pairs.similarity
        tighter = max(
            (x for x in map(_limit, self.results) if x < _limit(pairs)), default=-math.inf
        )
        best = closest(pairs.left, gaps)
        best = best[gaps[best] > tighter]
        stretches = [] if pairs.start is None or pairs.end is None else [pairs.start, pairs.end]
        facts = pairs.right + self.rows, pairs.left, pairs.distance, pairs.similarity, *stretches
        chosen = best[np.argsort(-gaps[best], kind="stable")[:EXAMPLES]]
        lines = zip(*(fact[chosen].tolist() for fact in facts), strict=True)
        return [self._example(Match(*line[:4]), *line[4:]) for line in lines]


def _limit(result: Clustering | Pairs) -> float:
    return result.options.threshold.limit
