"""The greedy rule, one item at a time: an item goes if it matches one that was kept."""

from libcpp.vector cimport vector

from textdbscan.core.oracle cimport Oracle
from textdbscan.core.sink cimport NearestSink, verify


def settle(Oracle oracle not None, NearestSink sink not None, const int[::1] items, groups):
    """Compares each item with those kept before it in its group. Both come in order.

    An item is kept if it has no nearest match in the sink, neither from here nor from before.
    """
    cdef const int[::1] group = groups
    cdef vector[int] kept
    cdef Py_ssize_t i
    with nogil:
        for i in range(items.shape[0]):
            if i and group[items[i]] != group[items[i - 1]]:
                kept.clear()
            verify(oracle, sink, items[i], kept.data(), kept.size())
            if sink._nearest[items[i]] < 0:
                kept.push_back(items[i])
