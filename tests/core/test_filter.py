
import pytest
from reference import ALPHABETS, answer, dbscan, families, gaps

import textdbscan as td


@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize(
    ("count", "lengths"), [(1100, (1, 12)), (600, (50, 80)), (30, (5200, 6000))]
)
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


def test_few_unrelated_pairs_need_a_distance():
    texts = families(0, 3000, (40, 60))
    assert td.cluster(texts).stats.distance_calls < 0.005 * len(texts) ** 2 / 2
