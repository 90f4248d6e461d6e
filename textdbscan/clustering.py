"""DBSCAN on rows."""

from collections.abc import Iterable
from typing import Any, Unpack

from textdbscan.algorithms import choose
from textdbscan.core.dbscan import DbscanSink
from textdbscan.corpus import Corpus
from textdbscan.job import Job
from textdbscan.options import Keywords, check_min_samples, check_options
from textdbscan.results import Clustering, Stats, numbered
from textdbscan.rows import as_list, as_weights
from textdbscan.search import Search


def cluster(
    texts: Iterable[Any],
    *,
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
    with Job(options) as job:
        corpus = Corpus.build([as_list(texts)], options)
        weights = corpus.totals(as_weights(sample_weight, corpus.rows))
        search = Search(corpus.space, choose(options), job)
        sink = DbscanSink(weights, min_samples)
        search.within(corpus.items, sink)
        groups, core = sink.finish()
    labels, core = corpus.by_row(numbered(groups), -1), corpus.by_row(core, False)
    stats = Stats.of(corpus, search.algorithm, job)
    return Clustering(labels, core, stats, min_samples, options, corpus, weights)
