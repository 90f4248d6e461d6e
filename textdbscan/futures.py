"""One loop over futures, for threads and for a Dask cluster alike."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, wait
from itertools import islice
from typing import TypeVar

Task = TypeVar("Task")
Done = TypeVar("Done")

# One to run and one to follow. Tasks are made on demand, so this also bounds their memory.
IN_FLIGHT_PER_THREAD = 2


def completed(
    executor: Executor, threads: int, work: Callable[[Task], Done], tasks: Iterable[Task]
) -> Iterator[Done]:
    """The outcomes, in the order in which they come."""
    tasks = iter(tasks)
    flying = {executor.submit(work, task) for task in islice(tasks, IN_FLIGHT_PER_THREAD * threads)}
    while flying:
        done, flying = wait(flying, return_when=FIRST_COMPLETED)
        yield from (future.result() for future in done)
        flying |= {executor.submit(work, task) for task in islice(tasks, len(done))}
