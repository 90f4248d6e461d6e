"""One loop over futures, for threads and for a Dask cluster alike."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import islice
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

# One to run and one to follow. Tasks are made on demand, so this also bounds their memory.
IN_FLIGHT_PER_THREAD = 2
PATIENCE = 0.5  # seconds, after which the threads are counted again


def completed(
    executor: Executor, threads: Callable[[], int], work: Callable[[T], R], tasks: Iterable[T]
) -> Iterator[R]:
    """The results, in the order in which they come. `threads` tells how many there are now."""
    tasks, flying = iter(tasks), set[Future[R]]()
    while True:
        room = max(IN_FLIGHT_PER_THREAD * threads() - len(flying), 0)
        flying |= {executor.submit(work, task) for task in islice(tasks, room)}
        if not flying:
            return
        done, flying = wait(flying, PATIENCE, FIRST_COMPLETED)
        yield from (future.result() for future in done)
