"""Runs compiled work on threads, with progress and a prompt end on Ctrl-C."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any, Self, TypeVar

from textdbscan.core.watch import Watch, prepare_to_throw
from textdbscan.errors import warn
from textdbscan.runtime.futures import completed
from textdbscan.runtime.remote import DaskWorkers
from textdbscan.runtime.work_folder import FORMAT, WorkFolder

T = TypeVar("T")
R = TypeVar("R")


class Runner:
    """The threads, cluster, work folder and clock of one call. Leaving it stops what still runs.

    Compiled work never runs on the caller's thread, which only waits and so is free to take a
    signal. With 0 `threads`, work stays there: a Python function holds the GIL anyway, and may not
    be thread-safe.
    """

    def __init__(
        self,
        threads: int,
        progress: bool = False,
        client: Any = None,
        folder: AbstractContextManager[WorkFolder] | None = None,
        advice: str = "",
    ) -> None:
        self.advice = advice  # what would make a long search quicker
        self._inline, self.threads = not threads, threads or 1
        self._progress, self._client, self._unopened = progress, client, folder
        self.folder: WorkFolder | None = None
        self.format = FORMAT  # an older work folder goes on in its own
        self.workers: DaskWorkers | None = None
        self.watch = Watch()
        self.warnings: dict[str, str] = {}  # by topic: those that are given once, at the end
        self._bar: Any = None
        self._started = time.perf_counter()

    def __enter__(self) -> Self:
        prepare_to_throw()
        with ExitStack() as stack:
            stack.enter_context(starting_threads())
            if self._client is not None:
                self.workers = DaskWorkers(self._client)
            if self._unopened:
                self.folder = stack.enter_context(self._unopened)
                self.format = self.folder.format
            self._pool = ThreadPoolExecutor(self.threads, "textdbscan", prepare_to_throw)
            stack.callback(self._pool.shutdown, cancel_futures=True)
            stack.callback(self.watch.stop)
            if self._progress:  # last, to give the cursor back before any wait for threads
                from textdbscan.runtime.progress import ProgressBar  # rich is slow to import

                self._bar = stack.enter_context(ProgressBar(self.watch))
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: Any) -> None:
        self._stack.__exit__(*exception)
        for message in self.warnings.values() if exception[0] is None else ():
            warn(message)

    def count(self, stage: str, done: int = 0, total: int = 0) -> None:
        """Adds to the bar of a stage that comes before the comparing."""
        if self._bar:
            self._bar.count(stage, done, total)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def run(self, work: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        """The results, in the order in which they come."""
        if self._inline:
            return map(work, tasks)
        return completed(self._pool, lambda: self.threads, work, tasks)

    def run_in_order(self, work: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        """The results, in the order of the tasks."""
        early: dict[int, R] = {}
        due = 0
        for index, result in self.run(lambda task: (task[0], work(task[1])), enumerate(tasks)):
            early[index] = result
            while due in early:
                yield early.pop(due)
                due += 1


@contextmanager
def starting_threads() -> Iterator[None]:
    """A thread with no room for its stack is a MemoryError, and not Python's bare RuntimeError."""
    try:
        yield
    except RuntimeError as error:
        if str(error) != "can't start new thread":
            raise
        raise MemoryError("no room for another thread: lower n_jobs, or free memory") from error
