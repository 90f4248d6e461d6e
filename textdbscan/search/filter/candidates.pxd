from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from textdbscan.core.kernels cimport Lanes
from textdbscan.core.oracle cimport Oracle
from textdbscan.search.sinks cimport Sink


cdef enum:
    REMEMBERED_GROUPS = 64


cdef struct Joined:
    int group
    Lanes lanes


cdef class Candidates:
    cdef Oracle oracle
    cdef Sink sink
    cdef const int* targets
    cdef int count
    cdef vector[Joined] joined
    cdef vector[uint64_t] waiting

    cdef void start_tile(self, const int* targets, int count) noexcept nogil
    cdef Joined* joined_with(self, int query) noexcept nogil
    cdef bint drop_known(self, int query, Lanes* lanes) noexcept nogil
    cdef int drop_joined(self, int query, Lanes* lanes) noexcept nogil
    cdef int add(self, int query, const Lanes* lanes) except -1 nogil
    cdef int add_pair(self, int query, int target) except -1 nogil
    cdef int flush(self) except -1 nogil
