from libc.stdint cimport int64_t
from libcpp.atomic cimport atomic


cdef class Watch:
    cdef public int64_t total, distance_calls
    cdef atomic[int64_t] _done
    cdef atomic[bint] _stopped

    cdef void advance(self, int64_t steps) noexcept nogil
    cdef int interrupt(self) except -1 nogil


cdef inline int check(Watch watch) except -1 nogil:
    """Raises CancelledError once the watch is stopped."""
    return watch.interrupt() if watch._stopped.load() else 0
