"""Every matching pair of rows."""

from collections.abc import Iterable, Sequence
from typing import Any, Unpack

import numpy as np

from textdbscan.core.arrays import Longs
from textdbscan.corpus.items import Corpus
from textdbscan.corpus.sides import Side
from textdbscan.options import Keywords, Options, check_options, check_parts
from textdbscan.options.combinations import check_together
from textdbscan.results import Pairs, Stats
from textdbscan.search.dispatch import Search
from textdbscan.search.inside.stream import find_inside
from textdbscan.search.sinks import PairSink, check_pair_count

# A pair takes 32 bytes in the result, and about three times that on the way.
MOST_PAIRS = 100_000_000


def find_pairs(
    texts: Any,
    *,
    column: str | Sequence[str] | None = None,
    by: str | Iterable[Any] | None = None,
    against: Any = None,
    against_column: str | Sequence[str] | None = None,
    inside: bool = False,
    window: int | None = None,
    min_length: int | None = None,
    **keywords: Unpack[Keywords],
) -> Pairs:
    """The pairs of rows that match: within `texts`, or one of them with one of `against`.

    With `inside`, the pairs of a row and a row of `against` that it holds.

    >>> pairs = find_pairs(["color", "shape", "colour"], eps=1)
    >>> pairs.left, pairs.right, pairs.distance
    (array([0]), array([2]), array([1]))
    """
    ours = Side.of(texts, column, by)
    check_together(against=against is not None, against_column=against_column is not None)
    theirs = ours.reference(against, against_column)
    options = check_parts(check_options(**keywords), bool(theirs), inside, window, min_length)
    options = options.keyed(ours).checked(pairs=True)
    if theirs and inside:
        return _holding(options, ours, theirs)
    return _matching(options, ours, theirs)


def _holding(options: Options, ours: Side, theirs: Side) -> Pairs:
    algorithm = options.chosen_algorithm
    with options.runner(task="pairs") as runner:
        rows, lines, similarity = find_inside(
            runner, options.local(), ours, theirs, algorithm == "brute", MOST_PAIRS
        )
    left, right, distance, start, end = lines.T.copy()
    stats = Stats.of(rows, options, algorithm, runner)
    return Pairs(stats, rows, options.local(), left, right, distance, similarity, start, end)


def _matching(options: Options, ours: Side, theirs: Side | None) -> Pairs:
    with options.runner(task="pairs") as runner:
        corpus = Corpus.read(runner, options, ours, theirs)
        algorithm = options.algorithm_for(corpus, runner, clustering=False)
        search, sink = Search(corpus.space, algorithm, runner), PairSink(MOST_PAIRS)
        copies = corpus.totals(np.ones(len(corpus.item_of_row), np.int64))
        if theirs is None:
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
        right=right - (0 if theirs is None else corpus.rows),
        distance=options.metric.reported(found["distance"][source]),
        similarity=found["similarity"][source],
        stats=Stats.of(corpus, options, algorithm, runner),
        corpus=corpus,
        options=options.local(),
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
