from libcpp.vector cimport vector

from textdbscan.core.oracle cimport Oracle


cdef inline double widened(double bound) noexcept nogil:
    """For a bound that rules pairs out: rounding may bend the triangle inequality a little."""
    return bound * (1 + 1e-6)


cdef inline int measure(
    Oracle oracle, int query, vector[int]& items, double cutoff, vector[double]& distances
) except -1 nogil:
    """Fills `distances` with those from `query` to `items`. They are true up to `cutoff`."""
    distances.resize(items.size())
    if not items.empty():
        oracle.prepare(query)
        oracle.distances(items.data(), items.size(), cutoff, distances.data())
    return 0
