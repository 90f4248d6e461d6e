"""Removes near-duplicates, and names for each the row that it duplicates."""

from collections.abc import Iterable, Sequence
from typing import Any, Unpack

import numpy as np

from textdbscan.algorithms import choose
from textdbscan.clustering import by_search, find_clusters
from textdbscan.core.arrays import Items, Longs
from textdbscan.core.greedy import settle
from textdbscan.core.sink import NearestSink
from textdbscan.corpus import Corpus
from textdbscan.job import Job
from textdbscan.keep import check_keep, keep_order
from textdbscan.options import Keywords, Options, check_min_samples, check_options
from textdbscan.results import Deduplication, Stats
from textdbscan.search import Search

# Up to this many items are settled pair by pair: the filter takes longer to start on them.
FEW_ITEMS = 1024


def deduplicate(
    texts: Any,
    *,
    column: str | Sequence[str] | None = None,
    against: Any = None,
    keep: str | Iterable[float | None] = "first",
    transitive: bool = False,
    min_samples: int = 2,
    **keywords: Unpack[Keywords],
) -> Deduplication:
    """Takes rows in the order of `keep`, and removes each that matches a row already kept.

    `keep` is "first", "longest", "shortest", or a score for each row. With `against`, only the
    rows that match one of those go. With `transitive`, one row stays of each DBSCAN cluster.

    >>> result = deduplicate(["the quick brown fox", "a lazy dog", "the quick brown fax"])
    >>> result.kept, result.removed, result.duplicate_of, result.distance
    (array([0, 1]), array([2]), array([0]), array([1]))
    """
    options = check_options(**keywords)
    algorithm = check_rule(keep, transitive, min_samples, against is not None, options)
    rule = {"keep": check_keep(keep), "transitive": bool(transitive), "min_samples": min_samples}
    with Job(options, task="dedup", **rule) as job:
        corpus = Corpus.read(job, texts, column, against)
        search, held = Search(corpus.space, algorithm, job), None
        if against is not None:
            named = nearest_in_reference(corpus, search)
        else:
            ranks, best_row = _ranked(corpus, keep_order(keep, corpus))
            if transitive:
                weights = np.ones(corpus.rows, np.int64)
                groups, _, held = find_clusters(corpus, weights, min_samples, algorithm, job)
                keepers = _best_of_each(groups, ranks)
            else:
                keepers = _greedy(search, corpus.items, ranks)
            named = corpus.by_row(best_row[keepers], -1)
        goes = (named >= 0) & (named != np.arange(corpus.rows))
        removed = np.flatnonzero(goes)
        distance, similarity = corpus.measure(named[removed], removed, matching=not transitive)
    return Deduplication(
        kept=np.flatnonzero(~goes),
        removed=removed,
        duplicate_of=named[removed] - (0 if against is None else corpus.rows),
        distance=options.metric.reported(distance),
        similarity=similarity,
        keep=check_keep(keep),
        transitive=bool(transitive),
        min_samples=min_samples,
        stats=Stats.of(corpus, algorithm, job, held),
        corpus=corpus,
    )


def check_rule(
    keep: Any, transitive: bool, min_samples: int, against: bool, options: Options
) -> str:
    """Refuses arguments that don't go together, and returns the algorithm to run."""
    rule = check_keep(keep)
    if check_min_samples(min_samples) != 2 and not transitive:
        raise ValueError(f"min_samples {min_samples} shapes clusters, so it needs transitive")
    if against and transitive:
        raise ValueError("against removes direct matches only, so it can't go with transitive")
    if against and rule != "first":
        raise ValueError("against removes every match, so keep has nothing to choose: drop it")
    return choose(options, clustering=transitive)


def nearest_in_reference(corpus: Corpus, search: Search) -> Longs:
    """For each row, the first of its closest matches among the reference's rows, or -1."""
    items, reference = corpus.items, corpus.reference_items
    sink = NearestSink(np.append(np.full_like(items, len(corpus.first_row)), reference))
    search.across(items, reference, sink)
    named: Longs = corpus.by_row(np.append(corpus.first_row, -1)[sink.nearest], -1)
    return named


def _ranked(corpus: Corpus, order: Longs) -> tuple[Items, Longs]:
    """For each item, the place in the keep order of its best row, and that row."""
    ranks = np.full(len(corpus.first_row) + 1, corpus.rows, np.int32)
    np.minimum.at(ranks, corpus.item_of_row[order], np.arange(corpus.rows, dtype=np.int32))
    return ranks[:-1], order[ranks[:-1]]


def _best_of_each(groups: Items, ranks: Items) -> Items:
    """For each item, the best of its cluster; for noise, itself."""
    ordered = np.argsort(ranks)
    labels, first = np.unique(groups[ordered], return_index=True)
    best = ordered[first][np.searchsorted(labels, groups)]
    return np.where(groups < 0, np.arange(len(groups)), best).astype(np.int32)


def _greedy(search: Search, items: Items, ranks: Items) -> Items:
    """For each item, the closest of those kept before it that match; if none does, itself.

    Dense data has too many pairs to hold. But clustering needs few of them, a match never leaves
    its cluster, and in a dense cluster few items are kept to compare the others with.
    """
    groups, clustered = by_search(search, np.ones(len(items), np.int64), 2)
    ordered = items[clustered][np.lexsort((ranks[clustered], groups[clustered]))]
    sink, job = NearestSink(ranks), search.job

    def pair_by_pair(parts: list[Items]) -> None:
        job.with_oracles(
            search.space, lambda oracle, part: settle(oracle, sink, part, groups), parts
        )

    def by_halves(members: Items) -> None:
        if len(members) <= FEW_ITEMS:
            return pair_by_pair([members])
        first, second = np.array_split(members, 2)
        by_halves(first)
        search.local().across(first[sink.nearest[first] < 0], second, sink)
        by_halves(second)

    sizes, their_groups = np.bincount(groups[ordered]), groups[ordered]
    small = ordered[sizes[their_groups] <= FEW_ITEMS]
    pair_by_pair([small[groups[small] % job.threads == share] for share in range(job.threads)])
    for group in np.flatnonzero(sizes > FEW_ITEMS):
        by_halves(ordered[their_groups == group])
    return np.where(sink.nearest < 0, items, sink.nearest)
