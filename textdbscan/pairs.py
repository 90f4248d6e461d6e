"""Every matching pair of rows."""

from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from textdbscan.algorithms import choose
from textdbscan.core.arrays import Longs
from textdbscan.core.sink import PairSink, check_pair_count
from textdbscan.corpus import Corpus
from textdbscan.job import Job
from textdbscan.options import Keywords, check_options
from textdbscan.results import Pairs, Stats
from textdbscan.search import Search

# A pair takes 32 bytes in the result, and about three times that on the way.
MOST_PAIRS = 100_000_000


def find_pairs(
    texts: Any,
    *,
    column: str | Sequence[str] | None = None,
    against: Any = None,
    **keywords: Unpack[Keywords],
) -> Pairs:
    """The pairs of rows that match: within `texts`, or one of them with one of `against`.

    >>> pairs = find_pairs(["color", "shape", "colour"], eps=1)
    >>> pairs.left, pairs.right, pairs.distance
    (array([0]), array([2]), array([1]))
    """
    options = check_options(**keywords)
    algorithm = choose(options, clustering=False)
    with Job(options, task="pairs") as job:
        corpus = Corpus.read(job, texts, column, against)
        search, sink = Search(corpus.space, algorithm, job), PairSink(MOST_PAIRS)
        copies = corpus.totals(np.ones(len(corpus.item_of_row), np.int64))
        if against is None:
            check_pair_count(int((copies * (copies - 1) // 2).sum()), MOST_PAIRS)
            search.within(corpus.items, sink)
            similarity = 1 if options.metric.has_similarity else np.nan
            sink.add_copies(corpus.items[copies > 1], similarity)
        else:
            search.across(corpus.items, corpus.reference_items, sink)
    found = sink.pairs()
    left, right, source = _rows_of(found["a"], found["b"], copies, corpus)
    return Pairs(
        left=left,
        right=right - (0 if against is None else corpus.rows),
        distance=options.metric.reported(found["distance"][source]),
        similarity=found["similarity"][source],
        stats=Stats.of(corpus, algorithm, job),
        corpus=corpus,
    )


def _rows_of(a: Longs, b: Longs, copies: Longs, corpus: Corpus) -> tuple[Longs, Longs, Longs]:
    """The pairs of rows, sorted, that pairs of items stand for, and which each came from."""
    counts = copies[a] * copies[b]
    check_pair_count(int(np.where(a == b, (counts - copies[a]) // 2, counts).sum()), MOST_PAIRS)
    rows = np.argsort(corpus.item_of_row, kind="stable")
    starts = len(rows) - copies.sum() + np.cumsum(copies) - copies  # blank rows sort first
    source = np.repeat(np.arange(len(a)), counts)
    i, j = np.divmod(
        np.arange(len(source)) - (np.cumsum(counts) - counts)[source], copies[b][source]
    )
    once = (a != b)[source] | (i < j)
    source = source[once]
    one, other = rows[starts[a][source] + i[once]], rows[starts[b][source] + j[once]]
    left, right = np.minimum(one, other), np.maximum(one, other)
    order = np.argsort(left * len(rows) + right)
    return left[order], right[order], source[order]
