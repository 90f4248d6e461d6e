"""The distance oracle: all that an algorithm knows about the items."""

from libc.math cimport NAN

from textdbscan.core.watch cimport check

import numpy as np

# Widens a cutoff that was computed in floating point. The final test is exact.
cdef double ROUNDING = 1e-6


cdef class Oracle:
    """Prepare one item, then ask for its distance to others. An oracle serves one thread.

    A distance past its cutoff comes back as some value past it. Two items match when their gap
    is at most the threshold's limit. A kind of oracle implements `compute`, and `scale` if it
    has a similarity.
    """

    def __init__(self, threshold, Watch watch not None):
        self.by_similarity = threshold.by_similarity
        self.limit = threshold.limit
        self.watch = watch
        self.query, self.keys = -1, None
        self.bunch = 1  # how many items are worth comparing at once

    cdef int prepare(self, int item) except -1 nogil:
        return 0 if item == self.query else self.take_query(item)

    cdef double distance(self, int item, double cutoff) except -1 nogil:
        self.distances(&item, 1, cutoff, &cutoff)
        return cutoff

    cdef int distances(
        self, const int* items, int count, double cutoff, double* out
    ) except -1 nogil:
        cdef int i, size, done = 0
        while done < count:
            check(self.watch)
            size = min(self.bunch, count - done)
            for i in range(size):
                out[done + i] = cutoff
            self.compute_bunch(items + done, size, out + done)
            done += size
        for i in range(count if self.keys is not None else 0):
            out[i] = out[i] if may_match(self, items[i]) else apart()
        self.calls += count
        return 0

    cdef int compare(self, const int* items, int count, Score* scores) except -1 nogil:
        """Scores a bunch of items. The figures are true for those that match."""
        cdef double[BUNCH] values
        cdef int i
        check(self.watch)
        for i in range(count):
            values[i] = self.cutoff(items[i])
        self.compute_bunch(items, count, values)
        for i in range(count):
            self.judge(items[i], values[i], &scores[i])
            if not may_match(self, items[i]):
                scores[i] = Score(apart(), 0, apart())
        self.calls += count
        return 0

    cdef bint judge(self, int item, double distance, Score* score) noexcept nogil:
        """Whether an item at this distance from the prepared one matches it."""
        score.distance, score.similarity = distance, self.similarity(item, distance)
        score.gap = -score.similarity if self.by_similarity else distance
        return score.gap <= self.limit

    cdef double pair_cost(self, int length, int edits) noexcept nogil:
        """Roughly, in nanoseconds, of one unrelated pair with a budget of so many edits."""
        return 60 + min(length, 2 * edits + 64) * (1.8 + edits / 140.0)

    cdef int take_query(self, int item) except -1 nogil:
        """What a kind of oracle does to prepare an item that it has not prepared already."""
        self.query = item
        return 0

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef int compute_bunch(self, const int* items, int count, double* values) except -1 nogil:
        """`values` comes with the cutoffs and leaves with the distances."""
        cdef int i
        for i in range(count):
            values[i] = self.compute(items[i], values[i])
        return 0

    cdef double cutoff(self, int item) noexcept nogil:
        """The greatest distance at which `item` can match the prepared one."""
        return (1 + self.limit) * self.scale(item) + ROUNDING if self.by_similarity else self.limit

    cdef bint judge_alone(self, double distance, Score* score) noexcept nogil:
        """`judge` for a true metric, whatever the items. Of those, Jaccard's has a similarity."""
        score[0] = Score(distance, 1 - distance, distance - 1 if self.by_similarity else distance)
        return score.gap <= self.limit

    cdef double scale(self, int item) noexcept nogil:
        """The distance between the prepared item and `item` at which similarity is 0."""
        return NAN

    cdef double similarity(self, int item, double distance) noexcept nogil:
        cdef double scale = self.scale(item)
        return 1 if scale == 0 else (scale - distance) / scale

    def cost(self, int length, int edits):
        return self.pair_cost(length, edits)

    def distances_from(self, int item, const int[::1] others, double cutoff):
        cdef double[::1] out = np.empty(others.shape[0])
        with nogil:
            self.prepare(item)
            self.distances(&others[0], others.shape[0], cutoff, &out[0])
        return np.asarray(out)

    def measure(self, const int[::1] left, const int[::1] right):
        """The distance and similarity of each pair of items, NaN where they don't match."""
        cdef double[:, ::1] figures = np.full((2, left.shape[0]), np.nan)
        cdef Score score
        cdef Py_ssize_t i
        with nogil:
            for i in range(left.shape[0]):
                self.prepare(left[i])
                self.compare(&right[i], 1, &score)
                if score.gap <= self.limit:
                    figures[0, i], figures[1, i] = score.distance, score.similarity
        return tuple(np.asarray(figures))
