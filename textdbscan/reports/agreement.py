"""How well a clustering agrees with known groups, counted in pairs of rows."""

from collections.abc import Hashable, Sequence

import numpy as np

from textdbscan.core.arrays import Longs
from textdbscan.corpus.tables import is_blank


def known_groups(truth: Sequence[Hashable]) -> Longs:
    """Labels for the names of groups. A row with no name is noise."""
    numbers: dict[Hashable, int] = {}
    labels = [-1 if is_blank(name) else numbers.setdefault(name, len(numbers)) for name in truth]
    return np.array(labels, np.int64)


def agreement(found: Longs, known: Longs) -> tuple[float, float, float]:
    """Precision, recall and the adjusted Rand index. Each noise row is a group of its own."""
    in_both = (found >= 0) & (known >= 0)
    right = _pairs((found << 32 | known)[in_both])
    claimed, true = _pairs(found[found >= 0]), _pairs(known[known >= 0])
    every = len(found) * (len(found) - 1) // 2
    # The index's terms are multiplied by 2 * every, which keeps them whole and so exact.
    chance = 2 * claimed * true
    ari = _share(2 * every * right - chance, every * (claimed + true) - chance)
    return _share(right, claimed), _share(right, true), ari


def _pairs(labels: Longs) -> int:
    _, sizes = np.unique(labels, return_counts=True)
    return int((sizes * (sizes - 1) // 2).sum())


def _share(part: int, whole: int) -> float:
    """With nothing to get wrong, the score is perfect."""
    return part / whole if whole else 1.0
