"""The table of metrics. To add one, add a row, and if need be a subclass of `Metric`."""

import sys
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from rapidfuzz import fuzz
from rapidfuzz.distance import (
    OSA,
    DamerauLevenshtein,
    Hamming,
    Indel,
    Jaro,
    JaroWinkler,
    LCSseq,
    Levenshtein,
)

from textdbscan.metrics.base import Metric
from textdbscan.metrics.edits import EditMetric
from textdbscan.metrics.others import Cosine, Euclidean, Function, Jaccard
from textdbscan.metrics.scorers import ScorerMetric, WholeScorerMetric

_LCS = EditMetric("lcs", LCSseq.distance, spoils=2)  # its edit may drop a unit from each text

METRICS: dict[str, Metric] = {
    metric.name: metric
    for metric in [
        EditMetric("levenshtein", Levenshtein.distance),
        EditMetric("indel", Indel.distance, swap=2),
        _LCS,
        EditMetric("damerau", DamerauLevenshtein.distance, gap=1, bound=_LCS),
        EditMetric("osa", OSA.distance, gap=1, is_metric=False),
        EditMetric("hamming", Hamming.distance),
        ScorerMetric("jaro", Jaro.similarity),
        ScorerMetric("jaro_winkler", JaroWinkler.similarity),
        Jaccard("jaccard"),
        Euclidean("euclidean"),
        Cosine("cosine"),
    ]
}
VECTOR_METRICS = tuple(name for name, metric in METRICS.items() if metric.compares == "vectors")


def check_metric(metric: Any, params: Any, by_similarity: bool) -> Metric:
    """The metric for a name, a rapidfuzz scorer or a function."""
    if not isinstance(params, Mapping | None):
        raise TypeError(f"metric_params must be a dict; got {params!r}")
    # With eps, a partial distance is right as a function, and takes keywords that we don't.
    if (
        isinstance(metric, partial)
        and _is_scorer(metric.func)
        and not metric.args
        and (by_similarity or "distance" not in metric.func.__name__)
    ):
        metric, params = metric.func, {**metric.keywords, **(params or {})}
    if isinstance(metric, str) and metric in METRICS:
        found = METRICS[metric]
    elif _is_scorer(metric):
        found = _for_scorer(metric, by_similarity)
    elif callable(metric):
        found = Function(getattr(metric, "__name__", "function"), metric)
    else:
        raise ValueError(
            f"metric must be one of {', '.join(METRICS)}, or in Python a rapidfuzz scorer or a "
            f"function; got {metric!r}"
        )
    if hasattr(found, "scorer") and not hasattr(found.scorer, "_RF_Scorer"):
        raise ImportError(
            f"{found.name} needs the compiled rapidfuzz, and its pure Python version is loaded: "
            "unset RAPIDFUZZ_IMPLEMENTATION, or install a wheel of rapidfuzz"
        )
    return found.configured(params or {})


def _is_scorer(metric: Any) -> bool:
    # A decorated function inherits the attributes of the scorer that it wraps.
    return callable(metric) and metric is getattr(metric, "_RF_OriginalScorer", object())


def _for_scorer(scorer: Callable[..., Any], by_similarity: bool) -> Metric:
    module = sys.modules[scorer.__module__]
    name = f"{scorer.__module__.rpartition('.')[2]}.{scorer.__name__}"
    distance = (
        Indel.distance if scorer in (fuzz.ratio, fuzz.QRatio) else vars(module).get("distance")
    )
    edits = next(
        (m for m in METRICS.values() if isinstance(m, EditMetric) and m.scorer is distance), None
    )
    if isinstance(scorer("a", "a"), float):
        return ScorerMetric(name, scorer, edits)
    # A whole-number score has no upper end, so it stands for its module's distance.
    if edits:
        return edits
    if by_similarity:
        return ScorerMetric(name, module.normalized_similarity)
    return WholeScorerMetric(name, module.distance)
