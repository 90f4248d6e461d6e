"""Disjoint sets of items, which other threads may read while one joins them."""

from libcpp.utility cimport move


cdef extern from *:
    # Cython's declaration of vector assigns by copy, and atomics can't be copied.
    vector[atomic[int]] atomics "std::vector<std::atomic<int>>"(size_t) except +


cdef class UnionFind:
    def __init__(self, int size):
        cdef int item
        self.parent = move(atomics(size))
        for item in range(size):
            self.parent[item].store(item, memory_order_relaxed)
