"""When two items match."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from textdbscan.core.arrays import Items

# Fractions with denominators up to this are told apart by their nearest floats.
_EXACT_DENOMINATOR = 1 << 26


@dataclass(frozen=True)
class Threshold:
    """A least similarity or a greatest distance.

    The core sees both as a limit on the *gap*, which is the distance or minus the similarity.
    """

    value: float
    by_similarity: bool
    slack: float = 0  # for measures that are computed in floating point

    def __str__(self) -> str:
        return f"{'similarity' if self.by_similarity else 'eps'} {self.value}"

    @cached_property
    def limit(self) -> float:
        if not self.by_similarity:
            return self.value + self.slack
        # A similarity is one division of whole numbers. Rounding keeps its order with the value
        # as it was written, unless the two differ and yet round to the same float.
        written = Fraction(str(self.value))
        twin = written.limit_denominator(_EXACT_DENOMINATOR)
        if twin < written and float(twin) == self.value:
            return self.slack - math.nextafter(self.value, math.inf)
        return self.slack - self.value

    @property
    def radius(self) -> float:
        """The threshold as a distance, where similarity is 1 - distance."""
        return float(1 - Fraction(str(self.value))) if self.by_similarity else self.value

    def budgets(self, lengths: Items) -> Items:
        """The whole edits that it allows in texts of these lengths, up to the length."""
        distinct, inverse = np.unique(lengths, return_inverse=True)
        written = Fraction(str(self.value))
        budgets = [
            min(int((1 - written) * length if self.by_similarity else written), length)
            for length in distinct.tolist()
        ]
        return np.array(budgets, np.int32)[inverse]

    def loosest(self, least_similarity: float) -> "Threshold":
        """The threshold of the same kind that every pair meets."""
        return replace(self, value=least_similarity if self.by_similarity else math.inf)
