"""For each item, the one that it would be removed for."""

import numpy as np

from textdbscan.core.arrays import Floats, Items, Longs
from textdbscan.corpus.items import Corpus
from textdbscan.search.dense_balls import by_search
from textdbscan.search.dispatch import Search
from textdbscan.search.greedy import settle
from textdbscan.search.sinks import NearestSink

# Up to this many items are settled pair by pair: the filter takes longer to start on them.
FEW_ITEMS = 1024


def nearest_in_reference(corpus: Corpus, search: Search) -> tuple[Longs, NearestSink]:
    """For each row, the first of its closest matches among the reference's rows, or -1."""
    items, reference = corpus.items, corpus.reference_items
    sink = NearestSink(np.append(np.full_like(items, len(corpus.first_row)), reference))
    search.across(items, reference, sink)
    if search.runner.format == 1:  # which records only the closest
        search.local().across(
            items[sink.nearest[items] >= 0], reference[~sink.matched[reference]], sink
        )
    return corpus.by_row(np.append(corpus.first_row, -1)[sink.nearest], -1), sink


def ranked(corpus: Corpus, order: Longs) -> tuple[Items, Longs]:
    """For each item, the place in the keep order of its best row, and that row."""
    ranks = np.full(len(corpus.first_row) + 1, corpus.rows, np.int32)
    np.minimum.at(ranks, corpus.item_of_row[order], np.arange(corpus.rows, dtype=np.int32))
    return ranks[:-1], order[ranks[:-1]]


def best_of_each(groups: Items, ranks: Items) -> Items:
    """For each item, the best of its cluster; for noise, itself."""
    ordered = np.argsort(ranks)
    labels, first = np.unique(groups[ordered], return_index=True)
    best = ordered[first][np.searchsorted(labels, groups)]
    return np.where(groups < 0, np.arange(len(groups)), best).astype(np.int32)


def greedy(search: Search, ranks: Items, groups: Items | None = None) -> tuple[Items, Floats]:
    """For each item, the closest of those kept before it that match; if none does, itself.

    Dense data has too many pairs to hold. But clustering needs few of them, a match never leaves
    its cluster, and in a dense cluster few items are kept to compare the others with. The
    clusters may be given as `groups`. Also returns each item's distance and similarity to that one.
    """
    sink = NearestSink(ranks)
    items = np.arange(len(ranks), dtype=np.int32)
    if groups is None:
        groups, _ = by_search(search, np.ones(len(items), np.int64), 2, sink)
    clustered = groups >= 0
    # A cluster's best item is kept for sure, so a match with it needn't be measured again.
    sink.forget(items[sink.nearest != best_of_each(groups, ranks)])
    ordered = items[clustered][np.lexsort((ranks[clustered], groups[clustered]))]
    sizes, their_groups = np.bincount(groups[ordered]), groups[ordered]
    small, threads = ordered[sizes[their_groups] <= FEW_ITEMS], search.runner.threads
    parts = [small[groups[small] % threads == share] for share in range(threads)]
    _pair_by_pair(search, sink, parts, groups)
    for group in np.flatnonzero(sizes > FEW_ITEMS):
        _by_halves(search, sink, ordered[their_groups == group], groups)
    return np.where(sink.nearest < 0, items, sink.nearest), sink.figures


def _pair_by_pair(search: Search, sink: NearestSink, parts: list[Items], groups: Items) -> None:
    search.space.run(search.runner, lambda oracle, part: settle(oracle, sink, part, groups), parts)


def _by_halves(search: Search, sink: NearestSink, members: Items, groups: Items) -> None:
    if len(members) <= FEW_ITEMS:
        return _pair_by_pair(search, sink, [members], groups)
    first, second = np.array_split(members, 2)
    _by_halves(search, sink, first, groups)
    search.local().across(first[sink.nearest[first] < 0], second, sink)
    _by_halves(search, sink, second, groups)
