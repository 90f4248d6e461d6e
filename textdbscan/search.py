"""Finds the matching pairs of items and hands them to a sink."""

from functools import partial

from textdbscan.core import brute
from textdbscan.core.arrays import Items
from textdbscan.core.filter import search as filtered
from textdbscan.core.oracle import Oracle
from textdbscan.core.sink import Sink
from textdbscan.core.units import Block, Unit, cut
from textdbscan.job import Job
from textdbscan.space import Space

# More and smaller units keep all threads busy to the end, but prepare the same items more often.
UNITS_PER_THREAD = 2


class Search:
    def __init__(self, space: Space, algorithm: str, job: Job) -> None:
        self.space, self.algorithm, self.job = space, algorithm, job

    def within(self, items: Items, sink: Sink) -> None:
        block = Block.of(items, self.space.sizes)
        self._run([(block, block)], sink)

    def across(self, left: Items, right: Items, sink: Sink) -> None:
        """Only the pairs with one item on each side. The sides share no item."""
        if not (len(left) and len(right)):
            return
        one, other = Block.of(left, self.space.sizes), Block.of(right, self.space.sizes)
        self._run([(one, other), (other, one)], sink)

    def _run(self, sides: list[tuple[Block, Block]], sink: Sink) -> None:
        job = self.job
        units = cut(sides, self.space.smallest, UNITS_PER_THREAD * job.threads - 1)
        job.watch.total += sum(unit.cost for unit in units)
        job.with_oracles(self.space, partial(search_unit, self.space, self.algorithm, sink), units)


def search_unit(space: Space, algorithm: str, sink: Sink, oracle: Oracle, unit: Unit) -> None:
    if algorithm == "filter":
        filtered.search(oracle, sink, unit, space.grams())
    else:
        brute.search(oracle, sink, unit)
