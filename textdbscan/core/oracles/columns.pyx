"""Rows of several columns, which are as far apart as their worst column."""

from libc.stdint cimport uint8_t

from textdbscan.core.oracle cimport Oracle, Score

import numpy as np

# From a blank cell to one that isn't. Beyond any threshold, yet finite, as cover trees need.
cdef double APART = 1e30


cdef class ColumnsOracle(Oracle):
    """A list of columns: the first one's oracle, and an oracle for the rest."""

    cdef Oracle first
    cdef ColumnsOracle rest
    cdef const uint8_t[::1] filled  # in the first column, for each item

    def __init__(self, threshold, watch, oracles, filled):
        super().__init__(threshold, watch)
        self.first, self.filled = oracles[0], filled[0].view(np.uint8)
        if len(oracles) > 1:
            self.rest = ColumnsOracle(threshold, watch, oracles[1:], filled[1:])

    cdef int prepare(self, int item) except -1 nogil:
        self.query = item
        self.first.prepare(item)
        return 0 if self.rest is None else self.rest.prepare(item)

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        if self.filled[self.query] != self.filled[item]:
            return APART
        cdef double distance = self.first.distance(item, cutoff) if self.filled[item] else 0
        if self.rest is None or distance > cutoff:
            return distance
        return max(distance, self.rest.compute(item, cutoff))

    cdef double similarity(self, int item, double distance) noexcept nogil:
        # Only the paper's algorithms judge by a distance alone, and of their metrics only
        # Jaccard's can be given a similarity.
        return 1 - distance

    cdef int compare(self, const int* items, int count, Score* scores) except -1 nogil:
        cdef int i
        for i in range(count):
            self.worst(items[i], &scores[i])
        self.calls += count
        return 0

    cdef int worst(self, int item, Score* score) except -1 nogil:
        """The first of the worst columns, where two blank cells are the best there is."""
        cdef Score other
        if self.filled[self.query] != self.filled[item]:
            score[0] = Score(APART, 0, APART)
        elif self.filled[item]:
            self.first.compare(&item, 1, score)
        else:
            score[0] = Score(0, 1, -APART)
        if self.rest is not None and score.gap <= self.limit:
            self.rest.worst(item, &other)
            if other.gap > score.gap:
                score[0] = other
        return 0
