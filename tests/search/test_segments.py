import random

import numpy as np
import pytest
from rapidfuzz import process
from rapidfuzz.distance import OSA, DamerauLevenshtein, Hamming, Indel, LCSseq, Levenshtein
from reference import ALPHABETS, answer, dbscan, families, gaps, gaps_within, is_blank

import textdbscan as td
from textdbscan.search import dispatch, tasks
from textdbscan.search.filter import joining

THRESHOLDS = [{"similarity": 0.8}, {"similarity": 0.9}, {"similarity": 0.6}, {"eps": 1}, {"eps": 4}]


def assert_finds_each_once(plain, found):
    assert np.array_equal([found.left, found.right], np.nonzero(np.isfinite(plain) & above(plain)))


def above(square):
    return np.triu(np.ones_like(square, bool), 1)


@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize(("count", "lengths"), [(500, (1, 14)), (300, (40, 190)), (20, (400, 500))])
@pytest.mark.sampled
def test_the_join_finds_each_pair_once(alphabet, count, lengths, vector_width, always_join):
    texts = families(count, count, lengths, alphabet, change=0.2)
    for threshold in THRESHOLDS:
        assert_finds_each_once(gaps(texts, **threshold), td.find_pairs(texts, **threshold))
    assert always_join


@pytest.mark.parametrize(
    ("name", "module", "params"),
    [
        ("indel", Indel, {}),
        ("lcs", LCSseq, {}),
        ("damerau", DamerauLevenshtein, {}),
        ("osa", OSA, {}),
        ("hamming", Hamming, {}),
        ("levenshtein", Levenshtein, {"weights": (2, 2, 1)}),
        ("levenshtein", Levenshtein, {"weights": (3, 3, 4)}),
    ],
)
@pytest.mark.parametrize("alphabet", ["dna", "large"])
@pytest.mark.sampled
def test_every_edit_metric_can_be_joined(name, module, params, alphabet, always_join):
    texts = families(name, 400, (1, 60), alphabet, change=0.15)
    distances, shared = (
        process.cdist(texts, texts, scorer=scorer, scorer_kwargs=params, dtype=np.int64)
        for scorer in (module.distance, module.similarity)
    )
    filled = np.array([not is_blank(text) for text in texts])
    for threshold in THRESHOLDS:
        found = td.find_pairs(texts, metric=name, metric_params=params, **threshold)
        assert_finds_each_once(
            gaps_within(distances, distances + shared, filled, **threshold), found
        )
    assert always_join


@pytest.mark.parametrize("kind", ["change", "drop", "add", "swap"])
def test_a_whole_budget_of_edits_is_found_wherever_it_lies(kind, always_join):
    """Distinct units, so that each edit spoils all that it can of segments and signatures."""
    rng, texts = random.Random(kind), []
    for _ in range(400):
        units = rng.sample(ALPHABETS["large"], rng.randint(30, 45))
        texts.append("".join(units))
        step = rng.randint(2, len(units) // 4)
        first = rng.choice([0, 1, len(units) - 3 * step - 2, rng.randint(0, step - 2)])
        for at in range(first + 3 * step, first - 1, -step):
            a, b = units[at : at + 2]
            units[at : at + 2] = {"change": "x" + b, "drop": b, "add": a + "x" + b, "swap": b + a}[
                kind
            ]
        texts.append("".join(units))
    found = td.find_pairs(texts, eps=4, metric="osa" if kind == "swap" else "levenshtein")
    assert found.left.tolist() == list(range(0, 800, 2))
    assert set(found.distance) == {4}
    assert always_join


@pytest.mark.parametrize("threads", [1, 3, 16])
@pytest.mark.parametrize("block_items", [60, 1000])
def test_ranges_of_hashes_and_blocks_add_up(threads, block_items, always_join, monkeypatch):
    monkeypatch.setattr(tasks, "LEAST_PAIRS", 1)
    monkeypatch.setattr(dispatch, "JOIN_ITEMS", block_items)
    texts, keys = families(threads, 600, (45, 60), change=0.1), np.arange(600) % 2
    plain, options = gaps(texts), {"n_jobs": threads}
    assert_finds_each_once(plain, td.find_pairs(texts, **options))
    is_shared_out = any(task.rounds.step > 1 for task in always_join)
    assert is_shared_out or threads == 1 or block_items == 60
    assert answer(td.cluster(texts, min_samples=4, **options)) == dbscan(plain, 4)
    across = td.find_pairs(texts, against=texts[:250], **options)
    assert np.array_equal([across.left, across.right], np.nonzero(np.isfinite(plain[:, :250])))
    plain[keys[:, None] != keys] = np.inf
    assert_finds_each_once(plain, td.find_pairs(texts, by=keys, **options))


def test_many_piles_and_parts_give_what_the_tiles_do(always_join, monkeypatch):
    texts = families(0, 50_000, (100, 125), change=0.05)
    joined = td.find_pairs(texts, similarity=0.9)
    assert max(len(task.queries) for task in always_join) > 20_000
    monkeypatch.setattr(joining, "LEAST_GAIN", np.inf)
    assert joined.to_arrow() == td.find_pairs(texts, similarity=0.9).to_arrow()


@pytest.mark.parametrize(
    ("shared", "is_joined"), [("", True), ("the same old opening " * 3, False)]
)
def test_only_texts_with_rare_segments_are_joined(shared, is_joined, monkeypatch):
    rng, ran = random.Random(0), []
    texts = [shared + f"{rng.getrandbits(160):040x}" for _ in range(60_000)]
    monkeypatch.setattr(joining, "search", lambda *arguments: ran.append(arguments))
    td.cluster(texts, eps=3)
    assert bool(ran) == is_joined
