"""Runs compiled work on threads, with progress and a prompt end on Ctrl-C."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any, Self, TypeVar

from textdbscan.core.oracle import Oracle
from textdbscan.core.watch import Watch, prepare_to_throw
from textdbscan.errors import starting_threads
from textdbscan.futures import completed
from textdbscan.options import Options
from textdbscan.remote import DaskWorkers
from textdbscan.space import Space
from textdbscan.workdir import WorkFolder, opened

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Job:
    """The threads, clock and counts of one call. Leaving it stops whatever still runs.

    Compiled work never runs on the caller's thread, which only waits and so is free to take a
    signal. A Python function stays there: it holds the GIL anyway, and may not be thread-safe.
    """

    def __init__(self, options: Options, **task: Any) -> None:
        """`task` is what else a work folder must know the run by."""
        self.options, self.task = options, task
        self.inline = not options.metric.is_compiled
        self.threads = 1 if self.inline else options.n_jobs
        self.folder: WorkFolder | None = None
        self.workers: DaskWorkers | None = None
        self.watch = Watch()
        self.distance_calls = 0
        self._started = time.perf_counter()

    def __enter__(self) -> Self:
        prepare_to_throw()
        with ExitStack() as stack:
            stack.enter_context(starting_threads())
            if self.options.client is not None:
                self.workers = DaskWorkers(self.options.client)
            if path := self.options.work_dir:
                self.folder = stack.enter_context(opened(path, self.options, self.task))
            self._pool = ThreadPoolExecutor(self.threads, "textdbscan", prepare_to_throw)
            stack.callback(self._pool.shutdown, cancel_futures=True)
            stack.callback(self.watch.stop)
            if self.options.progress:  # last, to give the cursor back before any wait for threads
                from textdbscan.progress import Bar  # rich is slow to import

                stack.enter_context(Bar(self.watch))
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: Any) -> None:
        self._stack.__exit__(*exception)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def run(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """The outcomes, in the order in which they come."""
        if self.inline:
            return map(work, tasks)
        return completed(self._pool, self.threads, work, tasks)

    def with_oracles(
        self, space: Space, work: Callable[[Oracle, Task], Outcome], tasks: Iterable[Task]
    ) -> list[Outcome]:
        """Gives each task an oracle of its own. The outcomes are in no fixed order."""

        def counted(task: Task) -> tuple[Outcome, int]:
            oracle = space.oracle(self.watch)
            return work(oracle, task), oracle.calls

        done = list(self.run(counted, tasks))
        self.distance_calls += sum(calls for _, calls in done)
        return [outcome for outcome, _ in done]
