import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from reference import answer, dbscan, distances_of, greedy
from spaces import assert_sandwiched, moons
from threadpoolctl import threadpool_info

import textdbscan as td
from textdbscan.core import vectors
from textdbscan.search import tasks
from textdbscan.search.algorithms import ALGORITHMS
from textdbscan.search.products import search

SHAPES = {
    "plain": lambda rows: rows,
    "far": lambda rows: rows + 1e9,
    "two far groups": lambda rows: rows + 1e8 * (np.arange(len(rows)) % 2)[:, None],
    "huge": lambda rows: rows * 1e150,
    "overflowing": lambda rows: rows * 3e153,
    "tiny": lambda rows: rows * 1e-140,
    "vanishing": lambda rows: rows * 1e-162,
    "giants": lambda rows: rows * np.where(np.arange(len(rows)) % 50, 1, 1e300)[:, None],
    "one loud number": lambda rows: rows * np.append(1e7, np.ones(rows.shape[1] - 1)),
    "grid": np.round,
}


def clumps(seed, count, size):
    """Near a few dimensions, as real vectors are, and with copies."""
    rng = np.random.default_rng(seed)
    rows = rng.normal(size=(12, 5))[rng.integers(12, size=count)] + rng.normal(0, 0.4, (count, 5))
    rows = rows @ rng.normal(size=(5, size)) + rng.normal(0, 0.2, (count, size))
    return rows[rng.integers(count, size=count)]


def on_a_pair(distances, share):
    """A threshold that some pair lies exactly on."""
    finite = np.sort(distances[np.isfinite(distances) & (distances > 0)])
    return float(finite[int(share * len(finite))]) if len(finite) else 0.0


@pytest.fixture
def any_width(monkeypatch, request):
    """Small tiles and tasks, and a width drawn at random: the answer must not depend on them."""
    rng = np.random.default_rng(list(request.node.name.encode()))

    def draw(task, space):
        axes = space.columns[space.lead].outlines.shape[1] - 2
        return [None, axes, int(rng.integers(1, axes + 1))][rng.integers(3)], 1

    monkeypatch.setattr(search, "cheapest", draw)
    monkeypatch.setattr(search, "TILE_QUERIES", 50)
    monkeypatch.setattr(search, "TILE_TARGETS", 140)
    monkeypatch.setattr(vectors, "FEWEST_TO_TURN", 100)
    monkeypatch.setattr(tasks, "LEAST_PAIRS", 1000)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("size", [1, 9, 40, 230])
def test_pairs_and_distances_are_those_of_the_plain_loop(shape, size, any_width):
    rows = SHAPES[shape](clumps(size, 300, size))
    distances = distances_of(rows)
    for share, n_jobs in [(0, 1), (0.03, 2), (0.4, 5)]:
        on = on_a_pair(distances, share)
        for eps in (on, math.nextafter(on, 0)):
            pairs = td.find_pairs(rows, metric="euclidean", eps=eps, n_jobs=n_jobs)
            expected = np.nonzero(np.triu(distances <= eps, 1))
            assert np.array_equal([pairs.left, pairs.right], expected)
            assert np.array_equal(pairs.distance, distances[expected])
    assert pairs.stats.algorithm == "products"


@pytest.mark.parametrize("shape", ["plain", "far", "two far groups", "giants", "grid"])
@pytest.mark.parametrize("algorithm", ["auto", "products", "gonzalez", "cover_tree", "brute"])
def test_clusters_are_plain_dbscan(shape, algorithm, any_width):
    rows = SHAPES[shape](clumps(0, 400, 70))
    rows = rows.clip(-1e20, 1e20) if ALGORITHMS.get(algorithm, ALGORITHMS["brute"]).paper else rows
    eps = on_a_pair(distances := distances_of(rows), 0.02)
    result = td.cluster(rows, metric="euclidean", eps=eps, min_samples=6, algorithm=algorithm)
    assert answer(result) == dbscan(np.where(distances <= eps, distances, np.inf), 6)


def cosine_gaps(rows, similarity):
    units = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    gaps = (1 - units @ units.T).round(12)
    return np.where(gaps <= 1 - similarity, gaps, np.inf)


@pytest.mark.parametrize("similarity", [0.99, 0.9, 0, -0.5])
@pytest.mark.parametrize("algorithm", ["products", "gonzalez", "cover_tree", "brute"])
def test_cosine_is_plain_dbscan_at_any_length(similarity, algorithm, any_width):
    rows = clumps(1, 400, 50)
    expected = dbscan(cosine_gaps(rows, similarity), 5)
    rows = rows * 2.0 ** np.random.default_rng(0).integers(-900, 900, (400, 1))
    for threshold in ({"similarity": similarity}, {"eps": round(1 - similarity, 9)}):
        result = td.cluster(rows, metric="cosine", min_samples=5, algorithm=algorithm, **threshold)
        assert answer(result) == expected


@pytest.mark.parametrize("algorithm", ["products", "gonzalez"])
@pytest.mark.parametrize(
    ("rows", "similarity"),
    [([[1, 0], [3, 4]], 0.6), ([[1, 1, 0], [1, 0, 1]], 0.5), ([[1, 2, 3], [0.1, 0.2, 0.3]], 1)],
)
def test_a_cosine_on_the_threshold_matches_and_reads_so(rows, similarity, algorithm):
    options = {"metric": "cosine", "similarity": similarity}
    assert td.cluster(rows, algorithm=algorithm, **options).labels.tolist() == [0, 0]
    assert td.find_pairs(rows, **options).similarity.tolist() == [similarity]
    if similarity < 1:
        options["similarity"] += 1e-13
        assert td.cluster(rows, algorithm=algorithm, **options).labels.tolist() == [-1, -1]


def test_cosine_has_its_own_default_and_a_zero_vector_is_blank():
    result = td.cluster([[0, 0], [1, 0], [0.0, -0.0], [1, 0.4], [1, -0.6]], metric="cosine")
    assert (result.similarity, result.stats.blank) == (0.9, 2)
    assert result.labels.tolist() == [-1, 0, -1, 0, -1]


@pytest.mark.parametrize("rho", [0.2, 1])
@pytest.mark.parametrize("algorithm", ["approx", "stream"])
def test_rho_is_a_share_of_eps_under_cosine_too(rho, algorithm):
    rows, options = clumps(2, 600, 3), {"metric": "cosine", "eps": 0.002, "min_samples": 5}
    labels = td.cluster(rows, algorithm=algorithm, rho=rho, **options).labels
    assert assert_sandwiched(labels, rows, rho, options).labels.max() > 3


def test_an_index_of_directions_is_exact():
    rows, options = clumps(3, 400, 20), {"metric": "cosine"}
    index = td.MetricIndex(rows, radius=0.2, **options)
    assert answer(index.cluster(similarity=0.9)) == dbscan(cosine_gaps(rows, 0.9))
    with pytest.raises(ValueError, match=r"chord .* build an index of radius 0.1$"):
        index.cluster(eps=0.02)


def test_keys_references_sweeps_and_the_greedy_rule_take_products(any_width, tmp_path):
    rows, keys = clumps(4, 300, 30), np.arange(300) % 3
    plain, options = cosine_gaps(rows, 0.95), {"metric": "cosine", "similarity": 0.95}
    removal = td.deduplicate(rows, work_dir=tmp_path, **options)
    named = greedy(plain, range(300), list(map(bytes, rows)))
    assert dict(zip(removal.removed, removal.duplicate_of, strict=True)) == named
    across = td.find_pairs(rows, against=rows[:90], **options)
    assert np.array_equal([across.left, across.right], np.nonzero(np.isfinite(plain[:, :90])))
    assert answer(td.sweep(rows, metric="cosine", similarity=[0.8, 0.95])[1]) == dbscan(plain)
    plain[keys[:, None] != keys] = np.inf
    assert answer(td.cluster(rows, by=keys, **options)) == dbscan(plain)


@pytest.mark.parametrize("algorithm", ["products", "gonzalez"])
def test_several_columns_match_by_the_worst_and_blank_with_blank(algorithm, any_width):
    one, other, is_blank = clumps(5, 200, 40), clumps(6, 200, 2), np.arange(200) % 7 == 0
    plain = np.where(is_blank[:, None] | is_blank, np.inf, cosine_gaps(one, 0.7))
    plain[np.ix_(is_blank, is_blank)] = 0
    table = {"a": list(one * ~is_blank[:, None]), "b": list(other)}
    options = {"metric": "cosine", "similarity": 0.7, "algorithm": algorithm}
    expected = dbscan(np.maximum(plain, cosine_gaps(other, 0.7)))
    assert answer(td.cluster(table, column=["a", "b"], **options)) == expected


def test_auto_takes_the_net_only_where_few_balls_cover_the_rows(tmp_path):
    points, scattered = moons(60_000)[0], np.random.default_rng(0).normal(size=(5000, 9))
    options = {"metric": "euclidean", "eps": 0.1}
    assert td.cluster(points, **options).stats.algorithm == "gonzalez"
    assert td.cluster(scattered, **options).stats.algorithm == "products"
    assert td.cluster(points[::5], work_dir=tmp_path, **options).stats.algorithm == "products"


def test_few_pairs_need_the_plain_loop_however_dense_or_sparse(monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "products", replace(ALGORITHMS["products"], block_items=900))
    rows = np.random.default_rng(0).normal(size=(6000, 100))
    tracemalloc.start()
    for eps in (5, 50):
        result = td.cluster(rows, metric="euclidean", eps=eps, min_samples=9, algorithm="products")
        assert result.stats.distance_calls < 20 * len(rows)
        assert result.core.all() == (eps == 50)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10 * rows.nbytes


def test_blas_has_one_thread_in_every_task_and_its_own_again_afterwards(any_width, monkeypatch):
    def threads():
        return [pool["num_threads"] for pool in threadpool_info() if "numpy" in pool["filepath"]]

    before, during, sift = threads(), [], search.sift
    monkeypatch.setattr(search, "sift", lambda *given: (during.extend(threads()), sift(*given)))
    td.find_pairs(clumps(0, 600, 30), metric="cosine", n_jobs=3)
    assert (set(during), threads()) == ({1} if before else set(), before)


def test_texts_are_refused():
    with pytest.raises(ValueError, match="products needs the metric cosine or euclidean"):
        td.cluster(["a"], algorithm="products")
    with pytest.raises(ValueError, match=r"row 0 is str 'a text'; .* give embed"):
        td.cluster(["a text"], metric="cosine")
