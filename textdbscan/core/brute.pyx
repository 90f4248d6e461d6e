"""The plain search: one distance for each pair that the sink needs."""

from libc.stdint cimport int32_t

from textdbscan.core.oracle cimport Oracle
from textdbscan.core.sink cimport Sink, verify
from textdbscan.core.watch cimport check


def search(Oracle oracle not None, Sink sink not None, unit):
    cdef const int32_t[::1] queries = unit.queries.items, targets = unit.targets.items
    cdef const int32_t[::1] low = unit.low, high = unit.high
    cdef Py_ssize_t q, t
    with nogil:
        for q in range(queries.shape[0]):
            check(oracle.watch)
            oracle.prepare(queries[q])
            for t in range(low[q], high[q]):
                verify(oracle, sink, targets[t])
            oracle.watch.advance(high[q] - low[q])
