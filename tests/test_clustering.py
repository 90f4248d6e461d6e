import hashlib
import json
import pickle
import random
import signal
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from reference import ALPHABETS, answer, dbscan, families, gaps, lines

import textdbscan as td

THRESHOLDS = [{"similarity": s} for s in (0, 0.5, 0.7, 0.75, 0.8, 0.9, 0.93, 1)] + [
    {"eps": eps} for eps in (0, 1, 2, 3, 7, 20)
]


@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize(
    ("count", "lengths"), [(60, (1, 6)), (1200, (1, 20)), (700, (58, 70)), (40, (1000, 2500))]
)
@pytest.mark.sampled
def test_equals_plain_dbscan(alphabet, count, lengths, vector_width, request):
    rng = random.Random(request.node.name)
    texts = families(rng.random(), count, lengths, alphabet)
    for threshold in rng.sample(THRESHOLDS, 3):
        min_samples, n_jobs = rng.randint(1, 10), rng.choice([1, 2, 5])
        expected = dbscan(gaps(texts, **threshold), min_samples)
        for algorithm in ("filter", "brute"):
            result = td.cluster(
                texts, min_samples=min_samples, n_jobs=n_jobs, algorithm=algorithm, **threshold
            )
            assert answer(result) == expected, (threshold, min_samples, algorithm)


def test_gives_the_known_answers_on_real_corpora(corpora):
    for case in json.loads((corpora / "answers.json").read_text()):
        result = td.cluster(lines(corpora / case["file"]), **case["options"])
        digest = hashlib.sha256(result.labels.astype("<i8").tobytes()).hexdigest()
        assert (digest[:16], result.stats.distinct) == (case["digest"], case["distinct"]), case


@pytest.mark.parametrize(
    ("similarity", "length", "most"),
    [(0.8, 10, 2), (0.93, 100, 7), (0.9, 10, 1), (0.7, 10, 3), (2 / 3, 3, 1), (5 / 6, 6, 0)],
)
def test_a_pair_exactly_on_the_threshold_matches(similarity, length, most):
    for edits, label in [(most, 0), (most + 1, -1)]:
        pair = ["a" * length, "b" * edits + "a" * (length - edits)]
        assert td.cluster(pair, similarity=similarity).labels.tolist() == [label] * 2


def test_a_border_row_between_two_clusters_joins_the_first():
    texts = ["aabb", "bbbb", "aaaa", "aaaacc", "aaaacc", "bbbbcc", "bbbbcc"]
    result = td.cluster(texts, eps=2, min_samples=4)
    assert result.labels.tolist() == [0, 0, 1, 1, 1, 0, 0]
    assert not result.core[0]


def test_a_weight_counts_a_row_that_many_times():
    texts = families(1, 300, (4, 12))
    weights = np.random.default_rng(1).integers(1, 4, len(texts))
    result = td.cluster(texts, min_samples=6, sample_weight=weights)
    assert answer(result) == dbscan(gaps(texts), 6, weights)


def test_clusters_come_largest_first_under_their_most_copied_core_row():
    texts = families(2, 400, (5, 9))
    result, copies = td.cluster(texts, min_samples=4), Counter(texts)
    assert sorted(c.label for c in result.clusters) == list(range(result.labels.max() + 1))
    order = [(-len(c.rows), c.label) for c in result.clusters]
    assert order == sorted(order)
    for c in result.clusters:
        assert c.rows.tolist() == np.flatnonzero(result.labels == c.label).tolist()
        core_rows = c.rows[result.core[c.rows]]
        assert c.representative == max(core_rows, key=lambda row: copies[texts[row]])


@pytest.mark.parametrize(
    ("texts", "labels"),
    [
        ([], []),
        (["one"], [-1]),
        (["same"] * 3, [0, 0, 0]),
        ([None, float("nan"), "", " \t\u2003", "", []], [-1] * 6),
    ],
)
def test_the_smallest_inputs_get_an_answer(texts, labels):
    result = td.cluster(texts)
    assert result.labels.tolist() == labels
    assert (result.labels.dtype, result.core.dtype) == (np.int64, bool)
    assert len(result.clusters) == max(labels, default=-1) + 1


def test_stats_count_the_rows():
    stats = td.cluster(["abcde", "abcdx", "abcde", None]).stats
    assert (stats.algorithm, stats.exact, stats.distance_calls) == ("filter", True, 1)
    assert (stats.rows, stats.distinct, stats.blank) == (4, 2, 1)


def test_a_result_pickles():
    result = pickle.loads(pickle.dumps(td.cluster(["abcde", "x", "abcdx"])))
    assert result.clusters[0].rows.tolist() == [0, 2]


def test_prints_only_when_asked(capfd):
    td.cluster(["abcde", "abcdx"])
    assert capfd.readouterr() == ("", "")
    td.cluster(["abcde", "abcdx"], progress=True)
    assert "100%" in capfd.readouterr().err


def test_ctrl_c_ends_a_search_that_would_take_hours():
    program = """if True:
        import random, threading, textdbscan
        texts = [random.randbytes(100).hex() for _ in range(300_000)]
        threading.Timer(0.5, print, ["searching"], {"flush": True}).start()
        textdbscan.cluster(texts, algorithm="brute")"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        try:
            assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


def test_importing_the_package_leaves_out_the_slow_libraries():
    program = "import sys, textdbscan; print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "textdbscan" in modules
    assert not modules & {"datasets", "sklearn", "pyarrow", "pandas", "distributed"}
