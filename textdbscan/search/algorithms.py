"""The table of algorithms."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from textdbscan.core.blas import single_threaded
from textdbscan.core.oracle import Oracle
from textdbscan.core.watch import Watch
from textdbscan.metrics.space import Space
from textdbscan.search import brute
from textdbscan.search.filter import joining
from textdbscan.search.filter import search as filtered
from textdbscan.search.products import search as products
from textdbscan.search.sinks import Sink
from textdbscan.search.sketch import search as sketched
from textdbscan.search.tasks import BLOCK_ITEMS, Task


def _brute(oracle: Oracle, sink: Sink, task: Task, space: Space) -> None:
    brute.search(oracle, sink, task)


def _filter(oracle: Oracle, sink: Sink, task: Task, space: Space) -> None:
    if task.rounds:
        joining.search(oracle, sink, task, space)
    else:
        filtered.search(oracle, sink, task, space.grams())


@dataclass(frozen=True)
class Algorithm:
    exact: bool = True
    paper: bool = False  # prunes by the triangle inequality, and only clusters
    search: Callable[[Oracle, Sink, Task, Space], None] = _brute  # of one task, unless `paper`
    joined: Callable[[Task, Space, Watch], Task | None] | None = None  # as a join, if that pays
    setting: Callable[[], AbstractContextManager[Any]] = nullcontext  # while its tasks run
    block_items: int = BLOCK_ITEMS
    # A work folder's tasks can't depend on the threads. More of them lose less in a crash, but
    # prepare the same items more often.
    recorded_shares: int = 16
    spare_shares: int = 16  # at least, on a cluster that may grow. Fewer where preparing is dear


ALGORITHMS = {
    "filter": Algorithm(search=_filter, joined=joining.joined, spare_shares=3),
    "products": Algorithm(search=products.search, setting=single_threaded, block_items=1 << 15),
    "gonzalez": Algorithm(paper=True),
    "cover_tree": Algorithm(paper=True),
    "brute": Algorithm(),
    "sketch": Algorithm(
        exact=False, search=sketched.search, joined=sketched.joined, spare_shares=3
    ),
    "approx": Algorithm(exact=False, paper=True),
    "stream": Algorithm(exact=False, paper=True),
}


def algorithm_in(format: int, name: str) -> Algorithm:
    """A work folder of format 1 goes on with the tasks and the sketches that it began with."""
    if format > 1:
        return ALGORITHMS[name]
    if name == "sketch":
        search = partial(sketched.search, good_width=0)
        return Algorithm(exact=False, search=search, block_items=1 << 20, recorded_shares=3)
    return replace(ALGORITHMS[name], joined=None, block_items=BLOCK_ITEMS)
