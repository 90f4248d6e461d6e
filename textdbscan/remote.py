"""Runs parts on the workers of a Dask cluster. Dask is imported only when it is used."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from typing import Any

from textdbscan.futures import completed
from textdbscan.parts import Outcome, Part
from textdbscan.version import VERSION

# Seconds to wait for a scheduler's answer, and for its first worker.
CONNECT_TIMEOUT = 5
WORKER_TIMEOUT = 15


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`."""
    import asyncio  # which is slow to import

    try:
        distributed = import_module("distributed")
    except ImportError:
        raise ValueError(
            "a scheduler needs Dask, the extra textdbscan[dask]: in the project's folder, run "
            "pip install '.[dask]'"
        ) from None
    try:
        asyncio.run(asyncio.wait_for(_greet(distributed, address), CONNECT_TIMEOUT))
        client = distributed.Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError, MemoryError) as error:
        raise ConnectionError(
            f"no Dask scheduler answers at {address}. Check that it runs, and give its address as "
            "tcp://HOST:PORT."
        ) from error
    with client:
        yield client


async def _greet(distributed: Any, address: str) -> None:
    """A client's own timeout covers connecting, but not a peer that then says nothing."""
    arguments = distributed.Security().get_connection_args("client")
    await (await distributed.comm.connect(address, **arguments)).close()


class DaskWorkers:
    def __init__(self, client: Any) -> None:
        self.client = client
        check, self._work = _sent_by_value(VERSION)
        if client.status != "running":
            raise ConnectionError(f"the Dask client is {client.status}. Connect a new one.")
        try:
            client.wait_for_workers(1, timeout=WORKER_TIMEOUT)
        except TimeoutError:
            raise ConnectionError(
                "the Dask scheduler has no workers. Start one with: dask worker ADDRESS"
            ) from None
        client.run(check)
        self.threads: int = max(1, sum(client.nthreads().values()))

    def run(self, parts: Iterable[tuple[int, Part]]) -> Iterator[tuple[int, Outcome]]:
        cloudpickle, dask, distributed = map(import_module, ["cloudpickle", "dask", "distributed"])
        # Blocks travel within their tasks, so that the scheduler can repeat a lost worker's.
        tasks = (
            (index, cloudpickle.dumps(replace(part, space=part.space.compact()), protocol=5))
            for index, part in parts
        )
        executor = self.client.get_executor(pure=False)
        try:
            with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}):
                yield from completed(executor, self.threads, self._work, tasks)
        except (CancelledError, distributed.KilledWorker) as error:
            raise ConnectionError(
                "the Dask cluster gave up a unit: its scheduler has gone, or its workers keep "
                "dying. Check their logs and memory; with a work folder, finished units are kept."
            ) from error
        finally:
            executor.shutdown(wait=False)


def _sent_by_value(ours: str) -> tuple[Callable[[], None], Callable[[Any], Any]]:
    """Nested functions travel as code, so they run even where this package differs or is absent."""

    def check() -> None:
        try:
            theirs = "version " + import_module("textdbscan").__version__
        except ImportError:
            theirs = "no copy"
        if theirs != f"version {ours}":
            raise ValueError(
                f"a Dask worker has {theirs} of textdbscan, and this is version {ours}. Install "
                "the same version on every worker."
            )

    def work(task: tuple[int, bytes]) -> tuple[int, Any]:
        check()  # a worker may have joined since
        return task[0], import_module("pickle").loads(task[1]).run()

    return check, work
