import functools
import math
import pickle
import random
import threading

import numpy as np
import pytest
from rapidfuzz import fuzz, process, utils
from rapidfuzz.distance import (
    OSA,
    DamerauLevenshtein,
    Hamming,
    Indel,
    Jaro,
    JaroWinkler,
    LCSseq,
    Levenshtein,
    Prefix,
    SmithWaterman,
)
from reference import ALPHABETS, answer, dbscan, families, gaps_within, is_blank

import textdbscan as td

EDITS = [
    ("indel", Indel, {}),
    ("lcs", LCSseq, {}),
    ("damerau", DamerauLevenshtein, {}),
    ("osa", OSA, {}),
    ("hamming", Hamming, {}),
    *[
        ("levenshtein", Levenshtein, {"weights": weights})
        for weights in [(1, 1, 2), (2, 2, 1), (3, 3, 4), (1, 1, 5), (1, 1, 0), (0, 0, 1)]
    ],
]


def filled(texts):
    return np.array([not is_blank(text) for text in texts])


@pytest.mark.parametrize(("name", "module", "params"), EDITS)
@pytest.mark.parametrize(("count", "lengths"), [(600, (1, 14)), (200, (55, 75))])
def test_edit_metrics_equal_rapidfuzz(name, module, params, count, lengths, any_shape):
    texts = families(any_shape.random(), count, lengths, any_shape.choice(list(ALPHABETS)))
    distances, shared = (
        process.cdist(texts, texts, scorer=scorer, scorer_kwargs=params, dtype=np.int64)
        for scorer in (module.distance, module.similarity)
    )
    for threshold in ({"similarity": 0.8}, {"similarity": 0.9}, {"eps": 2}, {"eps": 5}):
        expected = dbscan(gaps_within(distances, distances + shared, filled(texts), **threshold), 3)
        result = td.cluster(texts, metric=name, metric_params=params, min_samples=3, **threshold)
        assert answer(result) == expected, threshold


@pytest.mark.parametrize("ngram", [1, 3, 5])
@pytest.mark.parametrize("alphabet", ["binary", "scripts"])
def test_jaccard_equals_the_overlap_of_python_sets(ngram, alphabet, any_shape):
    texts = families(ngram, 550, (1, 30), alphabet, change=0.1)
    sets = [{text[i : i + ngram] for i in range(max(1, len(text) - ngram + 1))} for text in texts]
    differing = np.array([[len(a ^ b) for b in sets] for a in sets])
    either = np.array([[len(a | b) for b in sets] for a in sets])
    options = {"metric": "jaccard", "metric_params": {"ngram": ngram}, "min_samples": 3}
    for similarity, eps in [(0.8, 0.2), (0.6, 0.4), (1, 0), (0, 1)]:
        expected = dbscan(gaps_within(differing, either, filled(texts), similarity), 3)
        assert answer(td.cluster(texts, similarity=similarity, **options)) == expected
        assert answer(td.cluster(texts, eps=eps, **options)) == expected


@pytest.mark.parametrize(
    ("metric", "scorer", "best", "params"),
    [
        ("jaro", Jaro.similarity, 1, {}),
        ("jaro_winkler", JaroWinkler.similarity, 1, {"prefix_weight": 0.2}),
        (JaroWinkler.distance, JaroWinkler.similarity, 1, {}),
        (Levenshtein.normalized_distance, Levenshtein.normalized_similarity, 1, {}),
        (OSA.normalized_similarity, OSA.normalized_similarity, 1, {}),
        (fuzz.ratio, fuzz.ratio, 100, {}),
        (fuzz.token_set_ratio, fuzz.token_set_ratio, 100, {}),
        (fuzz.WRatio, fuzz.WRatio, 100, {}),
        (Prefix.distance, Prefix.normalized_similarity, 1, {}),
        (SmithWaterman.similarity, SmithWaterman.normalized_similarity, 1, {}),
    ],
)
def test_any_scorer_equals_rapidfuzz(metric, scorer, best, params, any_shape):
    texts = families(5, 200, (4, 20))
    scores = process.cdist(texts, texts, scorer=scorer, scorer_kwargs=params, dtype=float) / best
    close = (scores >= 0.8 - 1e-9) & np.outer(filled(texts), filled(texts))
    result = td.cluster(texts, metric=metric, metric_params=params)
    assert answer(result) == dbscan(np.where(close, -scores, np.inf))


def test_a_scorers_distance_is_in_its_own_unit():
    pair = ["abcde", "abcdx"]
    for metric, eps in [(Levenshtein.distance, 1), (Prefix.distance, 1), (fuzz.ratio, 0.2)]:
        assert td.cluster(pair, metric=metric, eps=eps).labels.tolist() == [0, 0]
    assert td.cluster(pair, metric=fuzz.ratio, eps=0.19).labels.tolist() == [-1, -1]


def test_a_scorers_processor_is_applied():
    options = {"metric": fuzz.ratio, "metric_params": {"processor": utils.default_process}}
    result = pickle.loads(pickle.dumps(td.cluster(["HELLO!", "hello"], **options)))
    assert result.labels.tolist() == [0, 0]


def test_a_wrapped_scorer_is_called_as_the_function_it_is():
    doubled = functools.wraps(Levenshtein.distance)(lambda a, b: 2 * Levenshtein.distance(a, b))
    assert td.cluster(["ab", "ac"], metric=doubled, eps=1).labels.tolist() == [-1, -1]


@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize("lengths", [(1, 70), (120, 135), (1, 900)])
def test_the_levenshtein_kernel_equals_rapidfuzz(alphabet, lengths, vector_width):
    texts = [text for text in families(7, 60, lengths, alphabet, 0.6) if text.strip()]
    left, right = np.indices((len(texts), len(texts))).reshape(2, -1)
    distances, _ = td.cluster(texts).corpus.measure(left, right, threads=2)
    assert (
        distances.tolist()
        == process.cdist(texts, texts, scorer=Levenshtein.distance).ravel().tolist()
    )


@pytest.mark.parametrize("algorithm", ["auto", "brute"])
def test_vectors_and_functions_equal_plain_dbscan(algorithm):
    points = np.random.default_rng(0).integers(0, 40, (300, 2))
    distances = np.sqrt(((points[:, None] - points) ** 2).sum(2))
    expected = dbscan(np.where(distances <= 2, distances, np.inf), 4)
    for rows, metric in [
        (points, "euclidean"),
        ([f"{x}, {y}" for x, y in points], "euclidean"),
        (points, lambda a, b: np.linalg.norm(a - b)),
        ([{"at": point} for point in points.tolist()], lambda a, b: math.dist(a["at"], b["at"])),
    ]:
        result = td.cluster(rows, metric=metric, eps=2, min_samples=4, algorithm=algorithm)
        assert answer(result) == expected


@pytest.mark.parametrize(
    ("options", "algorithm"),
    [
        ({"metric": "damerau"}, "filter"),
        ({"metric": "jaccard"}, "filter"),
        ({"metric": fuzz.ratio}, "filter"),
        ({"metric": "jaro"}, "brute"),
        ({"metric": "euclidean", "eps": 1}, "products"),
        ({"metric": lambda a, b: a != b, "eps": 1}, "brute"),
    ],
)
def test_auto_picks_an_algorithm_that_is_valid(options, algorithm):
    assert td.cluster(["1", "2"], **options).stats.algorithm == algorithm


def test_a_function_runs_on_the_callers_thread_and_never_sees_a_blank():
    seen = []

    def metric(a, b):
        seen.append((a, b, threading.current_thread()))
        return 0

    result = td.cluster(
        ["A b", None, " ", "c"], metric=metric, eps=0, unit="word", normalize="case"
    )
    assert result.labels.tolist() == [0, -1, -1, 0]
    first, here = ("a", "b"), threading.current_thread()
    assert seen == [(first, first, here), (first, ("c",), here)]


@pytest.mark.parametrize(
    ("value", "error"),
    [(math.nan, ValueError), (-1, ValueError), (None, TypeError), ("1", TypeError)],
)
def test_a_function_that_returns_no_distance_names_the_rows(value, error):
    with pytest.raises(error, match=f"returned {value!r} for rows 1 and 3"):
        td.cluster([None, "a", "a", "b"], metric=lambda a, b: value, eps=1)


def test_a_functions_own_exception_reaches_the_caller():
    failure = KeyError(random.random())

    def metric(a, b):
        raise failure

    with pytest.raises(KeyError) as caught:
        td.cluster(["a", "b"], metric=metric, eps=1)
    assert caught.value is failure


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, 2], None, [3]], "row 2 has 1 numbers, but row 0 has 2"),
        ([[1, 2], [3, math.inf]], "row 1 .* finite"),
        (np.array([[1, 2], [math.nan, 1]]), "row 1 .* finite"),
        (["1 2", "one two"], "row 1 is str 'one two'"),
    ],
)
def test_a_bad_vector_names_its_row(rows, message):
    with pytest.raises(ValueError, match=message):
        td.cluster(rows, metric="euclidean", eps=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"metric": "dice"}, "levenshtein, indel, .* got 'dice'"),
        ({"metric": "euclidean"}, "no similarity: give eps"),
        ({"metric": "euclidean", "eps": 1, "unit": "word"}, "for text"),
        ({"metric_params": {"weights": (1, 2, 1)}}, "not symmetric"),
        ({"metric_params": {"weights": (1, 1)}}, "three whole numbers"),
        ({"metric_params": {"ngram": 2}}, "weights, processor; got 'ngram'"),
        ({"metric": "jaccard", "metric_params": {"ngram": 0}}, "ngram must be"),
        ({"metric": "hamming", "metric_params": {"pad": False}}, "always padded"),
        ({"metric": "jaro", "algorithm": "filter"}, "use algorithm auto or brute"),
        (
            {"algorithm": "gonzalez"},
            r"similarity breaks the triangle .*\(eps .* use algorithm filter",
        ),
        ({"algorithm": "approx", "metric": "osa", "eps": 2}, "osa breaks the triangle"),
        ({"algorithm": "cover_tree", "metric": "jaro", "eps": 0.2}, "use algorithm brute"),
        ({"algorithm": "approx", "eps": 2, "rho": 2.5}, "at most 2; got 2.5"),
        ({"eps": 2, "rho": 1}, "rho is for algorithm approx or stream"),
    ],
)
def test_options_that_do_not_go_together_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        td.cluster(["a"], **options)
