import math

import numpy as np
import pytest
from reference import answer, dbscan, families, gaps, lines
from sklearn.metrics import adjusted_rand_score
from spaces import METRICS, case, moons

import textdbscan as td

EXACT = ["gonzalez", "cover_tree"]
PAPER = {
    "cola": [13, 23, 49],
    "mrpc": [51, 79, 115],
    "ag_news": [119, 163, 207],
    "mnli": [19, 64, 143],
}


def assert_equal_to_brute_force(rows, **options):
    expected = answer(td.cluster(rows, algorithm="brute", **options))
    for algorithm in EXACT:
        result = td.cluster(rows, algorithm=algorithm, **options)
        assert answer(result) == expected, algorithm
        assert (result.stats.algorithm, result.stats.exact) == (algorithm, True)
    return result


@pytest.mark.parametrize("metric", METRICS)
def test_every_true_metric_equals_brute_force(metric):
    for seed in range(21):
        rows, options = case(metric, seed)
        assert_equal_to_brute_force(rows, n_jobs=1 + seed % 3, **options)


@pytest.mark.parametrize("algorithm", EXACT)
@pytest.mark.parametrize("eps", [2, 5, 12])
def test_texts_cluster_as_the_definition_has_it(algorithm, eps):
    rows = families(eps, 900, (3, 30), "dna")
    result = td.cluster(rows, eps=eps, min_samples=5, algorithm=algorithm)
    assert answer(result) == dbscan(gaps(rows, eps=eps), 5)


@pytest.mark.parametrize("similarity", [0, 0.3, 0.6, 0.8, 1])
def test_jaccard_takes_a_similarity(similarity):
    rows = families(1, 300, (3, 14), "binary")
    assert_equal_to_brute_force(rows, metric="jaccard", similarity=similarity, min_samples=4)


@pytest.mark.parametrize("algorithm", EXACT)
@pytest.mark.parametrize(("gap", "clusters"), [(10, 1), (11, 2)])
def test_dense_balls_merge_by_their_closest_pair(algorithm, gap, clusters):
    rows = [0, 1, 2, 3, 4, 8 + gap, 7 + gap, 6 + gap, 5 + gap, 4 + gap]
    options = {"metric": lambda a, b: abs(a - b), "eps": 10, "min_samples": 3}
    assert td.cluster(rows, algorithm=algorithm, **options).labels.max() + 1 == clusters


@pytest.mark.parametrize("algorithm", [*EXACT, "approx", "stream"])
@pytest.mark.parametrize("rows", [[], [None, " "]])
def test_nothing_to_cluster(algorithm, rows):
    assert td.cluster(rows, eps=2, algorithm=algorithm).labels.tolist() == [-1] * len(rows)


@pytest.mark.parametrize("algorithm", [*EXACT, "approx", "stream"])
def test_the_exception_of_a_function_reaches_the_caller(algorithm):
    with pytest.raises(ZeroDivisionError):
        td.cluster([1, 2, 3], metric=lambda a, b: 1 / 0, eps=1, algorithm=algorithm)


@pytest.mark.parametrize(
    ("algorithm", "least"), [("gonzalez", 1), ("cover_tree", 1), ("approx", 0.99), ("stream", 0.97)]
)
def test_two_moons_score_as_in_the_paper(algorithm, least):
    points, truth = moons(10_000)
    result = td.cluster(points, metric="euclidean", eps=0.1, min_samples=10, algorithm=algorithm)
    assert round(adjusted_rand_score(truth, result.labels), 3) >= least


def test_distance_calls_grow_about_as_the_points_do():
    options = {"metric": math.dist, "eps": 0.1, "min_samples": 10, "algorithm": "gonzalez"}
    few, many = (
        td.cluster(moons(count)[0].tolist(), **options).stats.distance_calls
        for count in (10_000, 100_000)
    )
    assert few <= 0.03 * math.comb(10_000, 2)
    assert many <= 15 * few


@pytest.mark.parametrize(("name", "eps"), [(name, eps) for name in PAPER for eps in PAPER[name]])
def test_the_papers_texts_equal_brute_force(corpora, name, eps):
    assert_equal_to_brute_force(lines(corpora / f"paper/{name}.txt"), eps=eps, min_samples=10)


def test_cluto_equals_brute_force_and_scores_as_in_the_paper(corpora):
    points = [line.split()[:2] for line in lines(corpora / "paper/cluto_t7.txt")]
    result = assert_equal_to_brute_force(
        np.array(points, float), metric="euclidean", eps=8, min_samples=10
    )
    assert adjusted_rand_score(lines(corpora / "paper/cluto_t7.labels"), result.labels) >= 0.94
