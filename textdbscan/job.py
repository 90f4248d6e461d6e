"""Runs compiled work on threads, with progress and a prompt end on Ctrl-C."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from typing import Self, TypeVar

from textdbscan.core.watch import Watch

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Job:
    """The threads, clock and counts of one call. Leaving it stops whatever still runs.

    Work never runs on the caller's thread, which only waits and so is free to take a signal.
    """

    def __init__(self, threads: int, progress: bool = False) -> None:
        self.threads, self.progress = threads, progress
        self.watch = Watch()
        self.distance_calls = 0
        self._started = time.perf_counter()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            if self.progress:
                from textdbscan.progress import Bar  # rich is slow to import

                stack.enter_context(Bar(self.watch))
            self._pool = ThreadPoolExecutor(self.threads, "textdbscan")
            stack.callback(self._pool.shutdown, cancel_futures=True)
            stack.callback(self.watch.stop)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def run(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """The outcomes, in the order in which they come."""
        for future in as_completed([self._pool.submit(work, task) for task in tasks]):
            yield future.result()
