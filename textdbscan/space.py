"""Encoded items with their metric and threshold: all that a search needs."""

from dataclasses import dataclass, replace
from functools import cached_property

from textdbscan.core.arrays import Flags, Items
from textdbscan.core.filter.search import Grams
from textdbscan.core.oracle import Oracle
from textdbscan.core.oracles.columns import ColumnsOracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch
from textdbscan.encoding import Objects
from textdbscan.metrics.base import Metric


@dataclass(frozen=True)
class Space:
    columns: list[Texts | Objects]
    metric: Metric
    threshold: Threshold
    lead: int = 0  # every column must match, so this one alone can rule pairs out

    def __len__(self) -> int:
        return len(self.columns[0])

    @property
    def sizes(self) -> Items:
        return self.columns[self.lead].lengths

    def take(self, items: Items) -> "Space":
        return replace(self, columns=[column.take(items) for column in self.columns])

    def compact(self) -> "Space":
        """With buffers that hold no other items."""
        return replace(self, columns=[column.compact() for column in self.columns])

    def smallest(self, sizes: Items) -> Items:
        """The least size that can match an item of each size."""
        return self.metric.smallest(sizes, self.threshold)

    def grams(self) -> Grams:
        return self.metric.grams(self.columns[self.lead], self.threshold)

    def oracle(self, watch: Watch) -> Oracle:
        oracles = [self.metric.oracle(column, self.threshold, watch) for column in self.columns]
        if len(oracles) == 1:
            return oracles[0]
        return ColumnsOracle(self.threshold, watch, oracles, self._filled)

    @cached_property
    def _filled(self) -> list[Flags]:
        return [column.lengths > 0 for column in self.columns]
