"""Hands the oracle the pairs that a product leaves, and that the sink still needs."""

from libcpp.vector cimport vector

from textdbscan.core.oracle cimport Oracle
from textdbscan.core.watch cimport check
from textdbscan.search.sinks cimport Sink, verify

cdef enum:
    RUN = 64  # pairs that are first tested together, in a loop that the compiler turns into vectors


def sift(
    Oracle oracle not None,
    Sink sink not None,
    const float[:, ::1] products,
    const int[::1] queries,
    const int[::1] targets,
    const int[::1] low,
    const int[::1] high,
):
    """Query `q` has row `q` of the products, and its targets are `targets[low[q]:high[q]]`."""
    cdef vector[int] groups = vector[int](targets.shape[0])  # as they were, since they only grow
    cdef int[RUN] left
    cdef const float* row
    cdef int q, t, start, end, group, count
    with nogil:
        for t in range(targets.shape[0]):
            groups[t] = sink.group(targets[t])
        for q in range(queries.shape[0]):
            check(oracle.watch)
            row, group = &products[q, 0], sink.group(queries[q])
            start, end = max(low[q], 0), min(high[q], <int>targets.shape[0])
            while start < end:
                if end - start < RUN or any_left(row + start, groups.data() + start, group):
                    count = 0
                    for t in range(start, min(start + RUN, end)):
                        left[count] = targets[t]
                        count += (row[t] >= 0) & (groups[t] != group)
                    if count:
                        verify(oracle, sink, queries[q], left, count)
                start += RUN


cdef inline bint any_left(const float* products, const int* groups, int group) noexcept nogil:
    cdef int i, found = 0
    for i in range(RUN):
        found |= (products[i] >= 0) & (groups[i] != group)
    return found
