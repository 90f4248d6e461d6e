"""Finds the matching pairs of items and hands them to a sink."""

from functools import partial

from textdbscan.core import brute
from textdbscan.core.arrays import Items
from textdbscan.core.filter import search as filtered
from textdbscan.core.sink import Sink
from textdbscan.core.units import Block, Unit, cut
from textdbscan.core.watch import Watch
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
        one, other = Block.of(left, self.space.sizes), Block.of(right, self.space.sizes)
        self._run([(one, other), (other, one)], sink)

    def _run(self, sides: list[tuple[Block, Block]], sink: Sink) -> None:
        job = self.job
        units = cut(sides, self.space.smallest, UNITS_PER_THREAD * job.threads - 1)
        job.watch.total += sum(unit.pairs for unit in units)
        work = partial(search_unit, self.space, self.algorithm, sink, job.watch)
        job.distance_calls += sum(job.run(work, units))


def search_unit(space: Space, algorithm: str, sink: Sink, watch: Watch, unit: Unit) -> int:
    """Returns the number of distances computed."""
    oracle = space.oracle(watch)
    if algorithm == "filter":
        filtered.search(oracle, sink, unit, space.grams())
    else:
        brute.search(oracle, sink, unit)
    return oracle.calls
