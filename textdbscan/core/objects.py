"""Python objects, for a metric that is a Python function."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from textdbscan.core.arrays import Items, Longs


@dataclass(frozen=True)
class Objects:
    """With the methods of `Texts` that a corpus needs."""

    values: NDArray[np.object_]
    rows: Longs
    lengths: Items  # 1, or 0 for a blank

    def __len__(self) -> int:
        return len(self.values)

    def take(self, indices: NDArray[np.integer]) -> "Objects":
        return Objects(self.values[indices], self.rows[indices], self.lengths[indices])

    def compact(self) -> "Objects":
        return self

    def first_copies(self) -> Items:
        """An object that can't be hashed is nobody's copy: its distance will tell."""
        first, seen = np.arange(len(self), dtype=np.int32), dict[Any, int]()
        for index, value in enumerate(self.values):
            with suppress(TypeError, ValueError):
                first[index] = seen.setdefault((type(value), value), index)
        return first
