from libc.stdint cimport uint8_t
from libcpp.mutex cimport mutex

from textdbscan.core.oracle cimport Oracle, Score


cdef class Sink:
    cdef mutex lock

    cdef int add(self, int a, int b, Score score) except -1 nogil
    cdef int take(self, int a, int b, Score score) except -1 nogil
    cdef int group(self, int item) noexcept nogil


cdef class NearestSink(Sink):
    cdef const int[::1] ranks
    cdef int[::1] _nearest
    cdef double[::1] gaps
    cdef double[:, ::1] _figures
    cdef uint8_t[::1] _matched


cdef int verify(Oracle oracle, Sink sink, int query, const int* items, int count) except -1 nogil
