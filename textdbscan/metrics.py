"""The table of metrics: how each is computed, and what it lets a search rule out."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from rapidfuzz.distance import Levenshtein

from textdbscan.core.arrays import Items
from textdbscan.core.filter.search import Grams
from textdbscan.core.oracle import Oracle
from textdbscan.core.scorer import EditOracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch


@dataclass(frozen=True)
class Metric:
    name: str
    scorer: Callable[..., int]

    def oracle(self, texts: Texts, threshold: Threshold, watch: Watch) -> Oracle:
        return EditOracle(threshold, watch, texts, self.scorer, {})

    def edits(self, sizes: Items, threshold: Threshold) -> Items:
        """The most edits between a text of each size and a match that is no longer."""
        most = (1 - threshold.value) * sizes + 1e-6 if threshold.by_similarity else threshold.value
        return np.minimum(most, sizes).astype(np.int32)

    def smallest(self, sizes: Items, threshold: Threshold) -> Items:
        return sizes - self.edits(sizes, threshold)

    def grams(self, texts: Texts, threshold: Threshold) -> Grams:
        return Grams(texts, lambda sizes: self.edits(sizes, threshold))


METRICS = {metric.name: metric for metric in [Metric("levenshtein", Levenshtein.distance)]}
