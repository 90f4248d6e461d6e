"""DBSCAN on rows."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Unpack

from textdbscan.core.arrays import Flags, Items, Longs
from textdbscan.corpus.items import Corpus
from textdbscan.corpus.sides import Side
from textdbscan.corpus.tables import as_weights, for_each_row
from textdbscan.options import Keywords, Options, check_options
from textdbscan.options.values import check_min_samples
from textdbscan.paper.approx import approximate_dbscan
from textdbscan.paper.batches import Stream
from textdbscan.paper.exact import exact_dbscan
from textdbscan.paper.net import cover_tree_level, radius_guided_gonzalez
from textdbscan.paper.space import MetricSpace
from textdbscan.paper.stream import streamed_dbscan
from textdbscan.results import Clustering, Stats
from textdbscan.runtime.runner import Runner
from textdbscan.search.algorithms import ALGORITHMS
from textdbscan.search.dense_balls import by_search
from textdbscan.search.dispatch import Search


def cluster(
    texts: Any,
    *,
    column: str | Sequence[str] | None = None,
    by: str | Iterable[Any] | None = None,
    min_samples: int = 2,
    sample_weight: Iterable[int] | None = None,
    **keywords: Unpack[Keywords],
) -> Clustering:
    """Groups near-duplicates, with the exact result of DBSCAN.

    Rows match when they are at least `similarity` alike (0.8 unless given), or at most `eps`
    edits apart. A row is core when `min_samples` rows match it, itself included.

    >>> cluster(["the quick brown fox", "a lazy dog", "the quick brown fax"]).labels
    array([ 0, -1,  0])
    """
    side = Side.of(texts, column, by)
    options, min_samples = check_options(**keywords).keyed(side), check_min_samples(min_samples)
    given = as_weights(sample_weight)
    with options.runner(task="cluster", min_samples=min_samples, sample_weight=given) as runner:
        corpus = Corpus.read(runner, options, side)
        algorithm = options.algorithm_for(corpus, runner)
        search, weights = Search(corpus.space, algorithm, runner), for_each_row(given, corpus.rows)
        found = find_clusters(corpus, search, weights, min_samples, options)
    stats = Stats.of(corpus, options, algorithm, runner, found.held)
    return Clustering.of(
        found.groups, found.core, stats, min_samples, corpus, options, found.weights
    )


class Found(NamedTuple):
    weights: Longs  # of each item
    groups: Items  # -1 for noise
    core: Flags
    held: int | None = None  # the most rows that a stream kept at once


def find_clusters(
    corpus: Corpus, search: Search, row_weights: Longs, min_samples: int, options: Options
) -> Found:
    weights, algorithm, runner = corpus.totals(row_weights), search.algorithm, search.runner
    if algorithm == "stream":
        width = len(corpus.columns)
        rows = corpus.columns[0] if width == 1 else list(zip(*corpus.columns, strict=True))
        stream = Stream(rows, options, options.rho, runner, row_weights, width)
        return Found(weights, *streamed_dbscan(stream, corpus, min_samples))
    if ALGORITHMS[algorithm].paper:
        return Found(weights, *_on_a_net(corpus, weights, min_samples, options, runner))
    return Found(weights, *by_search(search, weights, min_samples))


def _on_a_net(
    corpus: Corpus, weights: Longs, min_samples: int, options: Options, runner: Runner
) -> tuple[Items, Flags]:
    space = MetricSpace(corpus.space, runner)
    if options.algorithm == "approx":
        radius = options.net_radius(options.rho)
        net = radius_guided_gonzalez(space, corpus.items, radius)
        return approximate_dbscan(space, net, weights, min_samples, radius)
    build = cover_tree_level if options.algorithm == "cover_tree" else radius_guided_gonzalez
    return exact_dbscan(
        space, build(space, corpus.items, options.net_radius()), weights, min_samples
    )
