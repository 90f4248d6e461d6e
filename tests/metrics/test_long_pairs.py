"""The bounds and shortcuts for long texts, against the whole table as rapidfuzz fills it."""

import random

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein
from reference import ALPHABETS, answer, dbscan, documents, gaps, greedy

import textdbscan as td
from textdbscan.core.texts import pack
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch
from textdbscan.metrics import METRICS

pytestmark = pytest.mark.usefixtures("vector_width")

# Zones and families are set up only once a query has been in enough pairs to pay for them.
REPEATS = 12


def assert_sharp(texts):
    """The first text's distances are exact at a cutoff of just that, and past it one below."""
    oracle = METRICS["levenshtein"].oracle(pack(texts), Threshold(0, False), Watch())
    for item, text in enumerate(texts[1:], 1):
        true, again = Levenshtein.distance(texts[0], text), np.full(REPEATS, item, np.int32)
        assert (oracle.distances_from(0, again, true) == true).all()
        assert true == 0 or (oracle.distances_from(0, again, true - 1) >= true).all()
        assert (oracle.distances_from(0, again, 2 * true + 50) == true).all()


@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize("length", [700, 2500, 9000])
@pytest.mark.sampled
def test_a_pair_on_the_threshold_is_never_ruled_out(alphabet, length):
    texts = documents(length, 14, length, alphabet)
    assert_sharp(texts)
    assert_sharp(texts[::-1])


@pytest.mark.parametrize("alphabet", ["latin", "large"])
@pytest.mark.parametrize("step", [2, 5, 33])
def test_bounds_that_are_tight_do_not_overshoot(alphabet, step):
    """Each foreign letter costs an edit and spoils a gram, and a block uses the band's edge."""
    (text,) = documents(step, 1, 3000, alphabet)
    marked = "".join("#" if place % step == 0 else unit for place, unit in enumerate(text))
    size = len(text) // step
    stretched = "#".join(text[start : start + step] for start in range(0, len(text), step))
    shifted = ["#" * size + text[:-size], text[size:] + "#" * size, text[size:], text[:-size]]
    for other in (marked, stretched, *shifted):
        assert_sharp([text, other])
        assert_sharp([other, text])


def test_a_budget_past_sixteen_bits_is_counted_in_full():
    one, other = ("".join(random.Random(s).choices(ALPHABETS["large"], k=70_000)) for s in (1, 2))
    texts = pack([one, other])
    oracle = METRICS["levenshtein"].oracle(texts, Threshold(0, False), Watch())
    true = Levenshtein.distance(one, other)
    assert oracle.distances_from(0, np.ones(1, np.int32), true).tolist() == [true]


@pytest.mark.parametrize("seed", range(4))
def test_two_families_meet_where_their_nearest_members_do(seed):
    """All the texts lie on one shortest path, where the triangle inequality is tight."""
    (text,) = documents(seed, 1, 2000, "latin")
    places = random.Random(seed).sample(range(len(text)), 240)
    marks = [*range(0, 20, 2), *range(220, 240, 2)]
    texts = ["".join("#" if p in places[:n] else u for p, u in enumerate(text)) for n in marks]
    random.Random(seed).shuffle(texts)
    for eps in (201, 202, 210, 220):
        found = td.find_pairs(texts, eps=eps, algorithm="brute", n_jobs=1)
        expected = np.nonzero(np.triu(np.isfinite(gaps(texts, eps=eps)), 1))
        assert np.array_equal([found.left, found.right], expected)


@pytest.mark.parametrize("similarity", [0.9, 0.8, 0.6])
@pytest.mark.parametrize("unit", ["char", "word"])
def test_documents_are_clustered_and_removed_as_by_all_pairs(similarity, unit):
    texts = [text.replace(" ", "_") for text in documents(similarity, 90, 1500, "latin")]
    rows, plain = (
        [" ".join(text) for text in texts] if unit == "word" else texts,
        gaps(texts, similarity),
    )
    assert answer(td.cluster(rows, similarity=similarity, unit=unit)) == dbscan(plain)
    result = td.deduplicate(rows, similarity=similarity, unit=unit)
    named = greedy(plain, range(len(texts)), texts)
    assert dict(zip(result.removed.tolist(), result.duplicate_of.tolist(), strict=True)) == named
    distances = [Levenshtein.distance(texts[row], texts[named[row]]) for row in sorted(named)]
    assert result.distance.tolist() == distances
