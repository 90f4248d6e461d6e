"""How a caller follows and stops loops that run without the GIL."""

from concurrent.futures import CancelledError


cdef class Watch:
    """Shared by the threads of one job: `done` of `total` steps, and a request to stop."""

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

    cdef int interrupt(self) except -1 nogil:
        with gil:
            raise CancelledError
