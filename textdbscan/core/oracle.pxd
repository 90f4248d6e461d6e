from libc.stdint cimport int64_t

from textdbscan.core.watch cimport Watch


cdef enum:
    BUNCH = 8  # the most items that an oracle compares at once


cdef struct Score:
    double distance
    double similarity
    double gap  # the threshold's own measure, less being closer: distance, or minus similarity


cdef class Oracle:
    cdef readonly int64_t calls
    cdef readonly Watch watch
    cdef public const int[::1] keys  # or None
    cdef bint by_similarity
    cdef double limit
    cdef int query
    cdef int bunch

    cdef int prepare(self, int item) except -1 nogil
    cdef double distance(self, int item, double cutoff) except -1 nogil
    cdef int distances(
        self, const int* items, int count, double cutoff, double* out
    ) except -1 nogil
    cdef int compare(self, const int* items, int count, Score* scores) except -1 nogil
    cdef bint judge(self, int item, double distance, Score* score) noexcept nogil

    cdef double pair_cost(self, int length, int edits) noexcept nogil
    cdef int take_query(self, int item) except -1 nogil
    cdef double compute(self, int item, double cutoff) except -1 nogil
    cdef int compute_bunch(self, const int* items, int count, double* values) except -1 nogil
    cdef double cutoff(self, int item) noexcept nogil
    cdef bint judge_alone(self, double distance, Score* score) noexcept nogil
    cdef double scale(self, int item) noexcept nogil
    cdef double similarity(self, int item, double distance) noexcept nogil


cdef inline double apart() noexcept nogil:
    """A distance beyond any threshold, yet finite, as cover trees need."""
    return 1e30


cdef inline int key_of(Oracle oracle, int item) noexcept nogil:
    return 0 if oracle.keys is None else oracle.keys[item]


cdef inline bint may_match(Oracle oracle, int item) noexcept nogil:
    return key_of(oracle, item) == key_of(oracle, oracle.query)
