import numpy as np
import pytest

import textdbscan as td


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"similarity": 80}, ValueError, r"between 0 and 1; got 80 \(for 80%, write 0.8\)"),
        ({"similarity": float("nan")}, ValueError, "got nan"),
        ({"similarity": "0.8"}, TypeError, "must be a number; got '0.8'"),
        ({"eps": -1}, ValueError, "0 or more; got -1"),
        ({"eps": 0.2}, ValueError, "give similarity 0.8"),
        ({"eps": 2, "similarity": 0.9}, ValueError, "not both; got 0.9 and 2"),
        ({"min_samples": 0}, ValueError, "min_samples .* got 0"),
        ({"min_samples": 2.5}, TypeError, "whole number .* got 2.5"),
        ({"unit": "line"}, ValueError, "char, word; got 'line'"),
        ({"normalize": "case,stem"}, ValueError, "order, all; got 'stem'"),
        ({"truncate": 0}, ValueError, "truncate .* got 0"),
        ({"n_jobs": 0}, ValueError, "-1 for every core"),
        ({"algorithm": "fast"}, ValueError, "auto, .* got 'fast'"),
        ({"threshold": 0.9}, TypeError, "'threshold' is not an option .* similarity"),
        ({"sample_weight": [1]}, ValueError, "each of 2 rows; got 1"),
        ({"sample_weight": [1, 0.5]}, ValueError, "row 1 has float 0.5"),
    ],
)
def test_a_wrong_option_says_what_came_and_what_is_accepted(options, error, message):
    with pytest.raises(error, match=message):
        td.cluster(["a", "b"], **options)


def test_a_32_bit_similarity_means_what_it_shows():
    assert td.cluster(["abcde", "abcdx"], similarity=np.float32(0.8)).labels.tolist() == [0, 0]
