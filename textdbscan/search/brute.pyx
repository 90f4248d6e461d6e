"""The plain search: one distance for each pair that the sink needs."""

from textdbscan.core.oracle cimport Oracle
from textdbscan.core.watch cimport check
from textdbscan.search.sinks cimport Sink, verify


def search(Oracle oracle not None, Sink sink not None, task):
    cdef const int[::1] queries = task.queries.items, targets = task.targets.items
    cdef const int[::1] low = task.low, high = task.high
    cdef Py_ssize_t q, weight = task.weight
    with nogil:
        for q in range(queries.shape[0]):
            check(oracle.watch)
            verify(oracle, sink, queries[q], &targets[low[q]], high[q] - low[q])
            oracle.watch.advance((high[q] - low[q]) * weight)
