from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from textdbscan.core.texts cimport Text, part_of


cdef struct Round:
    bint from_end  # or from the start
    int place, length  # of the segment
    int reach  # how far from that place a target may have it
    uint64_t weight  # of what is before a gram, in a rolling hash


cdef class Rounds:
    cdef vector[Round] rounds

    cdef bint is_first(self, int last, Text query, Text target) noexcept nogil


cdef inline Text stretch(Text text, Round round, int reach) noexcept nogil:
    """What the text has of the round's segment, and of so many units on either side of it."""
    cdef int near = min(round.place - reach, text.length)
    cdef int far = min(round.place + round.length + reach, text.length)
    if round.from_end:
        return part_of(text, text.length - far, text.length - near)
    return part_of(text, near, far)
