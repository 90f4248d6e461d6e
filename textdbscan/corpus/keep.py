"""Which of two matching rows stays: the order of the keep rules."""

from collections.abc import Iterable, Sized
from decimal import Decimal
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from textdbscan.core.arrays import Longs
from textdbscan.corpus.items import Corpus
from textdbscan.corpus.passages import ROW
from textdbscan.corpus.tables import as_list, describe, is_blank

RULES = ("first", "longest", "shortest")


def check_keep(keep: Any) -> str:
    """The rule's name, which for a list of scores is "score"."""
    if isinstance(keep, str) and keep in RULES:
        return keep
    if isinstance(keep, str) or not isinstance(keep, Iterable):
        raise ValueError(f"keep must be {', '.join(RULES)}, or a score for each row; got {keep!r}")
    return "score"


def keep_order(rule: str, scores: Any, corpus: Corpus) -> Longs:
    """The rows, from the one most worth keeping. Ties go by row."""
    if rule == "first":
        return np.arange(corpus.rows)
    if rule == "score" and (passages := corpus.passages):
        ranks = np.argsort(_by_score(as_list(scores, "keep"), passages.rows))
        return np.argsort(ranks[passages.places[:, ROW]], kind="stable")
    if rule == "score":
        return _by_score(as_list(scores, "keep"), corpus.rows)
    lengths = np.sum([_lengths(islice(column, corpus.rows)) for column in corpus.columns], axis=0)
    return np.argsort(-lengths if rule == "longest" else lengths, kind="stable")


def _lengths(column: Iterable[Any]) -> Longs:
    """Of the cells as they came."""
    lengths = []
    for row, cell in enumerate(column):
        if not (isinstance(cell, Sized) or is_blank(cell)):
            raise TypeError(f"row {row} is {describe(cell)}, which has no length: keep by a score")
        lengths.append(len(cell) if isinstance(cell, Sized) else 0)
    return np.array(lengths, np.int64)


def _by_score(scores: list[Any], rows: int) -> Longs:
    if len(scores) != rows:
        raise ValueError(f"keep needs one score for each of {rows} rows; got {len(scores)}")
    scored, missing = list[int](), list[int]()
    for row, score in enumerate(scores):
        if is_blank(score) or (isinstance(score, Decimal) and score.is_nan()):
            missing.append(row)
        elif isinstance(score, Real | Decimal | np.bool_):
            scored.append(row)
        else:
            raise TypeError(f"the score of row {row} is {describe(score)}; give a number or None")
    # Sorted as they are: as floats, 64-bit integers would tie.
    return np.array(sorted(scored, key=scores.__getitem__, reverse=True) + missing, np.int64)
