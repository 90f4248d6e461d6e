"""The table of algorithms, which of them may be used, and which `auto` picks."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from textdbscan.options import Options


@dataclass(frozen=True)
class Algorithm:
    exact: bool = True
    paper: bool = False  # prunes by the triangle inequality, and only clusters


ALGORITHMS = {
    "filter": Algorithm(),
    "gonzalez": Algorithm(paper=True),
    "cover_tree": Algorithm(paper=True),
    "brute": Algorithm(),
    "approx": Algorithm(exact=False, paper=True),
    "stream": Algorithm(exact=False, paper=True),
}


def choose(options: "Options", clustering: bool = True) -> str:
    """The algorithm to run. Without `clustering`, it must be one that finds pairs."""
    name, metric = options.algorithm, options.metric
    search = "filter" if metric.has_filter else "brute"
    if name == "auto":
        # A function may be no true metric, so only its author can ask for pruning.
        prunes = metric.is_compiled and not metric.flaw(options.threshold)
        return "gonzalez" if clustering and prunes and not metric.has_filter else search
    if name == "filter" and not metric.has_filter:
        raise ValueError(
            f"the filter needs jaccard or an edit metric with no free edit, not {metric.name}: "
            "use algorithm auto or brute"
        )
    if ALGORITHMS[name].paper:
        if flaw := metric.flaw(options.threshold):
            raise ValueError(f"{name} needs a true metric, and {flaw}: use algorithm {search}")
        if not clustering:
            raise ValueError(f"{name} only clusters, and this needs pairs: use algorithm {search}")
    return name
