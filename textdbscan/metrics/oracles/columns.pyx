"""Rows of several columns, which are as far apart as their worst column."""

from libc.stdint cimport uint8_t

from textdbscan.core.oracle cimport Oracle, Score, apart, may_match

import numpy as np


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

    cdef int take_query(self, int item) except -1 nogil:
        self.query = item
        self.first.prepare(item)
        return 0 if self.rest is None else self.rest.prepare(item)

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        if self.filled[self.query] != self.filled[item]:
            return apart()
        cdef double distance = self.first.distance(item, cutoff) if self.filled[item] else 0
        if self.rest is None or distance > cutoff:
            return distance
        return max(distance, self.rest.compute(item, cutoff))

    cdef bint judge(self, int item, double distance, Score* score) noexcept nogil:
        """Only the paper's algorithms ask, and the distance may be any column's."""
        return self.first.judge_alone(distance, score)

    cdef int compare(self, const int* items, int count, Score* scores) except -1 nogil:
        cdef int i
        for i in range(count):
            self.worst(items[i], &scores[i])
        self.calls += count
        return 0

    cdef int worst(self, int item, Score* score) except -1 nogil:
        """The first of the worst columns, where two blank cells are the best there is."""
        cdef Score other
        if self.filled[self.query] != self.filled[item] or not may_match(self, item):
            score[0] = Score(apart(), 0, apart())
        elif self.filled[item]:
            self.first.compare(&item, 1, score)
        else:
            score[0] = Score(0, 1, -apart())
        if self.rest is not None and score.gap <= self.limit:
            self.rest.worst(item, &other)
            if other.gap > score.gap:
                score[0] = other
        return 0
