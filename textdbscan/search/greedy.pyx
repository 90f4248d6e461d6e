"""The greedy rule, one item at a time: an item goes if it matches one that was kept."""

from libcpp.vector cimport vector

from textdbscan.core.oracle cimport BUNCH, Oracle
from textdbscan.search.sinks cimport NearestSink, verify

cdef int STEP = 2 * BUNCH
cdef double ROUNDING = 1e-6  # keeps a tie within the limit


def settle(Oracle oracle not None, NearestSink sink not None, const int[::1] items, groups):
    """Compares each item with those kept before it in its group. Both come in order.

    An item is kept if it has no nearest match in the sink, neither from here nor from before.
    """
    cdef const int[::1] group = groups
    cdef vector[int] kept
    cdef Py_ssize_t i
    cdef int done, count
    cdef double limit = oracle.limit
    with nogil:
        for i in range(items.shape[0]):
            if i and group[items[i]] != group[items[i - 1]]:
                kept.clear()
            count = kept.size()
            done = count > 0 and sink._nearest[items[i]] == kept[0]
            while done < count:
                # Once an item has a match, only a closer one matters, which is cheaper to rule out.
                oracle.limit = min(limit, sink.gaps[items[i]] + ROUNDING)
                verify(oracle, sink, items[i], &kept[done], min(count - done, STEP))
                done += STEP
            if sink._nearest[items[i]] < 0:
                kept.push_back(items[i])
        oracle.limit = limit
