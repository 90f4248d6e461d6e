from libc.stdint cimport int64_t, uint16_t, uint64_t
from libcpp.vector cimport vector

from textdbscan.core.texts cimport Text


cdef enum:
    MOST_LENGTHS = 6
    MOST_SPARE = 100  # a count must stay below 128
    BLOCK = 1024  # units that are hashed at a time


cdef struct Segment:
    uint64_t hash
    int start
    int kind  # of length


cdef class Cutter:
    cdef readonly double sameness
    cdef int kinds
    cdef int[MOST_LENGTHS] lengths
    cdef uint64_t[MOST_LENGTHS] weights
    cdef vector[uint16_t] counts  # of the sample's grams, by their hashes
    cdef int shift
    cdef int64_t sampled
    cdef vector[uint64_t] hashes  # of the starts of the pattern at hand
    cdef vector[uint16_t] seen  # the counts of its grams, by their ends and kinds
    cdef vector[Segment] segments

    cdef int cut(self, Text pattern, int budget, double most_cost) except -1 nogil
    cdef double walk(self, int length, int limit, size_t most) except -1 nogil


cdef inline int band_width(int length, int budget) noexcept nogil:
    """A match spans two bands at most, and a pattern so few that their counts fit one word."""
    return max(budget, length // 5) + 1
