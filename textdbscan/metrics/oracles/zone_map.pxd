from libc.stdint cimport uint8_t, uint16_t
from libcpp.vector cimport vector

from textdbscan.core.kernels cimport Zones
from textdbscan.metrics.oracles.tallies cimport Tallies


cdef class ZoneMap:
    cdef Tallies tallies
    cdef int query, most_edits  # what it is for
    cdef double forgone
    cdef Zones zones
    cdef vector[uint8_t] lacks
    cdef vector[uint16_t] costs

    cdef int least_edits(self, int query, int item, int edits, int* ahead) except -1 nogil
    cdef int draw(self, int edits) except -1 nogil
