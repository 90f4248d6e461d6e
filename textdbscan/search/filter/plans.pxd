from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libcpp.vector cimport vector

from textdbscan.core.kernels cimport PlanTable
from textdbscan.search.filter.tile cimport Tile


cdef class Plans:
    cdef PlanTable table
    cdef uint32_t[::1] rows
    cdef int64_t[::1] starts
    cdef const int32_t[::1] spoiled
    cdef vector[int32_t] best
    cdef vector[uint32_t] picked

    cdef int pick(self, Tile tile, int query, const uint8_t* rarity) except -1 nogil


cdef class Shortlist:
    cdef PlanTable table
    cdef vector[int] queries
    cdef vector[uint32_t] rows
    cdef vector[int64_t] starts
    cdef vector[int32_t] spoiled

    cdef int clear(self) except -1 nogil
    cdef int add(self, Plans plans, int query) except -1 nogil
