"""Encoded items with their metric and threshold: all that a search needs."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from textdbscan.core.arrays import Flags, Items, Longs
from textdbscan.core.columns import Column, joined
from textdbscan.core.oracle import Oracle
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch
from textdbscan.errors import warn
from textdbscan.metrics.base import Grams, Metric
from textdbscan.metrics.oracles.columns import ColumnsOracle
from textdbscan.runtime.runner import Runner

T = TypeVar("T")
R = TypeVar("R")

_ROUNDING_OF_A_FUNCTION = 1e-3  # an angle from a 32-bit cosine errs nearly this much


@dataclass(frozen=True)
class Space:
    columns: list[Column]
    metric: Metric
    threshold: Threshold
    lead: int = 0  # every column must match, so this one alone can rule pairs out
    keys: Items | None = None  # items match only if theirs are equal

    @staticmethod
    def joined(parts: list["Space"]) -> "Space":
        """The items of compact spaces, one after the other."""
        first, sides = parts[0], zip(*(part.columns for part in parts), strict=True)
        keys = [part.keys for part in parts if part.keys is not None]
        columns = [joined(list(side)) for side in sides]
        return replace(first, columns=columns, keys=np.concatenate(keys) if keys else None)

    def __len__(self) -> int:
        return len(self.columns[0])

    @property
    def sizes(self) -> Items:
        return self.columns[self.lead].lengths

    @property
    def reach(self) -> float:
        """No match is farther, by the oracle of a true metric."""
        return self.metric.true_distance(self.threshold.radius + 2 * self.threshold.slack)

    def take(self, items: Items | Longs) -> "Space":
        keys = None if self.keys is None else self.keys[items]
        return replace(self, columns=[column.take(items) for column in self.columns], keys=keys)

    def compact(self) -> "Space":
        """With buffers that hold no other items."""
        return replace(self, columns=[column.compact() for column in self.columns])

    def for_travel(self) -> "Space":
        """Compact, and without a scorer's `processor`: it has done its work, and may not pickle."""
        if not self.metric.is_compiled:
            return self.compact()
        return replace(self.compact(), metric=replace(self.metric, params=self.metric.keywords))

    def smallest(self, sizes: Items) -> Items:
        """The least size that can match an item of each size."""
        return self.metric.smallest(sizes, self.threshold)

    def grams(self) -> Grams:
        return self.metric.grams(self.columns[self.lead], self.threshold)

    def oracle(self, watch: Watch) -> Oracle:
        oracles = [self.metric.oracle(column, self.threshold, watch) for column in self.columns]
        oracle = oracles[0]
        if len(oracles) > 1:
            oracle = ColumnsOracle(self.threshold, watch, oracles, self._filled)
        oracle.keys = self.keys
        return oracle

    def run(self, runner: Runner, work: Callable[[Oracle, T], R], tasks: Iterable[T]) -> list[R]:
        """Gives each task an oracle of its own. The results are in no fixed order."""

        def counted(task: T) -> tuple[R, int]:
            oracle = self.oracle(runner.watch)
            return work(oracle, task), oracle.calls

        done = list(runner.run(counted, tasks))
        runner.watch.distance_calls += sum(calls for _, calls in done)
        return [result for result, _ in done]

    def check_function(self, runner: Runner) -> None:
        """Warn if the caller's function is a score, with which the least alike rows would match."""
        if self.metric.is_compiled or not len(self):
            return
        first = np.zeros(1, np.int32)
        distances = np.zeros(1)
        with suppress(Exception):  # a table of pairs, say, need not know this one
            (distances,) = self.run(runner, lambda o, _: o.distances_from(0, first, np.inf), [None])
        if distances[0] > _ROUNDING_OF_A_FUNCTION:
            warn(
                f"{self.metric.name} gives {distances[0]:g} for a row and itself, where a distance "
                "gives 0. If it is a similarity, give a function that subtracts it from its best"
            )

    @cached_property
    def _filled(self) -> list[Flags]:
        return [column.lengths > 0 for column in self.columns]
