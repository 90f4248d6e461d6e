from libc.stdint cimport int32_t

from textdbscan.core.oracle cimport Oracle


cdef class Balls:
    cdef const int32_t[::1] centers, starts, members
    cdef const double[::1] radii, spacings, offsets


cdef class Visitor:
    cdef double reach

    cdef bint is_settled(self, int query) noexcept nogil
    cdef bint wants(self, int query, int item) noexcept nogil
    cdef int take(self, Oracle oracle, int query, int item, double distance) except -1 nogil
