from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from textdbscan.core.kernels cimport Lanes, Query
from textdbscan.core.texts cimport Texts


cdef class CodedQuery:
    cdef Texts texts
    cdef int item
    cdef bint is_padded
    cdef vector[uint32_t] codes, code_of, units
    cdef vector[Lanes] masks, scores

    cdef int for_bunch(self, int item, Query* query) except -1 nogil
    cdef int for_long_pair(self, int item, Query* query) except -1 nogil
    cdef int take(self, int item) except -1 nogil
    cdef int with_room(self, size_t masks, size_t scores, Query* query) except -1 nogil
