"""How a caller follows and stops loops that run without the GIL."""

from concurrent.futures import CancelledError


cdef extern from "<exception>" namespace "std":
    int uncaught_exceptions()


def prepare_to_throw():
    """Has this thread's record of C++ exceptions allocated while there is memory for it.

    Otherwise that happens at the first throw, and glibc aborts if that one is for lack of memory.
    """
    return uncaught_exceptions()


cdef class Watch:
    """Shared by the threads of one call: `done` of `total` steps, and a request to stop."""

    @property
    def done(self):
        return self._done.load()

    cdef void advance(self, int64_t steps) noexcept nogil:
        self._done.fetch_add(steps)

    def skip(self, steps):
        """For steps that were taken elsewhere."""
        self.advance(steps)

    def stop(self):
        self._stopped.store(True)

    def check(self):
        """Raises CancelledError once it is stopped."""
        check(self)

    cdef int interrupt(self) except -1 nogil:
        with gil:
            raise CancelledError
