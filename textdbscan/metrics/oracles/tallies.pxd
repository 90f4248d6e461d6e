from libc.stdint cimport int32_t
from libcpp.unordered_map cimport unordered_map

from textdbscan.core.texts cimport Texts


cdef enum:
    KINDS = 128  # units are counted by their low bits


cdef struct Tally:
    int32_t of_kind[KINDS]


cdef class Tallies:
    cdef Texts texts
    cdef unordered_map[int, Tally] known

    cdef int least_edits(self, int a, int b) except -1 nogil
    cdef double sameness(self, int item) except -1 nogil
    cdef Tally* of(self, int item) except NULL nogil
