from libc.stdint cimport int64_t
from libcpp.map cimport map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from textdbscan.core.watch cimport Watch
from textdbscan.search.inside.batch cimport Batch
from textdbscan.search.inside.matcher cimport Matcher
from textdbscan.search.inside.patterns cimport Patterns


cdef struct Lead:  # a pattern, or some windows, may lie between two places of a batch
    int owner
    int64_t low
    int64_t high


cdef struct Stretch:
    int distance
    int start
    int end


cdef class Verifier:
    cdef readonly int64_t calls
    cdef Watch watch
    cdef Patterns patterns
    cdef Batch batch
    cdef Matcher forward, backward
    cdef vector[Lead] leads
    cdef map[pair[int, int], Stretch] stretches  # by row and item

    cdef int add(self, int pattern, int64_t low, int64_t high) except -1 nogil
    cdef int flush(self) except -1 nogil
    cdef bint confirms(self, Lead lead) except -1 nogil
    cdef int settle(self, Lead lead) except -1 nogil
    cdef int offer(self, int row, int item, Stretch stretch) except -1 nogil
