"""Runs tasks on the workers of a Dask cluster. Dask is imported only when it is used."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import repeat
from typing import Any, NamedTuple, TypeVar
from uuid import uuid4

import numpy as np

from textdbscan.errors import warn
from textdbscan.runtime.futures import PATIENCE, completed
from textdbscan.version import VERSION

R = TypeVar("R")

# Seconds to wait for a scheduler's answer, and for a worker before that is a warning.
CONNECT_TIMEOUT = 5
WORKER_TIMEOUT = 30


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


class Pieces(NamedTuple):
    """Data that tasks share. Each piece is sent once, and workers fetch it from each other."""

    get: Callable[[int], Any]
    needs: list[list[int]]  # of each task


class DaskWorkers:
    """Doesn't wait for a first worker, since an adaptive cluster starts one only for tasks."""

    def __init__(self, client: Any) -> None:
        self.client = client
        check, self._work = _sent_by_value(VERSION)
        self._threads, self._counted = 0, -math.inf
        self._last_seen: float | None = time.monotonic()  # a worker. None after the warning
        self.count_threads()
        client.run(check)

    def count_threads(self) -> int:
        """Those that the cluster has now, and at least one."""
        self._check_client()
        if (now := time.monotonic()) - self._counted >= PATIENCE:
            self._threads, self._counted = sum(self.client.nthreads().values()), now
        if self._threads:
            self._last_seen = now
        elif self._last_seen is not None and now - self._last_seen >= WORKER_TIMEOUT:
            self._last_seen = None
            warn(
                f"the Dask scheduler has had no workers for {WORKER_TIMEOUT:g} seconds, and the "
                "run waits for one. Start one with: dask worker ADDRESS"
            )
        return max(self._threads, 1)

    def _check_client(self) -> None:
        if self.client.status != "running":
            raise ConnectionError(
                f"the Dask client is {self.client.status}. Connect a new one; with a work folder, "
                "finished tasks are kept."
            )

    def run(
        self,
        tasks: Iterable[Callable[..., R]],
        make: Callable[[], Any] | None = None,
        pieces: Pieces | None = None,
    ) -> Iterator[tuple[int, R]]:
        """Each task's place among `tasks` and its result, in the order in which they come.

        A task is called with its `pieces`, or with what `make` returns, once on each worker.
        """
        cloudpickle, dask, distributed = map(import_module, ["cloudpickle", "dask", "distributed"])
        name = f"textdbscan-{uuid4()}" if make else None
        held = self._sent(pieces, cloudpickle.dumps) if pieces else repeat(list[Any]())
        pickled = (
            (index, cloudpickle.dumps(task, protocol=5), name, own)
            for (index, task), own in zip(enumerate(tasks), held, strict=False)
        )
        executor = self.client.get_executor(pure=False)
        try:
            if make:
                self.client.register_plugin(_shared(distributed, cloudpickle.dumps(make)), name)
            with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}):
                yield from completed(executor, self.count_threads, self._work, pickled)
        except Exception as error:
            # Once its client is closed, Dask fails in many ways.
            is_lost = isinstance(
                error, CancelledError | distributed.KilledWorker | distributed.comm.CommClosedError
            )
            if type(error) is ConnectionError or not (is_lost or self.client.status != "running"):
                raise
            self._check_client()
            raise ConnectionError(
                "the Dask cluster gave up a task: its scheduler has gone, or its workers keep "
                "dying. Check their logs and memory; with a work folder, finished tasks are kept."
            ) from error
        finally:
            with suppress(Exception):  # a cluster that has gone holds nothing
                executor.shutdown(wait=False)
                if make:
                    self.client.unregister_worker_plugin(name)

    def _sent(self, pieces: Pieces, dumps: Callable[..., Any]) -> Iterator[list[Any]]:
        """The futures of each task's pieces, which are sent when they are first needed.

        A piece is a task of its own, and not scattered. So it waits for a first worker, and the
        scheduler can make it again when its worker is lost.
        """
        last = {number: index for index, needs in enumerate(pieces.needs) for number in needs}
        sent: dict[int, Any] = {}
        for index, needs in enumerate(pieces.needs):
            for number in (number for number in needs if number not in sent):
                # Dask knows the size of an array, and moves it without a copy.
                buffers: list[Any] = []
                rest = dumps(pieces.get(number), protocol=5, buffer_callback=buffers.append)
                arrays = [np.frombuffer(part, np.uint8) for part in (rest, *buffers)]
                sent[number] = self.client.submit(list, arrays, pure=False)
            yield [sent.pop(number) if last[number] == index else sent[number] for number in needs]


def _shared(distributed: Any, make: bytes) -> Any:
    """A plugin, since the scheduler hands those to every worker, also to one that joins later."""

    class Shared(distributed.WorkerPlugin):  # type: ignore[misc]
        def setup(self, worker: Any) -> None:
            self.lock, self.made = import_module("threading").Lock(), None

        def value(self) -> Any:
            with self.lock:
                self.made = self.made or import_module("pickle").loads(make)()
            return self.made

    return Shared()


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

    def work(task: tuple[int, bytes, str | None, list[Any]]) -> tuple[int, Any]:
        check()  # a worker may have joined since
        index, pickled, name, pieces = task
        loads = import_module("pickle").loads
        plugins = import_module("distributed").get_worker().plugins
        shared = [loads(rest, buffers=buffers) for rest, *buffers in pieces]
        shared += [plugins[name].value()] if name else []
        return index, loads(pickled)(*shared)

    return check, work
