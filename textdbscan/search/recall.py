"""Measures the share of the matching pairs of rows that a sketch finds, on a random sample.

Each pair has one query, its longer item. So searching exactly for a sample of queries gives a fair
sample of the pairs. Whether the sketch finds a pair depends on that pair alone, so it can be asked
again about just those.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from textdbscan.core.arrays import Floats, Items, Longs
from textdbscan.corpus.items import Corpus
from textdbscan.runtime.runner import Runner
from textdbscan.search.dispatch import Search
from textdbscan.search.sinks import PairSink

# The queries in each try. A try starts anew, so they are few and grow fast.
SAMPLES = (256, 4096, 32768)
# Trying ends once the interval is this close to the estimate.
MARGIN = 0.05
# Dense data has too many pairs even for a sample, so both sides are thinned to give this many.
MOST_PAIRS = 1 << 18
# Preparing a target costs more than comparing it, so past this many, more queries are drawn.
MOST_TARGETS = 1 << 18
DEVIATIONS = 1.96  # for 95% confidence


class Recall(NamedTuple):
    estimate: float
    interval: tuple[float, float]


class Sample(NamedTuple):
    """Items, each drawn by itself. One with more copies has more pairs, and a greater chance."""

    items: Items
    chances: Floats  # of every item

    @classmethod
    def of(cls, copies: Longs, count: float, rng: np.random.Generator) -> "Sample":
        chances = np.minimum(np.maximum(count * copies / copies.sum(), count / len(copies)), 1)
        return cls(np.flatnonzero(rng.random(len(copies)) < chances).astype(np.int32), chances)

    def spread(self, items: Items, shares: Floats) -> float:
        """One over the number of independent draws that these shares of the pairs are worth.

        The pairs of one item are taken to be found or missed together, which is the worst case.
        """
        totals = np.bincount(items, shares, len(self.chances))
        return float(((1 - self.chances) * totals**2).sum())


def measure_recall(corpus: Corpus, runner: Runner) -> Recall:
    search = Search(corpus.space, "sketch", runner)
    copies = corpus.totals(np.ones(len(corpus.item_of_row), np.int64))
    if not len(copies):
        return Recall(1.0, (1.0, 1.0))
    rng, density = np.random.default_rng(0), 1.0
    for count in SAMPLES:
        compared = min(count * len(copies), MOST_PAIRS / density)
        drawn = max(min(count, math.sqrt(compared)), compared / MOST_TARGETS)
        queries, targets = Sample.of(copies, drawn, rng), Sample.of(copies, compared / drawn, rng)
        matches = _pairs(search.local("filter"), corpus, queries.items, targets.items)
        found = _pairs(search.local(), corpus, np.unique(matches[0]), np.unique(matches[1]))
        recall = _estimate(corpus, copies, queries, targets, matches, found)
        if max(abs(end - recall.estimate) for end in recall.interval) <= MARGIN:
            break
        density = (len(matches[0]) + 1) / (len(queries.items) * len(targets.items) + 1)
    return recall


def _pairs(search: Search, corpus: Corpus, queries: Items, targets: Items) -> tuple[Items, Items]:
    """The query and the target of each pair that the search finds."""
    sink, split = PairSink(sys.maxsize), len(corpus.items)
    if corpus.reference_rows is None:
        search.one_way(queries, targets, sink)
    else:
        search.one_way(queries[queries < split], targets[targets >= split], sink)
        search.one_way(queries[queries >= split], targets[targets < split], sink)
    pairs = np.sort(sink.pairs(), order=["a", "b"])  # sums must not depend on the threads
    return pairs["a"], pairs["b"]


def _estimate(
    corpus: Corpus,
    copies: Longs,
    queries: Sample,
    targets: Sample,
    matches: tuple[Items, Items],
    found: tuple[Items, Items],
) -> Recall:
    def stood_for(a: Items, b: Items) -> Floats:
        return copies[a] / queries.chances[a] * copies[b] / targets.chances[b]

    # Exact copies are never missed, and they need no sample to be counted.
    identical = (copies * (copies - 1) // 2).sum() if corpus.reference_rows is None else 0
    weights = stood_for(*matches)
    if not len(weights):
        everything = min(queries.chances.min(), targets.chances.min()) == 1
        return Recall(1.0, (float(everything), 1.0))
    share, shares = stood_for(*found).sum() / weights.sum(), weights / weights.sum()
    spread = queries.spread(matches[0], shares) + targets.spread(matches[1], shares)
    # The number of near pairs is an estimate too, which matters where copies are most of the pairs.
    doubt = math.exp(DEVIATIONS * math.sqrt(spread))

    def overall(share: float, near: float) -> float:
        return float(1 - (1 - share) * near / (near + identical))

    (low, high), near = _wilson(share, spread), weights.sum()
    return Recall(overall(share, near), (overall(low, near * doubt), overall(high, near / doubt)))


def _wilson(share: float, spread: float) -> tuple[float, float]:
    """Wilson's interval for a share of 1 / `spread` draws. It holds near 0 and 1 too."""
    pull = DEVIATIONS**2 * spread
    middle = (share + pull / 2) / (1 + pull)
    reach = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return max(min(middle - reach, share), 0), min(max(middle + reach, share), 1)
