from libc.stdint cimport int64_t, uint32_t

from textdbscan.core.texts cimport Text, Texts


cdef class Batch:
    cdef Texts texts
    cdef const int64_t[::1] starts  # of each text, and the end of the last
    cdef readonly int64_t length

    cdef int row_at(self, int64_t place) noexcept nogil
    cdef Text within(self, int row, int64_t low, int64_t high) noexcept nogil
    cdef void read(self, int64_t place, int count, uint32_t* units) noexcept nogil
