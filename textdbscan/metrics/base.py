"""What the rest of the package needs to know of a metric."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from textdbscan.core.arrays import Flags, Floats, Items, Longs
from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch
from textdbscan.errors import check_choice

# Widens a bound that is computed in floating point.
ROUNDING = 1e-6


@dataclass(frozen=True)
class Grams:
    """What a metric promises: a match lacks at most `spoiled` of a query's disjoint grams."""

    texts: Texts
    spoiled: Callable[[Items], Items]  # by the query's size; also how far a gram can move
    gap: int = 0  # units between two grams, so that no edit spoils both
    is_set: bool = False  # each unit is a gram already, and has no position


@dataclass(frozen=True)
class Metric(ABC):
    name: str
    params: Mapping[str, Any] = field(default_factory=dict, kw_only=True)

    compares: ClassVar[str] = "texts"  # or "vectors", or "objects"
    has_similarity: ClassVar[bool] = True
    is_compiled: ClassVar[bool] = True  # runs on many threads, without the GIL
    is_whole: ClassVar[bool] = False  # distances are whole numbers
    slack: ClassVar[float] = 0
    greatest_distance: ClassVar[float] = math.inf
    default_similarity: ClassVar[float] = 0.8
    least_similarity: ClassVar[float] = 0

    @property
    def splits_words(self) -> bool:
        return False

    @property
    def has_filter(self) -> bool:
        """Whether it implements `grams`."""
        return False

    @property
    def keywords(self) -> dict[str, Any]:
        """The parameters for a scorer. Its `processor` is applied once, when rows are encoded."""
        return {name: value for name, value in self.params.items() if name != "processor"}

    def configured(self, params: Mapping[str, Any]) -> "Metric":
        """This metric with the caller's `metric_params`, checked."""
        self.check_names(params, [])
        return self

    def check_names(self, params: Mapping[str, Any], accepted: list[str]) -> None:
        if params and not accepted:
            raise ValueError(f"{self.name} takes no metric_params; got {dict(params)!r}")
        for name in params:
            check_choice(f"a key of metric_params for {self.name}", name, accepted)

    def reported(self, distances: Floats) -> Floats | Longs:
        return distances.astype(np.int64) if self.is_whole else distances

    def flaw(self, threshold: Threshold) -> str | None:
        """Why the triangle inequality can't be relied on, if it can't."""
        return None

    def true_distance(self, distance: float) -> float:
        """The same in the measure of the oracle, for which the triangle inequality holds."""
        return distance

    def true_rho(self, rho: float) -> float:
        """The share by which that measure grows when the distance grows by `rho`."""
        return rho

    def prepared(self, encoded: Any) -> Any:
        """The distinct encoded rows, in the form that the oracle reads."""
        return encoded

    @abstractmethod
    def oracle(self, items: Any, threshold: Threshold, watch: Watch) -> Oracle: ...

    def smallest(self, sizes: Items, threshold: Threshold) -> Items:
        """The least size that can match an item of each size. It ascends with the size."""
        return np.zeros_like(sizes)

    def grams(self, items: Any, threshold: Threshold) -> Grams:
        raise NotImplementedError

    def ball_radius(self, size: int, threshold: Threshold) -> float:
        """All items within this distance of an item of this size match each other."""
        return 0

    def around(
        self, size: int, radius: float, sizes: Items, threshold: Threshold
    ) -> tuple[Flags, float]:
        """Which sizes can match a member of such a ball, and the greatest distance of a match."""
        raise NotImplementedError
