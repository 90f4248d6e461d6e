from libcpp.atomic cimport atomic, memory_order_relaxed
from libcpp.vector cimport vector


cdef class UnionFind:
    cdef vector[atomic[int]] parent


cdef inline int find(UnionFind sets, int item) noexcept nogil:
    """The least item of the set. Safe beside a `join`: a parent only ever moves up its tree."""
    cdef int parent = sets.parent[item].load(memory_order_relaxed)
    cdef int above = sets.parent[parent].load(memory_order_relaxed)
    while parent != above:
        sets.parent[item].store(above, memory_order_relaxed)
        item, parent = parent, above
        above = sets.parent[parent].load(memory_order_relaxed)
    return parent


cdef inline void join(UnionFind sets, int a, int b) noexcept nogil:
    """One thread at a time."""
    a, b = find(sets, a), find(sets, b)
    sets.parent[max(a, b)].store(min(a, b), memory_order_relaxed)
