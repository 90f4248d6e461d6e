"""Encoded items with their metric and threshold: all that a search needs."""

from dataclasses import dataclass

from textdbscan.core.arrays import Items
from textdbscan.core.filter.search import Grams
from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch
from textdbscan.encoding import Objects
from textdbscan.metrics.base import Metric


@dataclass(frozen=True)
class Space:
    encoded: Texts | Objects
    metric: Metric
    threshold: Threshold

    def __len__(self) -> int:
        return len(self.encoded)

    @property
    def sizes(self) -> Items:
        return self.encoded.lengths

    def smallest(self, sizes: Items) -> Items:
        """The least size that can match an item of each size."""
        return self.metric.smallest(sizes, self.threshold)

    def oracle(self, watch: Watch) -> Oracle:
        return self.metric.oracle(self.encoded, self.threshold, watch)

    def grams(self) -> Grams:
        return self.metric.grams(self.encoded, self.threshold)
