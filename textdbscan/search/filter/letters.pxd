from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from textdbscan.core.kernels cimport Lanes
from textdbscan.core.oracle cimport Oracle
from textdbscan.core.texts cimport Texts


cdef class Letters:
    cdef Oracle oracle
    cdef Texts texts
    cdef int width, per_spoiled
    cdef const int* targets
    cdef int count
    cdef bint is_filled
    cdef double forgone, rows_per_edit
    cdef vector[Lanes] letters, begun, steps
    cdef vector[uint32_t] letter_rows

    cdef void start_tile(self, const int* targets, int count) noexcept nogil
    cdef bint third_pass(self, int query, int spoiled, Lanes* alive, int survivors) except -1 nogil
    cdef int fill(self) except -1 nogil
    cdef int shortfall(self, int length, const Lanes* alive, int direction) noexcept nogil
