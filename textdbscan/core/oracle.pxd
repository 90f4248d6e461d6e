from libc.stdint cimport int64_t

from textdbscan.core.watch cimport Watch


cdef struct Score:
    double distance
    double similarity
    double gap  # the threshold's own measure, less being closer: distance, or minus similarity


cdef class Oracle:
    cdef readonly int64_t calls
    cdef readonly Watch watch
    cdef bint by_similarity
    cdef double limit
    cdef int query

    cdef int prepare(self, int item) except -1 nogil
    cdef double distance(self, int item, double cutoff) except -1 nogil
    cdef bint matches(self, int item, Score* score) except -1 nogil

    cdef double compute(self, int item, double cutoff) except -1 nogil
    cdef double scale(self, int item) noexcept nogil
