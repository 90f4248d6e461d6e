"""Vectors, each with an *outline*: a few numbers in single precision that bound its distances.

An outline has the vector's length, its coordinates on the leading principal axes, and the length
of what those leave. Two outlines are never farther apart than their vectors, but for `ROUGHNESS`.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from textdbscan.core.arrays import Floats, Items
from textdbscan.core.blas import single_threaded
from textdbscan.core.texts import Texts

Singles = NDArray[np.float32]

# How far an outline may be off, as a share of its length. Rounding stays well below that.
ROUGHNESS = 1e-4
# Differences below this may vanish when they are squared, so the plain loop takes them for 0.
VANISHING = 1e-150
# In the frame's scale. A longer vector has no outline, and its length stands as infinite.
LONGEST = 1e12

MOST_AXES = 192  # more rule out more pairs, and take longer to find and to turn to
FEWEST_TO_TURN, FEWEST_NUMBERS = 512, 17  # vectors, and numbers in each
SAMPLED, CHUNK_NUMBERS = 1024, 1 << 18


@dataclass(frozen=True)
class Vectors:
    """With the methods of `Texts` that a space needs. Each number takes two units of a text."""

    numbers: Texts
    center: Floats  # of the frame in which the outlines lie, which keeps them small
    scale: float
    outlines: Singles

    @classmethod
    def of(cls, numbers: Texts) -> Self:
        size = int(numbers.lengths.max(initial=0)) // 2
        filled = np.flatnonzero(numbers.lengths)
        sample = _matrix(numbers.take(filled[:: len(filled) // SAMPLED + 1]), size)
        # Medians, so that a stray giant doesn't make all the others look alike.
        center = np.quantile(sample[::8], 0.5, 0, method="lower") if size else np.zeros(0)
        with np.errstate(over="ignore"):
            spreads = abs(sample - center).max(1, initial=0)
        spread = np.quantile(spreads[spreads > 0], 0.5, method="lower") if spreads.any() else 1
        own = cls(numbers, center, float(np.clip(spread, 1e-300, 1e300)), np.zeros(0, np.float32))
        with single_threaded():
            is_worth_turning = len(filled) >= FEWEST_TO_TURN and size >= FEWEST_NUMBERS
            axes = _principal_axes(own._framed(sample)[0]) if is_worth_turning else None
            return replace(own, outlines=own.outlined(axes))

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def lengths(self) -> Items:
        return self.numbers.lengths

    def take(self, indices: NDArray[np.integer]) -> Self:
        return replace(self, numbers=self.numbers.take(indices), outlines=self.outlines[indices])

    def compact(self) -> Self:
        return replace(self, numbers=self.numbers.compact())

    def outlined(self, axes: Floats | None = None) -> Singles:
        """On these axes, or else on all of the vectors' own."""
        size = len(self.center)
        outlines = np.zeros((len(self), 2 + (size if axes is None else axes.shape[1])), np.float32)
        step = CHUNK_NUMBERS // (size + 1) + 1
        for start in range(0, len(self), step):
            part = self.numbers.take(np.arange(start, min(start + step, len(self))))
            rows, squares = self._framed(_matrix(part, size))
            own = outlines[start : start + step]
            own[:, 0] = np.where(part.lengths > 0, np.sqrt(squares), np.inf)
            own[:, 1:-1] = leading = rows if axes is None else rows @ axes
            if axes is not None:
                rest = squares - np.einsum("ij,ij->i", leading, leading)
                own[:, -1] = np.sqrt(np.where(np.isfinite(rest), rest, 0).clip(0))
        return outlines

    def _framed(self, rows: Floats) -> tuple[Floats, Floats]:
        """The rows, in place, and their squared lengths. One that is too long becomes zeros."""
        with np.errstate(all="ignore"):
            rows -= self.center
            rows /= self.scale
            squares = np.einsum("ij,ij->i", rows, rows)
        is_too_long = ~(squares <= LONGEST**2)
        rows[is_too_long], squares[is_too_long] = 0, np.inf
        return rows, squares


def _matrix(numbers: Texts, size: int) -> Floats:
    """A copy. A blank row gets any numbers."""
    windows = sliding_window_view(np.asarray(numbers.data).view(np.float64), size)
    matrix: Floats = windows[np.minimum(numbers.spans["start"] // 8, len(windows) - 1)]
    return matrix


def _principal_axes(sample: Floats) -> Floats:
    """Roughly, by one step of subspace iteration. Only their right angles need be exact."""
    count = min(sample.shape[1], MOST_AXES)
    sample /= np.linalg.norm(sample, axis=1, keepdims=True) + VANISHING
    mixed = sample.T @ np.random.default_rng(0).standard_normal((len(sample), count))
    basis: Floats = np.linalg.qr(sample.T @ (sample @ mixed))[0]
    turned = sample @ basis
    axes: Floats = basis @ np.linalg.eigh(turned.T @ turned)[1][:, ::-1]
    return axes
