"""A unit of work with all that it needs, to be run anywhere."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from numpy.typing import NDArray

from textdbscan.algorithms import ALGORITHMS
from textdbscan.core.sink import Sink
from textdbscan.core.units import Unit
from textdbscan.core.watch import Watch
from textdbscan.space import Space


class Outcome(NamedTuple):
    calls: int
    arrays: list[NDArray[Any]]  # what the unit's sink ended with


@dataclass(frozen=True)
class Part:
    """It knows only the unit's own items, which it numbers from 0 in the same order."""

    space: Space
    algorithm: str
    unit: Unit
    new_sink: Callable[[], Sink]

    @classmethod
    def of(cls, space: Space, algorithm: str, unit: Unit, sink: Sink) -> Self:
        items = unit.items
        return cls(space.take(items), algorithm, unit.renumbered(items), sink.portion(items))

    def run(self, watch: Watch | None = None) -> Outcome:
        oracle, sink = self.space.oracle(watch or Watch()), self.new_sink()
        ALGORITHMS[self.algorithm].search(oracle, sink, self.unit, self.space)
        return Outcome(oracle.calls, sink.outcome())
