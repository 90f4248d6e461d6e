"""Finds the matching pairs of items and hands them to a sink."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from textdbscan.algorithms import ALGORITHMS
from textdbscan.core.arrays import Items
from textdbscan.core.sink import Sink
from textdbscan.core.units import Block, Unit, cut
from textdbscan.forecast import forecasting
from textdbscan.job import Job
from textdbscan.parts import Outcome, Part
from textdbscan.space import Space

# More and smaller units keep all threads busy to the end, but prepare the same items more often.
UNITS_PER_THREAD = 2


@dataclass(frozen=True)
class Search:
    space: Space
    algorithm: str
    job: Job
    is_main: bool = True  # only the main search of a call is sent away or recorded

    def local(self, algorithm: str | None = None) -> "Search":
        """For the small searches around the main one."""
        return replace(self, algorithm=algorithm or self.algorithm, is_main=False)

    def within(self, items: Items, sink: Sink) -> None:
        block = Block.of(items, self.space.sizes)
        self._run([(block, block)], sink)

    def across(self, left: Items, right: Items, sink: Sink) -> None:
        """Only the pairs with one item on each side. The sides share no item."""
        if not (len(left) and len(right)):
            return
        one, other = Block.of(left, self.space.sizes), Block.of(right, self.space.sizes)
        self._run([(one, other), (other, one)], sink)

    def one_way(self, queries: Items, targets: Items, sink: Sink) -> None:
        """Only the pairs whose query, the later item in a block's order, is one of `queries`."""
        if len(queries) and len(targets):
            sizes = self.space.sizes
            self._run([(Block.of(queries, sizes), Block.of(targets, sizes))], sink)

    def _run(self, sides: list[tuple[Block, Block]], sink: Sink) -> None:
        job, space, algorithm = self.job, self.space, ALGORITHMS[self.algorithm]
        folder, workers = (job.folder, job.workers) if self.is_main else (None, None)
        threads = (workers or job).threads
        shares = algorithm.recorded_shares if folder else UNITS_PER_THREAD * threads - 1
        # Blocks that travel or are recorded are smaller: less to send, to hold and to lose.
        block_items = algorithm.block_items // (2 if folder or workers else 1)
        units = cut(sides, space.smallest, shares, block_items)
        if folder:
            units = [unit for unit in units if not self._replay(unit, sink)]
        job.watch.total += sum(unit.cost for unit in units)
        with forecasting(job.watch, wanted=self.is_main and algorithm.exact):
            if not (folder or workers):
                job.with_oracles(
                    space, lambda o, unit: algorithm.search(o, sink, unit, space), units
                )
                return
            for index, outcome in self._run_apart(units, sink):
                if folder:
                    folder.record(units[index], outcome)
                self._merge(units[index], outcome, sink)

    def _run_apart(self, units: list[Unit], sink: Sink) -> Iterator[tuple[int, Outcome]]:
        """Gives each unit a sink of its own, so that what it finds can be sent and saved."""
        job = self.job
        parts = enumerate(Part.of(self.space, self.algorithm, unit, sink) for unit in units)
        if job.workers is None:
            yield from job.run(lambda task: (task[0], task[1].run(job.watch)), parts)
            return
        for index, outcome in job.workers.run(parts):
            job.watch.skip(units[index].cost)
            yield index, outcome

    def _replay(self, unit: Unit, sink: Sink) -> bool:
        """Whether an earlier run finished the unit."""
        outcome = self.job.folder.recorded(unit) if self.job.folder else None
        if outcome is not None:
            self._merge(unit, outcome._replace(calls=0), sink)
        return outcome is not None

    def _merge(self, unit: Unit, outcome: Outcome, sink: Sink) -> None:
        self.job.distance_calls += outcome.calls
        sink.merge(unit.items, outcome.arrays)
