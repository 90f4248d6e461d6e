"""The compiled normaliser and splitter, against the functions of the running Python."""

import random
import sys
import unicodedata

import numpy as np
import pytest

from textdbscan.corpus.encoders import units
from textdbscan.corpus.encoders.normalize import ALL, STEPS, normalized
from textdbscan.corpus.encoders.vocabulary import Vocabulary
from textdbscan.runtime.runner import Runner

CHARACTERS = list(map(chr, range(sys.maxunicode + 1)))
ASSIGNED = [c for c in CHARACTERS if unicodedata.category(c) not in ("Cn", "Co")]
SETS_OF_STEPS = [*([step] for step in STEPS), list(ALL), list(STEPS)]


def compiled(strings, steps=(), words=None, most=1 << 30, threads=2):
    with Runner(threads) as runner:
        return units.in_units(strings, steps, words, most, runner)


def assert_normalised_as_by_python(strings, steps):
    texts = compiled(strings, steps)
    for row, string in enumerate(strings):
        assert texts.string(row) == normalized(string, steps)


def numbers_in(texts):
    return [np.frombuffer(texts.data, np.uint32, n, start).tolist() for start, n, _ in texts.spans]


@pytest.mark.parametrize("steps", SETS_OF_STEPS, ids=",".join)
@pytest.mark.sampled
def test_every_code_point_is_normalised_as_by_python(steps):
    characters = ASSIGNED + CHARACTERS[::97]  # the rest are all alike to Python
    strings = ["".join(characters[at : at + 64]) for at in range(0, len(characters), 64)]
    assert_normalised_as_by_python(strings, steps)


@pytest.mark.parametrize("steps", SETS_OF_STEPS, ids=",".join)
def test_characters_that_combine_are_normalised_together(steps):
    rng = random.Random(0)
    composed = [c for c in ASSIGNED if unicodedata.decomposition(c)] + ["각", "가"]
    marks = [c for c in ASSIGNED if unicodedata.combining(c)]
    strings = []
    for character in rng.sample(composed, 1500) + composed[-2:]:
        parts = [*unicodedata.normalize("NFKD", character), character]
        pool = [*parts, *parts, *rng.sample(marks, 2), *"\u0301\u0345\u11a8ﾞİ 1٣,\u200b"]
        strings += ["".join(parts), "x" + "".join(rng.choices(pool, k=8))]
    assert_normalised_as_by_python([s for s in strings if s.strip()], steps)


def test_words_are_those_of_split_and_numbered_as_they_appear(monkeypatch):
    monkeypatch.setattr(units, "SMALLEST_PART", 1000)
    strings = ["a".join(CHARACTERS[at : at + 64]) for at in range(0, len(CHARACTERS), 64)]
    rng = random.Random(1)
    words = ["".join(rng.choices("\0aÿ中🙂", k=rng.randint(1, 10))) for _ in range(3000)]
    strings += [" ".join(rng.choices(words, k=20)) for _ in range(500)]
    known = {}
    expected = [[known.setdefault(word, len(known)) for word in s.split()] for s in strings]
    for threads in (1, 5):
        assert numbers_in(compiled(strings, words=Vocabulary(), threads=threads)) == expected


def test_words_past_the_last_that_counts_get_no_number():
    texts = compiled(["A b c", "d a"], ["case"], Vocabulary(), most=2)
    assert numbers_in(texts) == [[0, 1], [2, 0]]
