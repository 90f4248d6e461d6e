"""Test questions inside documents, beside the usual rule: a set of 13-grams of words."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, repeat
from typing import Any

import textdbscan
from bench.peers import Case, Contender
from bench.suite import Suite
from bench.tables import Row, Table, figures, ratio

TABLE = Table(
    "inside",
    "GSM8K's test questions inside the posts",
    ["call", "s", "MB", "of a set of 13-grams in Python"],
)
GRAM, GROWTH = 13, 10
SETTINGS = {
    "by word, 0.8": (0.8, {"unit": "word"}),
    "any 12 words, 0.9, normalised": (0.9, {"unit": "word", "window": 12, "normalize": "all"}),
    "by character, 0.9": (0.9, {}),
    "by character, 0.8": (0.8, {}),
    "by character, 0.7": (0.7, {}),
}


def _grams(text: str) -> Iterator[tuple[str, ...]]:
    words = text.split()
    return zip(*(words[start:] for start in range(GRAM)), strict=False)


def _by_grams(items: list[str], texts: list[str], case: Case) -> list[bool]:
    known = set(chain.from_iterable(map(_grams, items)))
    return [not known.isdisjoint(_grams(text)) for text in texts]


def _inside(items: list[str], times: int, texts: list[str], case: Case) -> Any:
    rows = chain.from_iterable(repeat(texts, times))
    return textdbscan.find_pairs(rows, against=items, inside=True, **case.keywords)


def against_grams(suite: Suite) -> Iterator[Row]:
    items = textdbscan.load(suite.file("benchmarks/gsm8k_test.jsonl.gz"), column="question")
    plain = Case(suite.documents("posts"), suite.jobs, 0.8)
    theirs = suite.measure(Contender("13-grams", (), partial(_by_grams, items), None), plain)
    yield ["a set of 13-grams", *figures(theirs), ""]
    calls = [(name, 1, *setting) for name, setting in SETTINGS.items()]
    for name, times, similarity, more in [*calls, ("0.8, ten times the posts", GROWTH, 0.8, {})]:
        case = plain._replace(similarity=similarity, more=tuple(more.items()))
        ours = suite.measure(Contender(name, (), partial(_inside, items, times), None), case)
        yield [name, *figures(ours), ratio(ours, theirs)]
