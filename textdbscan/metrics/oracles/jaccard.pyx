"""The Jaccard distance between sets of n-grams."""

from libc.math cimport round
from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from textdbscan.core.oracle cimport Oracle
from textdbscan.core.texts cimport Text, Texts, text_at


cdef class JaccardOracle(Oracle):
    """Each text is a set of gram numbers. The query's are flagged, and the other's looked up."""

    cdef Texts sets
    cdef vector[uint8_t] in_query

    def __init__(self, threshold, watch, Texts sets not None):
        super().__init__(threshold, watch)
        self.sets = sets

    cdef double pair_cost(self, int length, int edits) noexcept nogil:
        return 40 + 0.7 * length

    cdef int take_query(self, int item) except -1 nogil:
        if self.query >= 0:
            self.flag(False)
        self.query = item
        return self.flag(True)

    cdef int flag(self, bint value) except -1 nogil:
        cdef Text query = text_at(self.sets, self.query)
        cdef const uint32_t* grams = <const uint32_t*>query.data
        cdef int i
        for i in range(query.length):
            if grams[i] >= self.in_query.size():
                self.in_query.resize(grams[i] + 1)
            self.in_query[grams[i]] = value
        return 0

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        cdef Text other = text_at(self.sets, item)
        cdef const uint32_t* grams = <const uint32_t*>other.data
        cdef int i, shared = 0
        for i in range(other.length):
            if grams[i] < self.in_query.size():
                shared += self.in_query[grams[i]]
        cdef double either = self.sizes(item) - shared
        return (either - shared) / either if either else 0

    cdef double scale(self, int item) noexcept nogil:
        return 1

    cdef double similarity(self, int item, double distance) noexcept nogil:
        # From the whole numbers again: 1 - distance can round to just under the threshold.
        cdef double shared = round(self.sizes(item) * (1 - distance) / (2 - distance))
        return shared / (self.sizes(item) - shared) if distance else 1

    cdef inline double sizes(self, int item) noexcept nogil:
        return text_at(self.sets, self.query).length + text_at(self.sets, item).length
