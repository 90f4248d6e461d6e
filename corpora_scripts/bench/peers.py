"""The programs that are timed: textdbscan and its peers."""

from collections.abc import Callable
from fractions import Fraction
from importlib.util import find_spec
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

import textdbscan
from bench import labels, minhash
from bench.labels import Labels


class Case(NamedTuple):
    file: str
    jobs: int
    similarity: float | None = None
    eps: int | None = None
    min_samples: int = 2
    more: tuple[tuple[str, Any], ...] = ()  # further options of ours

    @property
    def keywords(self) -> dict[str, Any]:
        return dict(self.more, similarity=self.similarity, eps=self.eps, n_jobs=self.jobs)

    def edits_allowed(self, longer_length: int) -> int:
        if self.eps is not None:
            return self.eps
        return int(longer_length * (1 - Fraction(str(self.similarity))))


class Contender(NamedTuple):
    """Only `run` is timed: its modules are imported before, and its answer is read after."""

    name: str
    modules: tuple[str, ...]
    run: Callable[[list[str], Case], Any]
    labels: Callable[[Any, int], Labels] | None  # of an answer and the number of rows

    @property
    def installed(self) -> bool:
        return all(find_spec(module.partition(".")[0]) for module in self.modules)


def _cluster(texts: list[str], case: Case) -> Any:
    return textdbscan.cluster(texts, min_samples=case.min_samples, **case.keywords)


def _cluster_labels(result: Any, rows: int) -> Labels:
    return labels.of_core_rows(result.labels, result.core)


def _deduplicate(texts: list[str], case: Case) -> Any:
    return textdbscan.deduplicate(texts, **case.keywords)


def _rapidfuzz(texts: list[str], case: Case) -> Labels:
    """rapidfuzz at its best: no copies, no hopeless lengths, whole cutoffs, its batch matcher."""
    from rapidfuzz.distance import Levenshtein
    from rapidfuzz.process import Matcher
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    items = sorted(filter(str.strip, dict.fromkeys(texts)), key=len)
    if not items:
        return np.full(len(texts), labels.NOISE)
    lengths = np.fromiter(map(len, items), np.int64)
    degrees, neighbors, stop = [], [], 0
    for length, same_length in groupby(items, len):
        queries = list(same_length)
        stop += len(queries)
        cutoff = case.edits_allowed(length)
        start = int(lengths.searchsorted(length - cutoff))
        matcher = Matcher(items[start:stop], Levenshtein.distance)
        found = matcher.within(queries, score_cutoff=cutoff, workers=case.jobs)
        degrees.append(np.diff(found.indptr))
        neighbors.append(found.indices + start)
    targets = np.concatenate(neighbors)
    offsets = np.concatenate([[0], *degrees]).cumsum()
    graph = csr_array((np.ones(len(targets), bool), targets, offsets), (len(items),) * 2)
    # At min_samples=2, the clusters are the components that hold more than one row.
    components = connected_components(graph, directed=False)[1].tolist()
    component_of = dict(zip(items, components, strict=True))
    return labels.number_clusters(np.array([component_of.get(text, -1) for text in texts]))


def _rapidfuzz_labels(found: Labels, rows: int) -> Labels:
    return found


def _minhash(texts: list[str], case: Case) -> list[bool]:
    return minhash.flag_duplicates(texts, case.similarity)


def _gaoya(texts: list[str], case: Case) -> list[bool]:
    return minhash.flag_with_gaoya(texts, case.similarity)


def _symscan(texts: list[str], case: Case) -> Any:
    """Its search alone: it does not cluster."""
    from symscan import get_neighbors_within

    return get_neighbors_within(texts, max_distance=case.eps)


def _symscan_labels(found: Any, rows: int) -> Labels:
    left, right, _ = found
    return labels.of_pairs(left, right, rows)


def _scikit_learn(texts: list[str], case: Case) -> Any:
    from rapidfuzz.distance import Levenshtein
    from rapidfuzz.process import cdist
    from sklearn.cluster import DBSCAN

    distances = cdist(
        texts,
        texts,
        scorer=Levenshtein.distance,
        score_cutoff=case.eps,
        dtype=np.float32,  # which scikit-learn takes without converting
        workers=case.jobs,
    )
    return DBSCAN(case.eps, min_samples=case.min_samples, metric="precomputed").fit(distances)


def _scikit_learn_labels(fitted: Any, rows: int) -> Labels:
    return labels.of_core_rows(fitted.labels_, fitted.core_sample_indices_)


CLUSTER = Contender("cluster", (), _cluster, _cluster_labels)
DEDUPLICATE = Contender("deduplicate", (), _deduplicate, None)
RAPIDFUZZ = Contender(
    "rapidfuzz", ("rapidfuzz.process", "scipy.sparse.csgraph"), _rapidfuzz, _rapidfuzz_labels
)
MINHASH = Contender("MinHash", ("rensa",), _minhash, None)
GAOYA = Contender("gaoya", ("gaoya.minhash",), _gaoya, None)
SYMSCAN = Contender("symscan", ("symscan", "scipy"), _symscan, _symscan_labels)
SCIKIT_LEARN = Contender(
    "cdist and DBSCAN",
    ("rapidfuzz.process", "sklearn.cluster"),
    _scikit_learn,
    _scikit_learn_labels,
)
