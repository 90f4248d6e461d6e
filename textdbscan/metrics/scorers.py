"""rapidfuzz's other scorers, such as Jaro and `fuzz.token_set_ratio`."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from textdbscan.core.arrays import Items
from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts, pack
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch
from textdbscan.metrics.base import Grams, Metric
from textdbscan.metrics.oracles.scorer import ScorerOracle


@dataclass(frozen=True)
class ScorerMetric(Metric):
    """A score in floating point, scaled to a distance from 0 to 1."""

    scorer: Callable[..., float]
    edits: Metric | None = None  # the edit metric of which this is the share, if there is one

    slack: ClassVar[float] = 1e-9
    greatest_distance: ClassVar[float] = 1

    @property
    def splits_words(self) -> bool:
        return "token_" in self.scorer.__name__ or self.scorer.__name__ == "WRatio"

    @property
    def has_filter(self) -> bool:
        return self.edits is not None and self.edits.has_filter

    def configured(self, params: Mapping[str, Any]) -> "ScorerMetric":
        edits = self.edits and self.edits.configured(params)
        metric = replace(self, params=check_keywords(self, self.scorer, params), edits=edits)
        metric.oracle(pack([]), Threshold(0, False), Watch())  # rapidfuzz checks the values
        return metric

    def flaw(self, threshold: Threshold) -> str:
        return f"{self.name} does not keep the triangle inequality"

    def oracle(self, items: Texts, threshold: Threshold, watch: Watch) -> Oracle:
        return ScorerOracle(threshold, watch, items, self.scorer, self.keywords)

    def smallest(self, sizes: Items, threshold: Threshold) -> Items:
        if self.edits is None:
            return super().smallest(sizes, threshold)
        return self.edits.smallest(sizes, _as_similarity(threshold))

    def grams(self, items: Texts, threshold: Threshold) -> Grams:
        assert self.edits is not None
        return self.edits.grams(items, _as_similarity(threshold))


@dataclass(frozen=True)
class WholeScorerMetric(ScorerMetric):
    """A whole-number distance that is no edit distance, such as `Prefix.distance`."""

    is_whole: ClassVar[bool] = True
    has_similarity: ClassVar[bool] = False
    greatest_distance: ClassVar[float] = math.inf


def check_keywords(
    metric: Metric, scorer: Callable[..., Any], params: Mapping[str, Any]
) -> dict[str, Any]:
    """The scorer's own keywords, less those that the threshold and the search settle."""
    keywords = list(inspect.signature(scorer).parameters)[2:]
    metric.check_names(params, [name for name in keywords if not name.startswith("score_")])
    if not params.get("pad", True):
        raise ValueError("hamming is always padded here, since rows differ in length: drop pad")
    return dict(params)


def _as_similarity(threshold: Threshold) -> Threshold:
    return Threshold(max(1 - threshold.radius, 0), True, 2 * threshold.slack)
