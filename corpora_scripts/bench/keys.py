"""What keys and splits cost, beside the plain clustering of the same rows."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import textdbscan
from bench.peers import CLUSTER, Case, Contender
from bench.suite import Suite
from bench.tables import Row, Table, figures, ratio

TABLE = Table("keys", "Keys and splits", ["corpus", "call", "s", "MB", "of cluster", "note"])
KINDS = 10, 1000, 50_000
SIZES = {"train": 0.9, "test": 0.1}
RANDOM_SPLITS = 20


def _keyed(keys: list[int], texts: list[str], case: Case) -> Any:
    return textdbscan.cluster(texts, by=keys, **case.keywords)


def _split(labels: list[str], texts: list[str], case: Case) -> Any:
    return textdbscan.split(texts, sizes=SIZES, stratify=labels, **case.keywords)


def with_keys(suite: Suite) -> Iterator[Row]:
    case = Case(suite.file("sentences.txt.gz"), suite.jobs, 0.8)
    plain = suite.measure(CLUSTER, case)
    for kinds in KINDS:
        keys = np.random.default_rng(0).integers(kinds, size=plain.rows).tolist()
        ours = suite.measure(Contender("by", (), partial(_keyed, keys), None), case)
        yield ["sentences", f"{kinds:,} keys", *figures(ours), ratio(ours, plain), ""]


def splitting(suite: Suite) -> Iterator[Row]:
    case = Case(suite.file("published/banking77_train.csv"), suite.jobs, 0.8)
    labels = textdbscan.load(case.file, column="category")
    plain = suite.measure(CLUSTER, case)
    ours = suite.measure(Contender("split", (), partial(_split, labels), None), case)
    pairs, rng, leaks = (
        textdbscan.find_pairs(textdbscan.load(case.file)),
        np.random.default_rng(0),
        0,
    )
    for _ in range(RANDOM_SPLITS):
        is_test = rng.permutation(len(labels)) < SIZES["test"] * len(labels)
        across = is_test[pairs.left] != is_test[pairs.right]
        leaks += len(set(np.where(is_test[pairs.left], pairs.left, pairs.right)[across]))
    note = f"a random split leaks {leaks / RANDOM_SPLITS:.0f} of {is_test.sum():,} test rows"
    yield ["BANKING77", "split, stratified", *figures(ours), ratio(ours, plain), note]
