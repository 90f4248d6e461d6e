import random

import numpy as np
import pytest
from reference import ALPHABETS, answer, dbscan, families, gaps

import textdbscan as td
from textdbscan.core import kernels
from textdbscan.search import dispatch

pytestmark = pytest.mark.usefixtures("always_sketch")


def pairs_of(texts, **options):
    found = td.find_pairs(texts, **options)
    return list(zip(found.left.tolist(), found.right.tolist(), found.distance, strict=True))


def assert_finds_most_pairs_and_no_others(texts, **options):
    found, exact = pairs_of(texts, algorithm="sketch", **options), pairs_of(texts, **options)
    assert len(set(found)) == len(found) > 0.85 * len(exact)
    assert set(found) <= set(exact)


@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize(
    ("count", "lengths"), [(600, (1, 14)), (600, (40, 150)), (60, (3000, 5000))]
)
def test_most_pairs_are_found_once_and_none_is_invented(alphabet, count, lengths):
    assert_finds_most_pairs_and_no_others(families(0, count, lengths, alphabet, change=0.1))


@pytest.mark.parametrize(
    "metric", ["levenshtein", "indel", "lcs", "damerau", "osa", "hamming", "jaccard"]
)
@pytest.mark.parametrize("threshold", [{"similarity": 0.9}, {"similarity": 0.5}, {"eps": 3}])
def test_every_metric_with_a_filter_has_a_sketch(metric, threshold):
    texts = families(1, 300, (20, 90), change=0.1)
    threshold = {"eps": 1} if metric == "jaccard" and "eps" in threshold else threshold
    assert_finds_most_pairs_and_no_others(texts, metric=metric, **threshold)


def test_a_reference_and_blank_cells_are_searched_too():
    texts = families(2, 500, (30, 60), change=0.1)
    assert_finds_most_pairs_and_no_others(texts[::2], against=texts[1::2])
    table = {"a": [*texts, "", ""], "b": ["x"] * 500 + ["colour", "color"]}
    assert (500, 501, 1) in pairs_of(table, column=["a", "b"], algorithm="sketch")


def test_a_pair_is_found_whatever_the_threads_the_blocks_and_the_other_rows(monkeypatch):
    texts = families(3, 2000, (130, 160))
    found = pairs_of(texts, algorithm="sketch", n_jobs=1)
    assert len(found) < len(pairs_of(texts)), "some pairs must be missed for this to show anything"
    assert pairs_of(texts, algorithm="sketch", n_jobs=5) == found
    assert pairs_of(texts[:900], algorithm="sketch") == [pair for pair in found if pair[1] < 900]
    monkeypatch.setattr(dispatch, "JOIN_ITEMS", 150)
    assert pairs_of(texts, algorithm="sketch") == found


def test_every_processor_finds_the_same_pairs(vector_width):
    texts = families(3, 400, (130, 300))
    found = pairs_of(texts, algorithm="sketch")
    kernels.use_vector_width(kernels.vector_widths()[0])
    assert len(pairs_of(texts)) > len(found)
    assert found == pairs_of(texts, algorithm="sketch")


@pytest.mark.parametrize("min_samples", [2, 5])
def test_clusters_are_dbscan_on_the_pairs_found(min_samples):
    texts = families(4, 900, (130, 160))
    pairs, known = td.find_pairs(texts, algorithm="sketch"), np.eye(len(texts), dtype=bool)
    known[pairs.left, pairs.right] = known[pairs.right, pairs.left] = True
    expected = dbscan(np.where(known, gaps(texts), np.inf), min_samples)
    assert answer(td.cluster(texts, algorithm="sketch", min_samples=min_samples)) == expected
    swept = td.sweep(texts, algorithm="sketch", similarity=[0.9, 0.8], min_samples=min_samples)
    assert answer(swept[1]) == expected


def test_only_true_duplicates_are_removed():
    texts = families(5, 900, (50, 70), change=0.1)
    result = td.deduplicate(texts, algorithm="sketch")
    assert np.isfinite(gaps(texts)[result.removed, result.duplicate_of]).all()
    assert len(result.removed) > 0.95 * len(td.deduplicate(texts).removed)


def test_a_huge_bucket_takes_few_distances():
    rng, template = random.Random(6), families(6, 1, (100, 100))[0]
    texts = [f"{template} {rng.getrandbits(60):x}" for _ in range(50_000)]
    result = td.cluster(texts, algorithm="sketch")
    assert not result.labels.any()
    assert result.stats.distance_calls < 20 * len(texts)


@pytest.mark.parametrize("metric", ["jaro", lambda a, b: 0])
def test_a_metric_without_grams_is_refused(metric):
    with pytest.raises(ValueError, match=r"sketch needs jaccard or an edit metric.*use algorithm"):
        td.cluster(["a"], algorithm="sketch", metric=metric, eps=1)
