"""DBSCAN at many settings, for the price of one search."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from textdbscan.algorithms import choose
from textdbscan.core.dbscan import DbscanSink
from textdbscan.core.sink import FanSink
from textdbscan.corpus import Corpus
from textdbscan.job import Job
from textdbscan.options import Options, check_min_samples, check_options
from textdbscan.results import Clustering, Stats
from textdbscan.rows import as_weights, for_each_row
from textdbscan.search import Search


def sweep(
    texts: Any,
    *,
    column: str | Sequence[str] | None = None,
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
    settings = check_sweep(min_samples, similarity=similarity, eps=eps, **keywords)
    limits = [options.threshold.limit for options, _ in settings]
    loosest, _ = settings[limits.index(max(limits))]
    algorithm = choose(loosest, clustering=False)
    given, steps = as_weights(sample_weight), [f"{o.threshold}/{n}" for o, n in settings]
    with Job(loosest, task="sweep", settings=steps, sample_weight=given) as job:
        corpus = Corpus.read(job, texts, column)
        weights = corpus.totals(for_each_row(given, corpus.rows))
        sinks = [DbscanSink(weights, min_samples) for _, min_samples in settings]
        # What is joined at the tightest threshold and the most samples is joined at every setting.
        strictest = min(range(len(sinks)), key=lambda i: (limits[i], -settings[i][1]))
        fan = FanSink(sinks, limits, sinks[strictest])
        Search(corpus.space, algorithm, job).within(corpus.items, fan)
    stats = Stats.of(corpus, algorithm, job)
    return [
        Clustering.of(*sink.finish(), stats, min_samples, corpus.under(options), weights)
        for sink, (options, min_samples) in zip(sinks, settings, strict=True)
    ]


def check_sweep(min_samples: Any, **keywords: Any) -> list[tuple[Options, int]]:
    """The options and `min_samples` of each result."""
    name = "similarity" if keywords.get("eps") is None else "eps"
    values = _one_or_more(name, keywords.pop(name, None))
    options = [check_options(**keywords | {name: value}) for value in values]
    choose(options[0], clustering=False)
    counts = [check_min_samples(count) for count in _one_or_more("min_samples", min_samples)]
    return list(product(options, counts))


def _one_or_more(name: str, given: Any) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    if not (values := list(given)):
        raise ValueError(f"{name} must hold at least one value; got none")
    return values
