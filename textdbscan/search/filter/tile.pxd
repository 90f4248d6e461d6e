from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from textdbscan.core.kernels cimport Kernels, Lanes, Scheme
from textdbscan.core.texts cimport Text, Texts


cdef class Tile:
    cdef const Kernels* kernels
    cdef Texts texts
    cdef Scheme scheme
    cdef int size, span, reach
    cdef object memory
    cdef Lanes* missing
    cdef vector[uint32_t] rows

    cdef int fill(self, const int* items, int count) except -1 nogil
    cdef int look_up(self, int query) except -1 nogil
    cdef int hash(self, Text text, int offset) except -1 nogil
