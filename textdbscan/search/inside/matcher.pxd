from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from textdbscan.core.texts cimport Text
from textdbscan.core.watch cimport Watch


cdef struct Best:
    int distance
    int end


cdef struct Block:  # 64 rows of one column of the table
    uint64_t rises
    uint64_t falls
    int score  # of its last row
    int last  # the bit of that row


cdef class Matcher:
    cdef Watch watch
    cdef bint is_backward
    cdef vector[uint32_t] code_of  # by unit, and 0 for those that the pattern lacks
    cdef vector[uint32_t] units  # those that it has
    cdef vector[uint64_t] masks  # by code and block
    cdef vector[Block] blocks
    cdef Best best  # of the last search

    cdef int load(self, Text pattern) except -1 nogil
    cdef int find(self, Text text, int budget) except -1 nogil
