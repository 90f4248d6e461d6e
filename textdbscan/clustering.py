"""DBSCAN on rows."""

from collections.abc import Iterable, Sequence
from typing import Any, Unpack

import numpy as np

from textdbscan.algorithms import ALGORITHMS, choose
from textdbscan.balls import without_dense_balls
from textdbscan.core.arrays import Flags, Items, Longs
from textdbscan.core.dbscan import DbscanSink
from textdbscan.core.metric.approx import approximate_dbscan
from textdbscan.core.metric.exact import exact_dbscan
from textdbscan.core.metric.net import cover_tree_level, radius_guided_gonzalez
from textdbscan.core.metric.workers import Workers
from textdbscan.corpus import Corpus
from textdbscan.job import Job
from textdbscan.options import Keywords, check_min_samples, check_options
from textdbscan.results import Clustering, Stats
from textdbscan.rows import as_weights, for_each_row
from textdbscan.search import Search
from textdbscan.streaming import stream_corpus


def cluster(
    texts: Any,
    *,
    column: str | Sequence[str] | None = None,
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
    options, min_samples = check_options(**keywords), check_min_samples(min_samples)
    algorithm = choose(options)
    given = as_weights(sample_weight)
    with Job(options, task="cluster", min_samples=min_samples, sample_weight=given) as job:
        corpus = Corpus.read(job, texts, column)
        row_weights = for_each_row(given, corpus.rows)
        groups, core, held = find_clusters(corpus, row_weights, min_samples, algorithm, job)
    stats = Stats.of(corpus, algorithm, job, held)
    return Clustering.of(groups, core, stats, min_samples, corpus, corpus.totals(row_weights))


def find_clusters(
    corpus: Corpus, row_weights: Longs, min_samples: int, algorithm: str, job: Job
) -> tuple[Items, Flags, int | None]:
    """Each item's group (-1 for noise) and core flag, and the rows that a stream held."""
    if algorithm == "stream":
        return stream_corpus(corpus, row_weights, min_samples, job)
    weights = corpus.totals(row_weights)
    if ALGORITHMS[algorithm].paper:
        return *_on_a_net(corpus, weights, min_samples, algorithm, job), None
    return *by_search(Search(corpus.space, algorithm, job), weights, min_samples), None


def by_search(search: Search, weights: Longs, min_samples: int) -> tuple[Items, Flags]:
    items, sink = np.arange(len(weights), dtype=np.int32), DbscanSink(weights, min_samples)
    search.within(without_dense_balls(search.local(), items, sink), sink)
    return sink.finish()


def _on_a_net(
    corpus: Corpus, weights: Longs, min_samples: int, algorithm: str, job: Job
) -> tuple[Items, Flags]:
    workers, eps = Workers(corpus.space, job), corpus.space.threshold.radius
    if algorithm == "approx":
        radius = corpus.options.rho * eps / 2
        net = radius_guided_gonzalez(workers, corpus.items, radius)
        return approximate_dbscan(workers, net, weights, min_samples, radius)
    build = cover_tree_level if algorithm == "cover_tree" else radius_guided_gonzalez
    return exact_dbscan(workers, build(workers, corpus.items, eps / 2), weights, min_samples)
