"""`by` and `same` equal one run for each key."""

import random
from dataclasses import replace

import numpy as np
import pytest
from reference import answer, dbscan, families, gaps, greedy

import textdbscan as td
from textdbscan.search import dense_balls
from textdbscan.search.algorithms import ALGORITHMS
from textdbscan.search.filter import search


def keyed(seed, count, lengths, kinds, **threshold):
    texts = families(seed, count, lengths)
    keys = np.array(random.Random(seed).choices(range(kinds), k=count))
    return texts, keys, np.where(keys[:, None] == keys, gaps(texts, **threshold), np.inf)


def assert_finds(plain, pairs):
    assert np.array_equal([pairs.left, pairs.right], np.nonzero(np.triu(np.isfinite(plain), 1)))


@pytest.mark.parametrize("kinds", [1, 2, 7, 300])
@pytest.mark.parametrize("lengths", [(1, 14), (40, 90)])
@pytest.mark.parametrize("threshold", [{"similarity": 0.8}, {"similarity": 0.5}])
def test_the_filter_keeps_keys_apart(kinds, lengths, threshold, any_shape, monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "filter", replace(ALGORITHMS["filter"], block_items=700))
    texts, keys, plain = keyed(kinds, 1300, lengths, kinds, **threshold)
    assert_finds(plain, td.find_pairs(texts, by=keys, **threshold))


@pytest.mark.parametrize("algorithm", ["filter", "brute", "gonzalez", "cover_tree"])
@pytest.mark.parametrize("eps", [1, 3])
def test_every_exact_algorithm_keeps_keys_apart(algorithm, eps, monkeypatch):
    monkeypatch.setattr(search, "INDEX_UNIT", 0)
    monkeypatch.setattr(search.CostModel, "filling", lambda model, shape: 0)
    monkeypatch.setattr(dense_balls, "FEWEST_MEMBERS", 5)
    texts, keys, plain = keyed(eps, 500, (1, 8), 3, eps=eps)
    result = td.cluster(texts, by=keys, eps=eps, min_samples=3, algorithm=algorithm)
    assert answer(result) == dbscan(plain, 3)


def test_a_sketch_finds_most_pairs_of_a_key_and_no_others(always_sketch):
    texts, keys, plain = keyed(0, 900, (1, 80), 3)
    pairs = td.find_pairs(texts, by=keys, algorithm="sketch")
    assert np.isfinite(plain[pairs.left, pairs.right]).all()
    assert len(pairs) > 0.9 * np.triu(np.isfinite(plain), 1).sum()


@pytest.mark.parametrize("in_folder", [False, True])
def test_rows_are_removed_and_leak_only_within_their_key(in_folder, tmp_path):
    texts, keys, plain = keyed(1, 400, (5, 20), 4)
    records = [
        {"text": text, "a": key % 2, "b": [key // 2]} for text, key in zip(texts, keys, strict=True)
    ]
    options = {"column": "text", "by": ["a", "b"]}
    result = td.deduplicate(
        iter(records), work_dir=tmp_path / "1" if in_folder else None, **options
    )
    named = greedy(plain, range(400), list(zip(texts, keys, strict=True)))
    assert dict(zip(result.removed, result.duplicate_of, strict=True)) == named
    leaks = td.deduplicate(
        records[:300],
        against=records[300:],
        work_dir=tmp_path / "2" if in_folder else None,
        **options,
    )
    assert leaks.removed.tolist() == np.flatnonzero(np.isfinite(plain[:300, 300:]).any(1)).tolist()


def test_a_work_folder_knows_the_keys(tmp_path):
    td.cluster(["a", "a"], by=[1, 1], work_dir=tmp_path)
    with pytest.raises(ValueError, match="another input"):
        td.cluster(["a", "a"], by=[1, 2], work_dir=tmp_path)


@pytest.mark.parametrize("within", [False, True])
def test_an_item_is_held_only_by_rows_of_its_key(within):
    item = "How many apples does Ann have left after lunch?"
    rows, items = (
        {"t": [f"So. {item}"] * 3, "k": ["a", "b", None]},
        {"t": [item] * 2, "k": ["b", ""]},
    )
    result = td.deduplicate(rows, column="t", by="k", against=items, inside=True, within=within)
    assert (result.removed.tolist(), result.duplicate_of.tolist()) == ([1, 2], [0, 1])


def test_same_compares_the_whole_matches_as_they_came():
    rows = [
        "Add 12 and 3 please",
        "Add 1 and 23 please",
        "add 12 and 3, please",
        "Add 3 and 12 please",
    ]
    options = {"same": r"(\d)+", "normalize": "all,digits", "eps": 1}
    labels = [0, -1, 0, -1]
    assert td.cluster(rows, **options).labels.tolist() == labels
    assert list(td.cluster_stream(rows, **options).labels()) == labels
    assert td.TextDBSCAN(**options).fit(rows).predict(rows).tolist() == labels


@pytest.mark.parametrize("metric", ["euclidean", lambda a, b: abs(a[0] - b[0])])
def test_vectors_and_objects_have_keys_too(metric):
    result = td.cluster([[0], [1], [0], [1]], by=[1, float("nan"), 2, None], metric=metric, eps=1)
    assert result.labels.tolist() == [-1, 0, -1, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": [1]}, "a key for each of 2 rows"),
        ({"by": [1, 2, 3]}, "a key for each of 2 rows"),
        ({"by": "zip"}, "texts is no table"),
        ({"by": [1, 2], "against": ["a"]}, "must name columns"),
        ({"same": "("}, "same is no regular expression"),
        ({"ignore": ["a", 7]}, "ignore must be a regular expression"),
    ],
)
def test_wrong_keys_and_patterns_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        td.deduplicate(["a", "b"], **options)


def test_a_misspelt_column_is_not_taken_for_a_key():
    with pytest.raises(ValueError, match="no column 'lnag'"):
        td.deduplicate({"t": ["a", "a"], "zip": [1, 1]}, column="t", by=["zip", "lnag"])
