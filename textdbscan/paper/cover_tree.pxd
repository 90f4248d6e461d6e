from libcpp.vector cimport vector

from textdbscan.core.oracle cimport Oracle


cdef struct Node:
    int item
    int parent
    double offset  # the distance to the parent
    double scale  # 2^i for the highest level i that has the node
    double extent  # no descendant is farther away


cdef struct Found:
    int node  # -1 for none
    double distance


cdef class CoverTree:
    cdef double resolution
    cdef vector[Node] nodes
    cdef vector[vector[int]] children

    cdef int find(self, Oracle oracle, int item, bint covering, Found* best) except -1 nogil
    cdef int insert(self, Oracle oracle, int item) except -1 nogil
    cdef int attach(self, int item, Found parent) except -1 nogil
    cdef double scale_below(self, double distance) noexcept nogil
