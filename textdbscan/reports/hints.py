"""Signs that rows match for a poor reason, each with the option that would keep them apart."""

import re
from collections import Counter

import numpy as np

from textdbscan.core.arrays import Longs
from textdbscan.results import Result

_PAIRS, _ROWS = 100, 48  # that are sampled
_CHARACTERS, _GRAM = 2000, 12  # of a text, and in one of the pieces that texts share
_MANY = 0.2  # of the pairs that are no copies
_DIGITS = re.compile(r"\d+")


def hints(result: Result, left: Longs, right: Longs) -> list[str]:
    """From pairs of rows that match."""
    corpus, options = result.corpus, result.options
    if options.inside or options.reads != "texts":
        return []

    def text_of(row: int) -> str:
        cells = (cells[row] for cells in corpus.columns)
        return "\n".join(cell[:_CHARACTERS] for cell in cells if isinstance(cell, str))

    near = np.flatnonzero(corpus.item_of_row[left] != corpus.item_of_row[right])
    texts = ((text_of(left[at]), text_of(right[at])) for at in _spaced(near, _PAIRS))
    pairs, found = [(one, other) for one, other in texts if one != other], []
    if len(pairs) < 2:
        return []
    numbers = sum(_DIGITS.sub("0", one) == _DIGITS.sub("0", other) for one, other in pairs)
    if not options.same and numbers >= max(_MANY * len(pairs), 2):
        found.append(
            f"About {numbers / len(pairs):.0%} of the near matches differ only in numbers. If "
            "those matter, --same '\\d+' keeps such rows apart."
        )
    rows = set(map(text_of, _spaced(np.flatnonzero(corpus.item_of_row[: corpus.rows] >= 0), _ROWS)))
    counts = Counter(gram for text in rows for gram in set(_grams(text)))
    common = {gram for gram, count in counts.items() if count > max(len(rows) / 2, 2)}
    shared = sum(
        2 * sum(map(common.__contains__, _grams(one))) > len(one) for one, _ in pairs if common
    )
    if not options.ignore and shared >= max(_MANY * len(pairs), 2):
        found.append(
            f"About {shared / len(pairs):.0%} of the near matches share most of their text with "
            "most rows. If that is a prompt or a header, --ignore REGEX leaves it out."
        )
    return found


def _spaced(values: Longs, most: int) -> list[int]:
    return list(values[:: len(values) // most + 1].tolist())


def _grams(text: str) -> list[str]:
    return [text[start : start + _GRAM] for start in range(len(text) - _GRAM + 1)]
