from libcpp.mutex cimport mutex

from textdbscan.core.oracle cimport Oracle, Score


cdef class Sink:
    cdef mutex lock

    cdef int add(self, int a, int b, Score score) except -1 nogil
    cdef int take(self, int a, int b, Score score) except -1 nogil
    cdef int group(self, int item) noexcept nogil


cdef inline int verify(Oracle oracle, Sink sink, int item) except -1 nogil:
    """Hands the prepared item and `item` to the sink, if it needs the pair and they match."""
    cdef Score score
    if sink.group(oracle.query) != sink.group(item) and oracle.matches(item, &score):
        sink.add(oracle.query, item, score)
    return 0
