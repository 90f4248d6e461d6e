from dataclasses import replace

import numpy as np
import pytest
from reference import ALPHABETS, answer, dbscan, families, gaps

import textdbscan as td
from textdbscan.search.algorithms import ALGORITHMS
from textdbscan.search.filter import joining, search


@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize(
    ("count", "lengths"), [(1100, (1, 12)), (600, (50, 80)), (30, (5200, 6000))]
)
@pytest.mark.sampled
def test_no_shape_loses_a_pair(alphabet, count, lengths, vector_width, any_shape):
    texts = families(any_shape.random(), count, lengths, alphabet)
    threshold = any_shape.choice([{"similarity": 0.8}, {"similarity": 0.9}, {"eps": 2}])
    result = td.cluster(texts, min_samples=3, n_jobs=1, **threshold)
    assert answer(result) == dbscan(gaps(texts, **threshold), 3)


def test_a_shift_by_the_whole_budget_is_within_reach(any_shape):
    for length in range(5, 140, 5):
        text, k = families(length, 1, (length, length), "large")[0], length // 5
        shifted = "x" * (k // 2) + text[: length - k // 2]
        for other in (text[k:], text[:-k], shifted):
            assert td.cluster([text, other]).labels.tolist() == [0, 0]


def test_many_tiles_are_crowded_and_lose_no_pair(vector_width, monkeypatch):
    texts, crowds, crowded = families(5, 30_000, (60, 66), "large"), [], search.CostModel.crowded
    monkeypatch.setattr(joining, "LEAST_GAIN", np.inf)
    monkeypatch.setattr(search, "TRIAL_SHARE", 1)
    monkeypatch.setattr(search, "LOAD_ROW", 100)  # as if there were many more

    def noted(model, single):
        crowds.append((best := crowded(model, single)).crowd)
        return best

    monkeypatch.setattr(search.CostModel, "crowded", noted)
    found = td.find_pairs(texts)
    assert max(crowds) > 2
    monkeypatch.setattr(search, "CROWDS", ())
    assert found.to_arrow() == td.find_pairs(texts).to_arrow()


def test_few_unrelated_pairs_need_a_distance():
    texts = families(0, 3000, (40, 60))
    assert td.cluster(texts).stats.distance_calls < 0.005 * len(texts) ** 2 / 2


def assert_finds_the_pairs(texts, **threshold):
    found = td.find_pairs(texts, **threshold)
    expected = np.nonzero(np.triu(np.isfinite(gaps(texts, **threshold)), 1))
    assert np.array_equal([found.left, found.right], expected)
    return found


@pytest.mark.parametrize(
    ("alphabet", "lengths", "threshold"),
    [
        ("latin", (20, 44), {"similarity": 0.4}),
        ("dna", (57, 64), {"eps": 25}),
        ("latin", (120, 140), {"eps": 90}),
        ("large", (9, 17), {"eps": 7}),
    ],
)
def test_the_third_pass_rules_out_what_grams_cannot(alphabet, lengths, threshold, vector_width):
    texts = families(1, 900, lengths, alphabet, change=0.5)
    found = assert_finds_the_pairs(texts, **threshold)
    brute = td.find_pairs(texts, algorithm="brute", **threshold)
    assert found.stats.distance_calls - len(found) < (brute.stats.distance_calls - len(found)) / 3


@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize("threshold", [{"eps": 1}, {"similarity": 0.85}])
def test_the_index_of_deletions_finds_each_pair_once(alphabet, threshold, monkeypatch):
    monkeypatch.setattr(search, "INDEX_UNIT", 0)
    monkeypatch.setattr(search.CostModel, "filling", lambda model, shape: 0)
    monkeypatch.setitem(ALGORITHMS, "filter", replace(ALGORITHMS["filter"], block_items=40))
    texts = families(2, 700, (1, 14), alphabet, change=0.1)
    assert_finds_the_pairs(texts, **threshold)
    across = td.find_pairs(texts, against=texts[:200], **threshold)
    expected = np.nonzero(np.isfinite(gaps(texts, **threshold)[:, :200]))
    assert np.array_equal([across.left, across.right], expected)
