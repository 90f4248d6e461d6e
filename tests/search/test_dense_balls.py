import random

import numpy as np
import pytest
from rapidfuzz import process
from rapidfuzz.distance import Hamming, Indel, Levenshtein
from reference import answer, dbscan, gaps_within

import textdbscan as td
from textdbscan.search import dense_balls


def halos(rng):
    """A few templates, each with texts at every distance from it, most of them close."""
    texts = []
    for template in ("".join(rng.choices("abc", k=rng.randint(25, 45))) for _ in range(3)):
        for _ in range(130):
            text = list(template)
            for _ in range(rng.choice([1, 1, 1, 2, 2, 3, 5, 8, 11, 14])):
                at = rng.randrange(len(text))
                text[at : at + 1] = rng.choice([[], ["x"], ["y", text[at]]])
            texts.append("".join(text))
    return rng.sample(texts, len(texts))


@pytest.mark.parametrize("threshold", [{"similarity": 0.8}, {"similarity": 0.7}, {"eps": 5}])
@pytest.mark.parametrize("min_samples", [2, 30, 70])
@pytest.mark.parametrize(
    ("module", "params"),
    [(Levenshtein, {}), (Indel, {}), (Hamming, {}), (Levenshtein, {"weights": (2, 2, 1)})],
)
def test_settling_balls_changes_no_label(
    module, params, min_samples, threshold, monkeypatch, request
):
    monkeypatch.setattr(dense_balls, "FEWEST_MEMBERS", 5)
    monkeypatch.setattr(dense_balls, "SAMPLED_PAIRS_PER_ITEM", 20)
    texts = halos(random.Random(request.node.name))
    distances, shared = (
        process.cdist(texts, texts, scorer=scorer, scorer_kwargs=params, dtype=np.int64)
        for scorer in (module.distance, module.similarity)
    )
    gaps = gaps_within(distances, distances + shared, np.ones(len(texts), bool), **threshold)
    result = td.cluster(
        texts, metric=module.distance, metric_params=params, min_samples=min_samples, **threshold
    )
    assert answer(result) == dbscan(gaps, min_samples)


def test_a_template_costs_a_few_distances_a_line():
    texts = [
        f"Your parcel {n} has left our store and should be with you in a day."
        for n in range(20_000)
    ]
    result = td.deduplicate(texts)
    assert result.kept.tolist() == [0]
    assert result.stats.distance_calls < 2.1 * len(texts)
