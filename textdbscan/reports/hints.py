"""Signs that rows match for a poor reason, or can't match, each with the option that helps."""

import re
from collections import Counter
from statistics import median

import numpy as np

from textdbscan.core.arrays import Longs
from textdbscan.corpus.items import Rows
from textdbscan.results import Result

_PAIRS, _ROWS = 100, 48  # that are sampled
_CHARACTERS, _GRAM = 2000, 12  # of a text, and in one of the pieces that texts share
_MANY = 0.2  # of the pairs that are no copies
_FAR_LONGER = 2  # times, so that such texts match only at a similarity of a half
_DIGITS = re.compile(r"\d+")


def hints(result: Result, left: Longs, right: Longs) -> list[str]:
    """`left` and `right` are pairs of rows that match."""
    corpus, options = result.corpus, result.options
    if options.inside or options.reads != "texts":
        return []
    filled = np.flatnonzero(corpus.item_of_row >= 0)
    ours, theirs = (
        {_text_of(corpus, row) for row in _spaced(side, _ROWS)}
        for side in np.split(filled, [np.searchsorted(filled, corpus.rows)])
    )
    near = _spaced(np.flatnonzero(corpus.item_of_row[left] != corpus.item_of_row[right]), _PAIRS)
    texts = ((_text_of(corpus, left[at]), _text_of(corpus, right[at])) for at in near)
    pairs = [(one, other) for one, other in texts if one != other]
    found = [
        options.metric.has_filter and not options.truncate and _of_lengths(ours, theirs),
        not options.same and _of_numbers(pairs),
        not options.ignore and _of_shared_text(pairs, ours),
    ]
    return [hint for hint in found if hint]


def _of_lengths(rows: set[str], reference: set[str]) -> str | None:
    """Such a run finds nothing, and would seem to prove the documents clean."""
    if rows and reference and median(map(len, rows)) > _FAR_LONGER * median(map(len, reference)):
        return (
            "Most rows are far longer than those of the reference, and only whole rows were "
            "compared. To find the reference's texts within them, give --inside."
        )
    return None


def _of_numbers(pairs: list[tuple[str, str]]) -> str | None:
    count = sum(_DIGITS.sub("0", one) == _DIGITS.sub("0", other) for one, other in pairs)
    if count >= max(_MANY * len(pairs), 2):
        return (
            f"About {count / len(pairs):.0%} of the near matches differ only in numbers. If "
            "those matter, --same '\\d+' keeps such rows apart."
        )
    return None


def _of_shared_text(pairs: list[tuple[str, str]], rows: set[str]) -> str | None:
    if len(pairs) < 2:
        return None
    counts = Counter(gram for text in rows for gram in set(_grams(text)))
    common = {gram for gram, count in counts.items() if count > max(len(rows) / 2, 2)}
    count = sum(
        2 * sum(map(common.__contains__, _grams(one))) > len(one) for one, _ in pairs if common
    )
    if count >= max(_MANY * len(pairs), 2):
        return (
            f"About {count / len(pairs):.0%} of the near matches share most of their text with "
            "most rows. If that is a prompt or a header, --ignore REGEX leaves it out."
        )
    return None


def _text_of(corpus: Rows, row: int) -> str:
    cells = (cells[row] for cells in corpus.columns)
    return "\n".join(cell[:_CHARACTERS] for cell in cells if isinstance(cell, str))


def _spaced(values: Longs, most: int) -> list[int]:
    return list(values[:: len(values) // most + 1].tolist())


def _grams(text: str) -> list[str]:
    return [text[start : start + _GRAM] for start in range(len(text) - _GRAM + 1)]
