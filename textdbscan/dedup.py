"""Removes near-duplicates, and names for each the row that it duplicates."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypedDict, Unpack

import numpy as np

from textdbscan.clustering import find_clusters
from textdbscan.core.arrays import Floats, Longs
from textdbscan.corpus.items import Corpus, Rows
from textdbscan.corpus.keep import check_keep, keep_order
from textdbscan.corpus.sides import Side
from textdbscan.errors import check_flag, warn
from textdbscan.options import Keywords, Options, check_options, check_parts
from textdbscan.options.combinations import check_together
from textdbscan.options.values import check_min_samples
from textdbscan.results import Cutting, Deduplication, Stats
from textdbscan.runtime.runner import Runner
from textdbscan.search.dispatch import Search
from textdbscan.search.inside.stream import closest, find_inside
from textdbscan.search.keepers import best_of_each, greedy, nearest_in_reference, ranked


def deduplicate(
    texts: Any,
    *,
    column: str | Sequence[str] | None = None,
    by: str | Iterable[Any] | None = None,
    against: Any = None,
    keep: str | Iterable[float | None] = "first",
    transitive: bool = False,
    min_samples: int = 2,
    against_column: str | Sequence[str] | None = None,
    within: bool = False,
    inside: bool = False,
    window: int | None = None,
    min_length: int | None = None,
    passages: str | None = None,
    **keywords: Unpack[Keywords],
) -> Deduplication:
    """Takes rows in the order of `keep`, and removes each that matches a row already kept.

    `keep` is "first", "longest", "shortest", or a score for each row. With `transitive`, one row
    stays of each DBSCAN cluster. With `against`, only the rows that match one of those go, or with
    `inside`, that hold one; `within` then removes the duplicates among the rest too. With
    `passages`, "line" or "paragraph", those are compared and cut out, and the result has `texts`.

    >>> result = deduplicate(["the quick brown fox", "a lazy dog", "the quick brown fax"])
    >>> result.kept, result.removed, result.duplicate_of, result.distance
    (array([0, 1]), array([2]), array([0]), array([1]))
    """
    ours = Side.of(texts, column, by)
    check_together(against=against is not None, against_column=against_column is not None)
    theirs = ours.reference(against, against_column)
    options = check_options(**keywords).keyed(ours)
    options = check_parts(options, bool(theirs), inside, window, min_length, passages)
    rule = check_rule(options, keep, transitive, min_samples, bool(theirs), within)
    metric = options.metric
    if options.similarity == metric.least_similarity or options.eps == metric.greatest_distance:
        warn(f"at {options.threshold}, every row matches every other, however unlike")
    result = _deduplicated(ours, theirs, options, rule, keep)
    return Cutting.of(result) if passages else result


def _deduplicated(
    ours: Side, theirs: Side | None, options: Options, rule: "Rule", scores: Any
) -> Deduplication:
    """First what the reference removes, and then the duplicates among the rest."""
    clustering, inside = rule["transitive"] and not theirs, options.inside
    algorithm = options.chosen_algorithm
    # Without `within`, a work folder knows the run as it did before there was that option.
    purpose = {name: value for name, value in rule.items() if name != "within" or value}
    with options.runner(task="dedup", **purpose) as runner:
        rows: Rows
        removals, found, held, corpus = Removals.none(), None, None, None
        if rule["within"] or not inside:
            rows = corpus = Corpus.read(runner, options, ours, None if inside else theirs)
            algorithm = options.algorithm_for(corpus, runner, clustering)
        if theirs and inside:
            rows, removals, found = _holding(runner, options, corpus or ours, theirs)
        elif theirs and corpus:
            removals, found = _matching(corpus, Search(corpus.space, algorithm, runner), options)
        if corpus and (rule["within"] or not theirs):
            rest = corpus.without(removals.rows)
            search = Search(rest.space, algorithm, runner)
            more, held = _duplicates(rest, search, options, rule, scores)
            removals = removals.joined(more)
    in_reference = removals.named >= rows.rows
    return Deduplication(
        kept=np.delete(np.arange(rows.rows), removals.rows),
        removed=removals.rows,
        duplicate_of=removals.named - rows.rows * in_reference,
        in_reference=in_reference,
        distance=options.metric.reported(removals.distance),
        similarity=removals.similarity,
        start=removals.start if inside else None,
        end=removals.end if inside else None,
        found=found,
        stats=Stats.of(rows, options, algorithm, runner, held),
        corpus=rows.bare(),
        options=options.local(),
        **rule,
    )


class Rule(TypedDict):
    """Which of the matching rows stay."""

    keep: str
    transitive: bool
    min_samples: int
    within: bool


def check_rule(
    options: Options, keep: Any, transitive: bool, min_samples: int, against: bool, within: bool
) -> Rule:
    rule = Rule(
        keep=check_keep(keep),
        transitive=check_flag("transitive", transitive),
        min_samples=check_min_samples(min_samples),
        within=check_flag("within", within),
    )
    options.checked(
        against=against,
        within=within,
        transitive=transitive,
        keep=rule["keep"] != "first",
        min_samples=min_samples != 2 and min_samples,
        pairs=against or not transitive,
    )
    return rule


class Removals(NamedTuple):
    rows: Longs  # ascending
    named: Longs  # a reference's rows follow the others
    distance: Floats
    similarity: Floats
    start: Longs  # -1 for a whole row
    end: Longs

    @classmethod
    def none(cls) -> "Removals":
        longs, floats = np.zeros(0, np.int64), np.zeros(0)
        return cls(longs, longs, floats, floats, longs, longs)

    @classmethod
    def of(
        cls, corpus: Corpus, named: Longs, figures: Floats, threads: int, matching: bool
    ) -> "Removals":
        """From what each row names, and each item's figures, which are NaN where not yet known."""
        rows = np.flatnonzero((named >= 0) & (named != np.arange(corpus.rows)))
        distance, similarity = figures[corpus.item_of_row[rows]].T.copy()
        unknown = np.isnan(distance)
        distance[unknown], similarity[unknown] = corpus.measure(
            named[rows[unknown]], rows[unknown], threads, matching
        )
        return cls(rows, named[rows], distance, similarity, *np.full((2, len(rows)), -1))

    def joined(self, other: "Removals") -> "Removals":
        order = np.argsort(np.append(self.rows, other.rows), kind="stable")
        return Removals._make(np.append(*both)[order] for both in zip(self, other, strict=True))


def _duplicates(
    corpus: Corpus, search: Search, options: Options, rule: Rule, scores: Any
) -> tuple[Removals, int | None]:
    """Also the most rows that a stream held."""
    ranks, best_row = ranked(corpus, keep_order(rule["keep"], scores, corpus))
    if rule["transitive"]:
        weights = np.ones(corpus.rows, np.int64)
        _, groups, _, held = find_clusters(corpus, search, weights, rule["min_samples"], options)
        keepers, figures = best_of_each(groups, ranks), np.full((len(ranks), 2), np.nan)
    else:
        (keepers, figures), held = greedy(search, ranks), None
    named = corpus.by_row(best_row[keepers], -1)
    return Removals.of(corpus, named, figures, options.threads, not rule["transitive"]), held


def _matching(corpus: Corpus, search: Search, options: Options) -> tuple[Removals, Longs]:
    """Also the rows of the reference that are found."""
    named, sink = nearest_in_reference(corpus, search)
    found = np.append(sink.matched, False)[corpus.item_of_row[corpus.rows :]]
    return Removals.of(corpus, named, sink.figures, options.threads, True), np.flatnonzero(found)


def _holding(
    runner: Runner, options: Options, ours: Corpus | Side, theirs: Side
) -> tuple[Rows, Removals, Longs]:
    rows, lines, similarity = find_inside(
        runner, options.local(), ours, theirs, options.algorithm == "brute"
    )
    row, item, distance, start, end = lines.T
    best = closest(row, distance if options.similarity is None else -similarity)
    each = row, item + rows.rows, distance.astype(float), similarity, start, end
    return rows, Removals._make(array[best] for array in each), np.unique(item)
