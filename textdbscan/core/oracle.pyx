"""The distance oracle: all that an algorithm knows about the items."""

from libc.math cimport NAN
from libc.stdint cimport int32_t

from textdbscan.core.watch cimport check

import numpy as np

# Widens a cutoff that was computed in floating point. The final test is exact.
cdef double ROUNDING = 1e-6


cdef class Oracle:
    """Prepare one item, then ask for its distance to others. An oracle serves one thread.

    A kind of oracle implements `compute`, and `scale` if it has a similarity. Two items match
    when their gap is at most the threshold's limit.
    """

    def __init__(self, threshold, Watch watch not None):
        self.by_similarity = threshold.by_similarity
        self.limit = threshold.limit
        self.watch = watch
        self.query = -1

    cdef int prepare(self, int item) except -1 nogil:
        self.query = item
        return 0

    cdef double distance(self, int item, double cutoff) except -1 nogil:
        """The distance from the prepared item, or, past `cutoff`, some value past it."""
        check(self.watch)
        self.calls += 1
        return self.compute(item, cutoff)

    cdef bint matches(self, int item, Score* score) except -1 nogil:
        """Whether `item` matches the prepared item. Only then does `score` hold their figures."""
        cdef double scale = self.scale(item)
        cdef double cutoff = self.limit
        if self.by_similarity:
            cutoff = (1 + self.limit) * scale + ROUNDING
        score.distance = self.distance(item, cutoff)
        score.similarity = (scale - score.distance) / scale
        score.gap = -score.similarity if self.by_similarity else score.distance
        return score.gap <= self.limit

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef double scale(self, int item) noexcept nogil:
        """The distance between the prepared item and `item` at which similarity is 0."""
        return NAN

    def measure(self, const int32_t[::1] left, const int32_t[::1] right):
        """The distance and similarity of each pair of items, NaN where they don't match."""
        cdef double[:, ::1] figures = np.full((2, left.shape[0]), np.nan)
        cdef Score score
        cdef Py_ssize_t i
        with nogil:
            for i in range(left.shape[0]):
                if left[i] != self.query:
                    self.prepare(left[i])
                if self.matches(right[i], &score):
                    figures[0, i], figures[1, i] = score.distance, score.similarity
        return tuple(np.asarray(figures))
