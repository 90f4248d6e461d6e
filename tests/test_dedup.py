import math
import random

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein
from reference import answer, dbscan, families, gaps, greedy, lines

import textdbscan as td
from textdbscan import pairs
from textdbscan.search import keepers


def named(result):
    assert sorted([*result.kept, *result.removed]) == list(range(result.stats.rows))
    return dict(zip(result.removed.tolist(), result.duplicate_of.tolist(), strict=True))


def assert_figures(result, left, right):
    both = list(zip(left, right, strict=True))
    assert result.distance.tolist() == [Levenshtein.distance(*pair) for pair in both]
    expected = [Levenshtein.normalized_similarity(*pair) for pair in both]
    assert result.similarity.tolist() == pytest.approx(expected)


@pytest.mark.parametrize("rule", ["first", "longest", "shortest", "score"])
@pytest.mark.parametrize("threshold", [{"similarity": 0.8}, {"similarity": 0.6}, {"eps": 2}])
@pytest.mark.parametrize("few_items", [20, 1024])
def test_equals_the_plain_greedy_rule(rule, threshold, few_items, monkeypatch, any_shape):
    monkeypatch.setattr(keepers, "FEW_ITEMS", few_items)
    texts = families(any_shape.random(), 700, (3, 16), "dna")
    scores = [any_shape.choice([None, math.nan, -1.5, 0, 2**60, 2**60 + 1]) for _ in texts]
    key = {
        "first": lambda row: 0,
        "longest": lambda row: -len(texts[row]),
        "shortest": lambda row: len(texts[row]),
        "score": lambda row: math.inf if pd.isna(scores[row]) else -scores[row],
    }[rule]
    result = td.deduplicate(texts, keep=scores if rule == "score" else rule, **threshold)
    assert named(result) == greedy(gaps(texts, **threshold), sorted(range(700), key=key), texts)
    assert_figures(
        result, *([texts[r] for r in rows] for rows in (result.removed, result.duplicate_of))
    )


@pytest.mark.parametrize(("min_samples", "algorithm"), [(1, "auto"), (2, "auto"), (5, "gonzalez")])
def test_transitive_keeps_the_best_row_of_each_cluster(min_samples, algorithm):
    texts = families(min_samples, 400, (6, 12))
    labels, _ = dbscan(gaps(texts, eps=2), min_samples)
    best, expected = {}, {}
    for row in sorted(range(400), key=lambda row: -len(texts[row])):
        keeper = best.setdefault(texts[row] if labels[row] < 0 else labels[row], row)
        if keeper != row and texts[row].strip():
            expected[row] = keeper
    result = td.deduplicate(
        texts, eps=2, transitive=True, keep="longest", min_samples=min_samples, algorithm=algorithm
    )
    assert named(result) == expected
    assert_figures(
        result, *([texts[r] for r in rows] for rows in (result.removed, result.duplicate_of))
    )


def test_against_removes_just_the_rows_that_match_the_reference(any_shape):
    texts = families(8, 1500, (4, 14))
    train, test, across = texts[::2], texts[1::2], gaps(texts)[::2, 1::2]
    leaks = np.flatnonzero(np.isfinite(across).any(1))
    assert named(td.deduplicate(train, against=test)) == {r: across[r].argmin() for r in leaks}
    found = td.find_pairs(train, against=test)
    assert np.array_equal([found.left, found.right], np.nonzero(np.isfinite(across)))
    assert_figures(found, [train[row] for row in found.left], [test[row] for row in found.right])


def test_a_search_across_sets_measures_no_pair_within_one():
    def metric(a, b):
        assert (a < 0) != (b < 0)
        return abs(a + b)

    found = td.find_pairs([1, 2, 3], against=[-3, -9], metric=metric, eps=0)
    assert (found.left.tolist(), found.right.tolist(), found.stats.distance_calls) == ([2], [0], 6)
    assert np.isnan(found.similarity).all()


@pytest.mark.parametrize("threshold", [{"similarity": 0.75}, {"eps": 0}, {"eps": 3}])
def test_pairs_are_all_that_match(threshold, any_shape):
    texts = families(9, 700, (2, 20))
    found = td.find_pairs(texts, **threshold)
    expected = np.nonzero(np.triu(np.isfinite(gaps(texts, **threshold)), 1))
    assert np.array_equal([found.left, found.right], expected)
    assert_figures(found, [texts[row] for row in found.left], [texts[row] for row in found.right])


@pytest.mark.parametrize(
    "texts", [["a"] * 6, list("abcdef"), list("aaabbb")], ids=["copies", "items", "both"]
)
def test_too_many_pairs_are_refused(texts, monkeypatch):
    monkeypatch.setattr(pairs, "MOST_PAIRS", 14)
    with pytest.raises(ValueError, match="more than 14 pairs"):
        td.find_pairs(texts, eps=1)
    assert len(td.find_pairs(texts[1:], eps=1)) == 10


@pytest.mark.parametrize(
    "options",
    [{}, {"eps": 2}, *({"eps": 2, "algorithm": name} for name in ("gonzalez", "cover_tree"))],
)
def test_rows_match_when_every_column_does(options, any_shape):
    rng = random.Random(0)
    table = {
        name: [rng.choice([text] * 5 + [""]) for text in rng.choices(pool, k=600)]
        for name, pool in [("q", families(1, 20, (2, 9))), ("a", families(2, 30, (8, 12)))]
    }
    blank = np.array([[not text.strip() for text in cells] for cells in table.values()])
    cells = [gaps(column, eps=options.get("eps")) for column in table.values()]
    worst = np.max([np.where(np.outer(b, b), 0, g) for b, g in zip(blank, cells, strict=True)], 0)
    worst[blank.all(0)] = np.inf
    assert answer(td.cluster(table, column=["q", "a"], min_samples=4, **options)) == dbscan(
        worst, 4
    )
    if "algorithm" not in options:
        found = td.find_pairs(table, column=["q", "a"], **options)
        assert np.array_equal([found.left, found.right], np.nonzero(np.triu(worst < np.inf, 1)))
        figures = found.distance if options else 1 - found.similarity
        assert figures == pytest.approx(worst[found.left, found.right])


def test_a_stream_compares_every_column():
    table = {"q": ["cat", "cat", "cat"], "a": ["yes", "never", "yes!"]}
    result = td.cluster(table, column=["q", "a"], eps=1, algorithm="stream")
    assert result.labels.tolist() == [0, -1, 0]


@pytest.mark.parametrize("container", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_any_table_holds_columns(container):
    table = container({"id": [1, 2, 3], "text": ["abcde", None, "abcdx"]})
    assert named(td.deduplicate(table, column="text")) == {2: 0}
    assert named(td.deduplicate(table, column="text", against=["abcdx"])) == {0: 0, 2: 0}
    assert named(td.deduplicate(table, column="text", against=table)) == {0: 0, 2: 2}
    with pytest.raises(ValueError, match="no column 'body'; it has 'id', 'text'"):
        td.deduplicate(table, column="body")


def test_a_dataset_is_read_as_selected():
    import datasets

    whole = datasets.Dataset.from_dict({"text": ["dog", "abcde", "cat", "abcdx"]})
    dataset = whole.select([3, 2, 1])
    assert dataset.select(td.deduplicate(dataset, column="text").kept)["text"] == ["abcdx", "cat"]
    assert named(td.deduplicate(dataset["text"])) == {2: 0}
    assert named(td.deduplicate(dataset.to_iterable_dataset(), column="text")) == {2: 0}


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ([], {}),
        (["cat", "dog", "cat"], {2: 0}),
        (["aaaaa", "aaaab", "aaabb"], {1: 0}),
        (["", None, " ", "", math.nan], {}),
        (["今天天气真好", "今天天气很好", "ありがとう!", "ありがとう。"], {1: 0, 3: 2}),
        (["สวัสดีครับ", "สวัสดีคับ", "صباح الخير", "صباح الخيرات"], {1: 0, 3: 2}),
    ],
    ids=["nothing", "short texts", "a chain", "blanks", "Chinese and Japanese", "Thai and Arabic"],
)
def test_only_direct_matches_go(texts, expected):
    assert named(td.deduplicate(texts)) == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keep": "best"}, "first, longest, shortest, or a score .* got 'best'"),
        ({"keep": [1]}, "each of 2 rows; got 1"),
        ({"keep": [1, "high"]}, "score of row 1 is str 'high'"),
        ({"min_samples": 3}, "needs transitive"),
        ({"against": ["a"], "transitive": True}, "can't go with transitive"),
        ({"against": ["a"], "keep": "longest"}, "nothing to choose"),
        ({"against": "a"}, "against must hold one text for each row"),
        ({"eps": 1, "algorithm": "gonzalez"}, "only clusters"),
        ({"column": "text"}, "must be a data frame"),
    ],
)
def test_arguments_that_do_not_go_together_are_refused(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        td.deduplicate(["a", "b"], **options)


@pytest.mark.parametrize("name", ["sentences", "chinese", "logs"])
def test_on_real_corpora_removed_rows_match_and_kept_rows_do_not(name, corpora):
    texts = lines(corpora / f"{name}.txt.gz")
    result = td.deduplicate(texts)
    assert_figures(
        result, *([texts[r] for r in rows] for rows in (result.removed, result.duplicate_of))
    )
    assert result.similarity.min() >= 0.8
    assert np.isin(result.duplicate_of, result.kept).all()
    kept = sorted((texts[row] for row in result.kept if texts[row].strip()), key=len)
    lengths = np.array([len(text) for text in kept])
    for length in np.unique(lengths).tolist():
        low, start, end = np.searchsorted(lengths, [length - length // 5, length, length + 1])
        matcher = process.Matcher(kept[low:end], Levenshtein.distance)
        hits = matcher.within(kept[start:end], score_cutoff=length // 5, workers=-1)
        assert len(hits.indices) == end - start  # each text finds only itself


@pytest.mark.parametrize("in_folder", [False, True])
def test_found_has_every_row_of_the_reference_that_is_matched(in_folder, tmp_path):
    texts = families(9, 600, (10, 30))
    rows, reference = texts[::2], [*texts[1::2], ""]
    near = np.isfinite(gaps(rows + reference)[:300, 300:])
    result = td.deduplicate(
        rows, against=reference, within=True, work_dir=tmp_path if in_folder else None
    )
    assert result.found.tolist() == np.flatnonzero(near.any(0)).tolist()
    assert result.removed[result.in_reference].tolist() == np.flatnonzero(near.any(1)).tolist()
    rest = td.deduplicate(
        [None if leaks else row for row, leaks in zip(rows, near.any(1), strict=True)]
    )
    assert result.removed[~result.in_reference].tolist() == rest.removed.tolist()
    assert result.duplicate_of[~result.in_reference].tolist() == rest.duplicate_of.tolist()
