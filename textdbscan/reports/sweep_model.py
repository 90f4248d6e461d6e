"""What the report of a sweep says. The field names are the keys of the JSON report."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

from textdbscan.reports.agreement import agreement, known_groups
from textdbscan.reports.first_matches import Match, first_matches
from textdbscan.reports.model import ClusterReport, Run, Settings, plain, texts_of
from textdbscan.reports.origin import Origin
from textdbscan.results import Clustering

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


class Example(NamedTuple):
    """Rows that match at a step's threshold, and not at the next tighter one."""

    left: Row
    right: Row
    distance: float
    similarity: float | None


class Step(NamedTuple):
    similarity: float | None
    eps: float | None
    min_samples: int
    clusters: int
    clustered: int
    largest: int
    precision: float | None  # these three need the truth
    recall: float | None
    ari: float | None
    examples: list[Example]


@dataclass(frozen=True)
class SweepReport:
    """Clusterings of the same rows, side by side."""

    results: Sequence[Clustering]
    origin: Origin
    truth: Sequence[Hashable] | None = None  # each row's known group

    kind: ClassVar[str] = "sweep"

    @property
    def settings(self) -> Settings:
        """Those of the search, which runs at the loosest threshold."""
        return Settings.of(max(self.results, key=_limit).options)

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
        known = None if self.truth is None else known_groups(self.truth)
        examples, steps = self._examples(), []
        for result in self.results:
            counts = ClusterReport(result, self.origin).summary
            setting = result.similarity, result.eps, result.min_samples
            sizes = counts.clusters, counts.clustered, counts.largest
            scores = _UNSCORED if known is None else agreement(result.labels, known)
            steps.append(Step(*setting, *sizes, *scores, examples[_limit(result)]))
        return steps

    def _examples(self) -> dict[float, list[Example]]:
        """By threshold. Of its results, that with the fewest samples shows the most matches."""
        ordered = sorted(self.results, key=lambda result: (_limit(result), -result.min_samples))
        ladder = list({_limit(result): result for result in ordered}.values())
        return {
            _limit(result): list(map(self._example, first_matches(result, tighter)))
            for result, tighter in zip(ladder, [None, *ladder], strict=False)
        }

    def _example(self, match: Match) -> Example:
        corpus = self.results[0].corpus
        left, right = (Row(*self.origin.locate(row), texts_of(corpus, row)) for row in match[:2])
        similarity = None if math.isnan(match.similarity) else match.similarity
        return Example(left, right, plain(match.distance), similarity)


def _limit(result: Clustering) -> float:
    return result.options.threshold.limit
