import random

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein
from sklearn.metrics import adjusted_rand_score, pair_confusion_matrix

import textdbscan
from textdbscan.reports.agreement import agreement, known_groups
from textdbscan.reports.origin import Origin
from textdbscan.reports.sweep_model import ClusterSweep


@pytest.mark.parametrize("seed", range(20))
def test_scores_are_those_of_scikit_learn_with_each_noise_row_alone(seed):
    found, known = np.random.default_rng(seed).integers(-1, seed % 5 + 1, (2, 40))
    ours, theirs = (np.where(one < 0, 100 + np.arange(40), one) for one in (found, known))
    (_, wrong), (missed, right) = pair_confusion_matrix(theirs, ours)
    expected = right / (right + wrong), right / (right + missed), adjusted_rand_score(theirs, ours)
    assert agreement(found, known) == pytest.approx(expected)


def test_rows_with_no_known_group_are_alone():
    known = known_groups([None, "", float("nan"), None, "a"])
    assert agreement(np.full(5, -1), known) == (1, 1, 1)


def steps_of(texts, **options):
    results = textdbscan.sweep(texts, **options)
    return ClusterSweep(results, Origin.of(results[0].corpus)).steps


def test_examples_match_at_their_step_and_not_at_the_next_tighter_in_any_order():
    rng = random.Random(0)
    texts = ["".join(rng.choices("abc", k=10)) for _ in range(400)]
    options = {"similarity": [0.8, 0.9, 0.7], "min_samples": [4, 2]}
    steps = steps_of(texts, n_jobs=1, **options)
    assert steps == steps_of(texts, n_jobs=3, algorithm="brute", **options)
    for step in steps:
        assert len(step.examples) == 5
        for left, right, distance, similarity, *_ in step.examples:
            assert [*left.texts, *right.texts] == [texts[left.row], texts[right.row]]
            assert distance == Levenshtein.distance(*left.texts, *right.texts)
            assert similarity == step.similarity == (10 - distance) / 10


def test_a_step_that_adds_nothing_has_no_example():
    steps = steps_of(["cat", "cut", "", "zebra"], eps=[0, 1, 2])
    assert [len(step.examples) for step in steps] == [0, 1, 0]
