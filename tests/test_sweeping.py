import numpy as np
import pytest
from reference import answer, dbscan, families, gaps

import textdbscan as td


@pytest.mark.parametrize(
    ("name", "values"), [("similarity", [0.8, 0.6, 0.9, 0.75, 1]), ("eps", np.array([3, 0, 1]))]
)
@pytest.mark.parametrize("alphabet", ["binary", "latin"])
def test_each_result_equals_plain_dbscan(name, values, alphabet, any_shape):
    texts = families(11, 800, (4, 24), alphabet)
    results = iter(td.sweep(texts, min_samples=[5, 2, 9], **{name: values}))
    for value in values:
        close = gaps(texts, **{name: value})
        for min_samples in (5, 2, 9):
            result = next(results)
            assert (getattr(result, name), result.min_samples) == (value, min_samples)
            assert answer(result) == dbscan(close, min_samples)
    assert next(results, None) is None


def test_a_sweep_computes_each_distance_once():
    calls = []
    results = td.sweep([1, 2, 4], metric=lambda a, b: calls.append(a) or b - a, eps=[0, 1, 2])
    assert [result.labels.tolist() for result in results] == [[-1] * 3, [0, 0, -1], [0] * 3]
    assert len(calls) == 3 + 1  # and one row with itself, which tells a distance from a score


def test_results_say_what_they_are():
    texts = ["abcde", "abcdx", "z"]
    (result,) = td.sweep(texts)
    assert repr(result) == (
        "<Clustering of 3 rows at similarity 0.8, min_samples 2: 1 clusters, 1 noise>"
    )
    assert repr(result.clusters) == "[<Cluster 0: 2 rows, under row 0>]"
    assert (
        repr(td.deduplicate(texts, eps=1))
        == "<Deduplication of 3 rows at eps 1: 2 kept, 1 removed>"
    )
    assert repr(td.find_pairs(texts, eps=1)) == "<Pairs of 3 rows at eps 1: 1>"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"similarity": []}, "at least one value"),
        ({"similarity": [0.9, 80]}, "got 80"),
        ({"similarity": [0.9], "eps": [1]}, "not both"),
        ({"min_samples": [2, 0]}, "got 0"),
        ({"eps": [1], "algorithm": "gonzalez"}, "use algorithm filter"),
    ],
)
def test_a_wrong_setting_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        td.sweep(["a"], **options)
