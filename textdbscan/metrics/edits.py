"""Edit distances, and what each promises the filter."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, ClassVar

import numpy as np
from rapidfuzz.distance import Levenshtein

from textdbscan.core.arrays import Flags, Floats, Items
from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch
from textdbscan.metrics.base import ROUNDING, Grams, Metric
from textdbscan.metrics.oracles.edits import EditOracle
from textdbscan.metrics.oracles.levenshtein import LevenshteinOracle
from textdbscan.metrics.scorers import check_keywords

HEAVIEST_WEIGHT = 1_000_000


@dataclass(frozen=True)
class EditMetric(Metric):
    scorer: Callable[..., int]
    swap: int = 1  # the least cost of changing a unit
    indel: int = 1  # the cost of adding or dropping one
    spoils: int = 1  # grams spoiled by one edit
    gap: int = 0  # 1 where an edit can touch two neighbouring units
    is_metric: bool = True
    bound: "EditMetric | None" = None  # a quicker distance that is never greater

    is_whole: ClassVar[bool] = True

    @property
    def has_filter(self) -> bool:
        return min(self.swap, self.indel) > 0

    def configured(self, params: Mapping[str, Any]) -> "EditMetric":
        if "weights" not in params or self.scorer is not Levenshtein.distance:
            return replace(self, params=check_keywords(self, self.scorer, params))
        add, drop, change = weights = _check_weights(params["weights"])
        params = check_keywords(self, self.scorer, {**params, "weights": weights})
        return replace(self, params=params, swap=min(change, add + drop), indel=add)

    def flaw(self, threshold: Threshold) -> str | None:
        if not self.is_metric:
            return f"{self.name} breaks the triangle inequality (damerau keeps it)"
        if threshold.by_similarity:
            return f"{self.name} similarity breaks the triangle inequality (eps keeps it)"
        return None

    def oracle(self, items: Texts, threshold: Threshold, watch: Watch) -> Oracle:
        if self.scorer is Levenshtein.distance and self.swap == self.indel == 1:
            return LevenshteinOracle(threshold, watch, items, self.scorer)
        bound = self.bound.oracle(items, threshold, watch) if self.bound else None
        return EditOracle(
            threshold, watch, items, self.scorer, self.keywords, self.swap, self.indel, bound
        )

    def budget(self, sizes: Items, threshold: Threshold) -> Floats:
        """The greatest distance between a text of each size and a match that is no longer."""
        greatest: Floats = sizes.astype(np.float64) * max(self.swap, self.indel)
        if threshold.by_similarity:
            return (1 + threshold.limit) * greatest + ROUNDING
        return np.minimum(threshold.limit, greatest)

    def smallest(self, sizes: Items, threshold: Threshold) -> Items:
        if not self.indel:
            return super().smallest(sizes, threshold)
        return np.maximum(sizes - self.budget(sizes, threshold) // self.indel, 0).astype(np.int32)

    def grams(self, items: Texts, threshold: Threshold) -> Grams:
        def spoiled(sizes: Items) -> Items:
            edits = self.budget(sizes, threshold) // min(self.swap, self.indel)
            return np.minimum(edits * self.spoils, sizes).astype(np.int32)

        return Grams(items, spoiled, self.gap)

    def ball_radius(self, size: int, threshold: Threshold) -> float:
        if not (self.is_metric and self.has_filter):
            return 0
        if not threshold.by_similarity:
            return threshold.limit // 2
        # Similarity breaks the triangle inequality, so the ball is measured in whole edits: its
        # diameter must be within the budget of its shortest member, size - radius / indel.
        share = (1 + threshold.limit) * min(self.swap, self.indel)
        return max(int(share * size / (2 + share / self.indel) - ROUNDING), 0)

    def around(
        self, size: int, radius: float, sizes: Items, threshold: Threshold
    ) -> tuple[Flags, float]:
        spread = min(int(radius) // self.indel, size + int(sizes.max()))
        shortest = self.smallest(np.array([max(size - spread, 0)]), threshold)
        fits = (sizes >= shortest) & (self.smallest(sizes, threshold) <= size + spread)
        return fits, float(self.budget(sizes[fits], threshold).max())


def _check_weights(weights: Any) -> tuple[int, int, int]:
    if not (
        isinstance(weights, tuple | list)
        and len(weights) == 3
        and all(isinstance(w, Integral) and 0 <= int(w) <= HEAVIEST_WEIGHT for w in weights)
    ):
        raise ValueError(
            "weights must be the costs of an insertion, a deletion and a substitution, three "
            f"whole numbers from 0 to {HEAVIEST_WEIGHT:,}; got {weights!r}"
        )
    add, drop, change = map(int, weights)
    if add != drop:
        raise ValueError(
            f"the weights {weights!r} are not symmetric, so a match would depend on the order of "
            "the rows: give insertion and deletion the same cost"
        )
    return add, drop, change
