from libc.stdint cimport int16_t, uint8_t, uint16_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from textdbscan.core.texts cimport Text


cdef class Sketches:
    cdef const int[::1] items
    cdef uint32_t[:, ::1] keys  # by band and text
    cdef uint8_t[:, ::1] digests  # by text and hash
    cdef int gram, thinning, width, zones, agreeing
    cdef vector[uint64_t] hashes  # of one zone's grams
    cdef vector[uint16_t] grams  # the same, for one hash of a band

    cdef int minima(self, Text text, int16_t* least) except -1 nogil
    cdef bint is_first_band(self, int band, int a, int b) noexcept nogil
