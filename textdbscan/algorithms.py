"""The table of algorithms, which of them may be used, and which `auto` picks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from textdbscan.core import brute
from textdbscan.core.filter import search as filtered
from textdbscan.core.oracle import Oracle
from textdbscan.core.sink import Sink
from textdbscan.core.sketch import search as sketched
from textdbscan.core.units import Unit
from textdbscan.space import Space

if TYPE_CHECKING:
    from textdbscan.options import Options


def _brute(oracle: Oracle, sink: Sink, unit: Unit, space: Space) -> None:
    brute.search(oracle, sink, unit)


def _filter(oracle: Oracle, sink: Sink, unit: Unit, space: Space) -> None:
    filtered.search(oracle, sink, unit, space.grams())


def _sketch(oracle: Oracle, sink: Sink, unit: Unit, space: Space) -> None:
    sketched.search(oracle, sink, unit, space.grams(), space.threshold)


@dataclass(frozen=True)
class Algorithm:
    exact: bool = True
    paper: bool = False  # prunes by the triangle inequality, and only clusters
    search: Callable[[Oracle, Sink, Unit, Space], None] = _brute  # of one unit, unless `paper`
    # Larger blocks spread the cost of preparing an item over more pairs; smaller need less memory.
    block_items: int = 1 << 18
    # A work folder's units can't depend on the threads. More of them lose less in a crash, but
    # prepare the same items more often.
    recorded_shares: int = 16


ALGORITHMS = {
    "filter": Algorithm(search=_filter),
    "gonzalez": Algorithm(paper=True),
    "cover_tree": Algorithm(paper=True),
    "brute": Algorithm(),
    "sketch": Algorithm(exact=False, search=_sketch, block_items=1 << 20, recorded_shares=3),
    "approx": Algorithm(exact=False, paper=True),
    "stream": Algorithm(exact=False, paper=True),
}


def choose(options: "Options", clustering: bool = True) -> str:
    """The algorithm to run. Without `clustering`, it must be one that finds pairs."""
    name, metric = options.algorithm, options.metric
    search = "filter" if metric.has_filter else "brute"
    in_units = options.client is not None or options.work_dir is not None
    if name == "auto":
        # A function may be no true metric, so only its author can ask for pruning.
        prunes = metric.is_compiled and not metric.flaw(options.threshold) and not in_units
        return "gonzalez" if clustering and prunes and not metric.has_filter else search
    if name in ("filter", "sketch") and not metric.has_filter:
        raise ValueError(
            f"the {name} needs jaccard or an edit metric with no free edit, not {metric.name}: "
            "use algorithm auto or brute"
        )
    if ALGORITHMS[name].paper:
        if flaw := metric.flaw(options.threshold):
            raise ValueError(f"{name} needs a true metric, and {flaw}: use algorithm {search}")
        if not clustering:
            raise ValueError(f"{name} only clusters, and this needs pairs: use algorithm {search}")
        if in_units:
            raise ValueError(
                f"{name} runs in one piece, with no cluster or work folder: use algorithm {search}"
            )
    return name
