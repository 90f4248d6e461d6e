"""Metrics that don't come from rapidfuzz: on sets of n-grams, on vectors, and the caller's own."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from textdbscan.core.arrays import Items
from textdbscan.core.objects import Objects
from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.vectors import Vectors
from textdbscan.core.watch import Watch
from textdbscan.errors import check_count
from textdbscan.metrics.base import ROUNDING, Grams, Metric
from textdbscan.metrics.oracles.function import FunctionOracle
from textdbscan.metrics.oracles.gram_sets import gram_sets
from textdbscan.metrics.oracles.jaccard import JaccardOracle
from textdbscan.metrics.oracles.vectors import CosineOracle, EuclideanOracle


@dataclass(frozen=True)
class Jaccard(Metric):
    slack: ClassVar[float] = 1e-15  # for 1 - distance, which may be rounded the other way
    greatest_distance: ClassVar[float] = 1

    @property
    def has_filter(self) -> bool:
        return True

    def configured(self, params: Mapping[str, Any]) -> "Jaccard":
        self.check_names(params, ["ngram"])
        return replace(self, params={"ngram": check_count("ngram", params.get("ngram", 3))})

    def prepared(self, encoded: Texts) -> Texts:
        longest = int(encoded.lengths.max(initial=1))
        return gram_sets(encoded, min(self.params["ngram"], longest))

    def oracle(self, items: Texts, threshold: Threshold, watch: Watch) -> Oracle:
        return JaccardOracle(threshold, watch, items)

    def smallest(self, sizes: Items, threshold: Threshold) -> Items:
        return sizes - _lacking(threshold, sizes)

    def grams(self, items: Texts, threshold: Threshold) -> Grams:
        return Grams(items, partial(_lacking, threshold), is_set=True)


def _lacking(threshold: Threshold, sizes: Items) -> Items:
    """The most grams of a set of each size that a match can lack."""
    return (min(threshold.radius, 1.0) * sizes + ROUNDING).astype(np.int32)


@dataclass(frozen=True)
class Euclidean(Metric):
    compares: ClassVar[str] = "vectors"
    has_similarity: ClassVar[bool] = False

    def prepared(self, encoded: Texts) -> Vectors:
        return Vectors.of(encoded)

    def oracle(self, items: Vectors, threshold: Threshold, watch: Watch) -> Oracle:
        return EuclideanOracle(threshold, watch, items)


@dataclass(frozen=True)
class Cosine(Euclidean):
    """1 - cosine is half the squared chord between vectors of length 1."""

    has_similarity: ClassVar[bool] = True
    slack: ClassVar[float] = 1e-14  # so that a pair on the threshold matches, however it is rounded
    greatest_distance: ClassVar[float] = 2
    default_similarity: ClassVar[float] = 0.9
    least_similarity: ClassVar[float] = -1

    def true_distance(self, distance: float) -> float:
        return math.sqrt(2 * distance)

    def true_rho(self, rho: float) -> float:
        return math.sqrt(1 + rho) - 1

    def oracle(self, items: Vectors, threshold: Threshold, watch: Watch) -> Oracle:
        return CosineOracle(threshold, watch, items)


@dataclass(frozen=True)
class Function(Metric):
    """A caller who names one of the paper's algorithms vouches that this is a true metric."""

    function: Callable[..., Any]

    compares: ClassVar[str] = "objects"
    has_similarity: ClassVar[bool] = False
    is_compiled: ClassVar[bool] = False

    def configured(self, params: Mapping[str, Any]) -> "Function":
        return replace(self, params=dict(params))

    def oracle(self, items: Objects, threshold: Threshold, watch: Watch) -> Oracle:
        function = partial(self.function, **self.params) if self.params else self.function
        return FunctionOracle(threshold, watch, function, items.values, items.rows)
