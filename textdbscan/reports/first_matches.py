"""What a threshold does: sample pairs that a tighter one doesn't admit, and the rows it removes.

A sweep keeps no pairs. But its labels tell which rows gained company, so a few of those are
searched for again, among the rows of the clusters that they are in.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from textdbscan.core.arrays import Items, Longs
from textdbscan.pairs import MOST_PAIRS
from textdbscan.results import Clustering
from textdbscan.search.dispatch import Search
from textdbscan.search.keepers import greedy
from textdbscan.search.sinks import PairSink

EXAMPLES = 5
# More probes find a pair more surely, but each may be compared with every clustered row.
_PROBES = 16
_GOLDEN_RATIO = (1 + 5**0.5) / 2  # its multiples scatter evenly, with no seed or generator


class Match(NamedTuple):
    left: int
    right: int
    distance: float
    similarity: float


def first_matches(result: Clustering, tighter: Clustering | None) -> list[Match]:
    """A few pairs of rows, no two with a row in common, the farthest first."""
    corpus = result.corpus
    probes = _probes(result, tighter)
    if not len(probes):
        return []
    labels = result.labels[corpus.first_row]
    others = np.setdiff1d(corpus.items[np.isin(labels, labels[probes])], probes)
    sink = PairSink(MOST_PAIRS)
    options = replace(result.options, progress=False, algorithm="auto")
    with options.runner() as runner:
        search = Search(corpus.space, options.chosen_algorithm, runner)
        search.within(probes, sink)
        search.across(probes, others, sink)

    pairs = sink.pairs()
    rows = np.sort(corpus.first_row[np.array([pairs["a"], pairs["b"]])], axis=0)
    gaps = pairs["distance"] if result.similarity is None else -pairs["similarity"]
    order = np.lexsort((rows[1], rows[0], -gaps))
    if tighter is not None:
        order = order[gaps[order] > tighter.options.threshold.limit]
    matches: list[Match] = []
    while len(order) and len(matches) < EXAMPLES:
        pair, (left, right) = pairs[order[0]], rows[:, order[0]].tolist()
        matches.append(Match(left, right, float(pair["distance"]), float(pair["similarity"])))
        order = order[~np.isin(rows[:, order], (left, right)).any(axis=0)]
    return matches if matches or tighter else _copies(result, probes)


def rows_removed(result: Clustering) -> int:
    """By `deduplicate`, which keeps the first."""
    corpus, options = result.corpus, replace(result.options, progress=False, algorithm="auto")
    groups = result.labels[corpus.first_row].astype(np.int32) if result.min_samples <= 2 else None
    with options.runner() as runner:
        search = Search(corpus.space, options.chosen_algorithm, runner)
        keepers, _ = greedy(search, corpus.items, groups)
    return corpus.rows - corpus.blank - int(np.count_nonzero(keepers == corpus.items))


def _probes(result: Clustering, tighter: Clustering | None) -> Items:
    """Clustered items, first those whose group grew, and of those the ones that were most alone."""
    items, rows = result.corpus.items, result.corpus.first_row
    labels = result.labels[rows]
    before = _company(np.full(len(rows), -1) if tighter is None else tighter.labels[rows])
    order = np.lexsort((items * _GOLDEN_RATIO % 1, before, _company(labels) <= before))
    return np.sort(items[order[labels[order] >= 0][:_PROBES]])


def _company(labels: Longs) -> Longs:
    """How many items are in the group of each. Noise is alone."""
    return np.where(labels < 0, 1, np.bincount(labels + 1)[labels + 1])


def _copies(result: Clustering, items: Items) -> list[Match]:
    """Exact copies, which the search never sees as pairs."""
    corpus = result.corpus
    similarity = 1.0 if corpus.space.metric.has_similarity else np.nan
    copies = (np.flatnonzero(corpus.item_of_row == item)[:2].tolist() for item in items)
    return [Match(rows[0], rows[1], 0, similarity) for rows in copies if len(rows) > 1][:EXAMPLES]
