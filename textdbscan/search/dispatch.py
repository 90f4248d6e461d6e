"""Cuts a search into tasks, has them run, and gathers what they find in a sink."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np

from textdbscan.core.arrays import Items
from textdbscan.core.watch import Watch
from textdbscan.metrics.space import Space
from textdbscan.runtime.forecast import forecasting
from textdbscan.runtime.remote import DaskWorkers, Pieces
from textdbscan.runtime.runner import Runner
from textdbscan.runtime.work_folder import Record, WorkFolder
from textdbscan.search.algorithms import Algorithm, algorithm_in
from textdbscan.search.parcels import Order, Parcel, Parcels
from textdbscan.search.sinks import Recipe, Sink
from textdbscan.search.tasks import Block, Limits, Task, classes, cut

# More and smaller tasks keep all threads busy to the end, but prepare the same items more often.
TASKS_PER_THREAD = 2
SLIGHT = 30  # times less than the costliest task, in all
# Each share of a join prepares all items of its blocks, at some 150 to 450 bytes for each.
JOIN_ITEMS = 1 << 20
RECORDED_JOINS = Limits(4, JOIN_ITEMS)
WIDER_IN_PLACE = 4  # times as many targets in a task whose texts aren't copied
FEW_ITEMS = 1 << 13  # their joins are rehearsed sooner than a thread would take the work


@dataclass(frozen=True)
class Search:
    space: Space
    algorithm: str
    runner: Runner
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
            self.local()._run([(Block.of(queries, sizes), Block.of(targets, sizes))], sink)

    @property
    def _algorithm(self) -> Algorithm:
        return algorithm_in(self.runner.format, self.algorithm)

    def _run(self, sides: list[tuple[Block, Block]], sink: Sink) -> None:
        runner, space, algorithm = self.runner, self.space, self._algorithm
        folder, workers = (runner.folder, runner.workers) if self.is_main else (None, None)
        tasks = cut(chain(*map(self._classes, sides)), *self._limits(folder, workers))
        if folder:
            tasks = [task for task in tasks if not self._replay(task, folder, sink)]
        runner.watch.total += sum(task.cost for task in tasks)
        with (
            forecasting(runner.watch, self.is_main and algorithm.exact, runner.advice),
            algorithm.setting(),
        ):
            if not (folder or workers):
                space.run(runner, lambda o, task: algorithm.search(o, sink, task, space), tasks)
                return
            # Each task has a sink of its own, so that what it finds can be sent and saved.
            apart = (
                self._on_workers(workers, sides, tasks, sink)
                if workers
                else self._on_threads(tasks, sink)
            )
            for task, record in apart:
                if folder:
                    folder.record(self._identity(task), record)
                self._merge(task, record, sink)

    def _limits(
        self, folder: WorkFolder | None, workers: DaskWorkers | None
    ) -> tuple[Limits, Limits]:
        """Of the usual tasks, and of joins."""
        own = self._algorithm
        if folder:  # whose tasks can't depend on the threads
            return Limits(own.recorded_shares, own.block_items // 2), RECORDED_JOINS
        threads = workers.count_threads() if workers else self.runner.threads
        shares = TASKS_PER_THREAD * threads - 1
        if workers:  # more may join
            usual = Limits(max(shares, own.spare_shares), own.block_items)
            return usual, Limits(max(threads, 2), JOIN_ITEMS)
        return Limits(shares, own.block_items, WIDER_IN_PLACE), Limits(threads, JOIN_ITEMS)

    def _classes(self, side: tuple[Block, Block]) -> Iterator[Task]:
        joined, space, runner = self._algorithm.joined, self.space, self.runner
        if joined is None:
            return classes(side, space)

        def as_joins(tasks: Iterator[Task]) -> Iterator[Task | None]:
            if sum(map(len, side)) <= FEW_ITEMS:
                return (joined(task, space, runner.watch) for task in tasks)
            return runner.run_in_order(lambda task: joined(task, space, runner.watch), tasks)

        return classes(side, space, as_joins)

    def _on_threads(self, tasks: list[Task], sink: Sink) -> Iterator[tuple[Task, Record]]:
        def run(task: Task) -> tuple[Task, Record]:
            items = task.items
            own = self.space.take(items), task.renumbered(items), sink.recipe().take(items)
            return task, _alone(self._algorithm, *own, self.runner.watch)

        return self.runner.run(run, tasks)

    def _on_workers(
        self, workers: DaskWorkers, sides: list[tuple[Block, Block]], tasks: list[Task], sink: Sink
    ) -> Iterator[tuple[Task, Record]]:
        # The slightest take longer to send than to run, and Dask would judge the rest by them.
        slight = np.cumsum([task.cost for task in reversed(tasks)])
        sent = len(tasks) - int(slight.searchsorted(tasks[0].cost // SLIGHT)) if tasks else 0
        yield from self._on_threads(tasks[sent:], sink)
        parcels = Parcels(self.space, [queries for queries, _ in sides], sink.recipe())
        # Of about equally costly tasks, neighbours follow each other, since they share parcels.
        orders = [(parcels.order(task), task) for task in tasks[:sent]]
        orders.sort(
            key=lambda one: (one[1].cost.bit_length(), one[0].queries, one[0].targets), reverse=True
        )
        pieces = Pieces(parcels.__getitem__, [parcels.needed(order) for order, _ in orders])
        calls = (partial(_ordered, self._algorithm, order) for order, _ in orders)
        for index, record in workers.run(calls, pieces=pieces):
            _, task = orders[index]
            self.runner.watch.skip(task.cost)
            yield task, record

    def _identity(self, task: Task) -> Iterator[bytes]:
        """From format 2 on a sketch may hand over, so a folder's options don't name the search."""
        yield from task.identity
        if self.runner.format > 1:
            yield self.algorithm.encode()

    def _replay(self, task: Task, folder: WorkFolder, sink: Sink) -> bool:
        """Whether an earlier run finished the task."""
        record = folder.recorded(self._identity(task))
        if record is not None:
            sink.merge(task.items, record[1])
        return record is not None

    def _merge(self, task: Task, record: Record, sink: Sink) -> None:
        calls, state = record
        self.runner.watch.distance_calls += calls
        sink.merge(task.items, state)


def _ordered(algorithm: Algorithm, order: Order, *parcels: Parcel) -> Record:
    return _alone(algorithm, *order.filled(parcels), Watch())


def _alone(algorithm: Algorithm, space: Space, task: Task, recipe: Recipe, watch: Watch) -> Record:
    """The items are the task's own, numbered from 0 in the same order."""
    oracle, sink = space.oracle(watch), recipe.sink()
    algorithm.search(oracle, sink, task, space)
    return oracle.calls, sink.state()
