"""DBSCAN at many settings, for the price of one search."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from textdbscan.core.threshold import Threshold
from textdbscan.corpus.items import Corpus
from textdbscan.corpus.sides import Side
from textdbscan.corpus.tables import as_weights, for_each_row
from textdbscan.options import Options, check_options
from textdbscan.options.values import check_min_samples, one_or_more
from textdbscan.pairs import find_pairs
from textdbscan.results import Clustering, Pairs, Stats
from textdbscan.search.dbscan import DbscanSink
from textdbscan.search.dispatch import Search
from textdbscan.search.sinks import FanSink


def sweep(
    texts: Any,
    *,
    column: str | Sequence[str] | None = None,
    by: str | Iterable[Any] | None = None,
    similarity: float | Iterable[float] | None = None,
    eps: float | Iterable[float] | None = None,
    min_samples: int | Iterable[int] = 2,
    sample_weight: Iterable[int] | None = None,
    **keywords: Any,
) -> list[Clustering]:
    """What `cluster` gives at each threshold, and within that at each `min_samples`.

    >>> results = sweep(["color", "colour", "colours"], eps=[1, 0])
    >>> [(result.eps, result.labels.tolist()) for result in results]
    [(1, [0, 0, 0]), (0, [-1, -1, -1])]
    """
    side = Side.of(texts, column, by)
    unkeyed = check_sweep(min_samples, similarity=similarity, eps=eps, **keywords)
    settings = [(options.keyed(side), count) for options, count in unkeyed]
    limits = [options.threshold.limit for options, _ in settings]
    loosest, _ = settings[limits.index(max(limits))]
    given, steps = as_weights(sample_weight), [f"{o.threshold}/{n}" for o, n in settings]
    with loosest.runner(task="sweep", settings=steps, sample_weight=given) as runner:
        corpus = Corpus.read(runner, loosest, side)
        algorithm = loosest.algorithm_for(corpus, runner, clustering=False)
        weights = corpus.totals(for_each_row(given, corpus.rows))
        sinks = [DbscanSink(weights, min_samples) for _, min_samples in settings]
        # What is joined at the tightest threshold and the most samples is joined at every setting.
        strictest = min(range(len(sinks)), key=lambda i: (limits[i], -settings[i][1]))
        fan = FanSink(sinks, limits, sinks[strictest])
        Search(corpus.space, algorithm, runner).within(corpus.items, fan)
    stats = Stats.of(corpus, loosest, algorithm, runner)
    return [
        Clustering.of(
            *sink.finish(), stats, min_samples, corpus.under(options.threshold), options, weights
        )
        for sink, (options, min_samples) in zip(sinks, settings, strict=True)
    ]


def check_sweep(min_samples: Any, **keywords: Any) -> list[tuple[Options, int]]:
    """The options and `min_samples` of each result."""
    name = "similarity" if keywords.get("eps") is None else "eps"
    values = _steps(name, keywords.pop(name, None))
    options = [check_options(**keywords | {name: value}) for value in values]
    options[0].checked(pairs=True)
    counts = [check_min_samples(count) for count in _steps("min_samples", min_samples)]
    return list(product(options, counts))


def _steps(name: str, given: Any) -> list[Any]:
    if not (values := [None] if given is None else one_or_more(given)):
        raise ValueError(f"{name} must hold at least one value; got none")
    return values


def sweep_against(texts: Any, **keywords: Any) -> list[Pairs]:
    """What `find_pairs` gives with a reference at each threshold. For the command."""
    name = "similarity" if keywords.get("eps") is None else "eps"
    values = _steps(name, keywords[name])
    loosest = min(values) if name == "similarity" else max(values)
    pairs = find_pairs(texts, **keywords | {name: loosest})
    # Such an item is in every row at the loosest threshold, but may be worth finding at another.
    if name == "eps" and len(values) > 1 and pairs.stats.too_short and _may_outgrow(pairs):
        raise ValueError(
            f"eps {loosest} is as much as some items are long, so the thresholds would not look "
            f"for the same items: try a lower eps, or give --min-length {loosest + 1}"
        )
    return [_within(pairs, replace(pairs.options.threshold, value=value)) for value in values]


def _may_outgrow(pairs: Pairs) -> bool:
    options = pairs.options
    shortest = min(options.least_length(of_tokens=_has_tokens(pairs)), options.window or math.inf)
    return options.threshold.value >= shortest


def _has_tokens(pairs: Pairs) -> bool:
    corpus = pairs.corpus
    return not isinstance(corpus.columns[0][corpus.rows + corpus.too_short[0]], str)


def _within(pairs: Pairs, threshold: Threshold) -> Pairs:
    gaps = -pairs.similarity if threshold.by_similarity else pairs.distance
    arrays = {name: value for name, value in vars(pairs).items() if isinstance(value, np.ndarray)}
    kept: dict[str, Any] = {name: array[gaps <= threshold.limit] for name, array in arrays.items()}
    return replace(pairs, options=replace(pairs.options, threshold=threshold), **kept)
