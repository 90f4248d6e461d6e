"""What each file of a reference is told: how many of its rows were found."""

from typing import NamedTuple

import numpy as np

from textdbscan.core.arrays import Longs
from textdbscan.corpus.items import Rows
from textdbscan.reports.origin import Origin


class Reference(NamedTuple):
    name: str
    rows: int
    found: int
    blank: int
    too_short: int

    @property
    def share(self) -> str:
        """Of all its rows. A few among very many must not read as none."""
        share = self.found / (self.rows or 1)
        return "under 0.1%" if 0 < share < 0.0005 else f"{share:.1%}"


def references(origin: Origin, rows: Rows, found: Longs | None) -> list[Reference]:
    """Empty without a reference."""
    if origin.reference is None or found is None:
        return []
    sources = origin.reference.sources
    edges = [*(source.first_row for source in sources), origin.reference.rows]
    kinds = np.unique(found), rows.blank_in_reference, rows.too_short
    counts = zip(*(np.diff(np.searchsorted(kind, edges)).tolist() for kind in kinds), strict=True)
    return [Reference(s.name, s.rows, *own) for s, own in zip(sources, counts, strict=True)]
