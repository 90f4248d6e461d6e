from libc.stdint cimport int32_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from textdbscan.core.texts cimport Text


cdef struct Slot:
    uint64_t key  # 0 marks a free slot
    int32_t number


cdef class Vocabulary:
    cdef vector[Slot] slots
    cdef vector[uint64_t] keys  # by number
    cdef vector[uint32_t] units  # of the words that their keys don't spell out
    cdef vector[size_t] ends  # in `units`, by number
    cdef readonly bint is_closed
    cdef dict others  # the numbers of tokens that aren't strings

    cdef int number(self, Text word) except -1 nogil
    cdef int find(self, uint64_t key, Text word) except -1 nogil
    cdef int enter(self, uint64_t key, Text word) except -1 nogil
    cdef Text spelling(self, int number) noexcept nogil
    cdef int grow(self) except -1 nogil
