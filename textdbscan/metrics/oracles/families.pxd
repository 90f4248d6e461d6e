from libc.stdint cimport uint64_t
from libcpp.set cimport set
from libcpp.unordered_map cimport unordered_map

from textdbscan.metrics.oracles.long_pairs cimport LongPairs
from textdbscan.metrics.oracles.tallies cimport Tallies


cdef struct Member:
    int center
    int radius  # its distance from the centre
    int meetings  # the pairs that it has been in, up to the few after which it is placed
    bint has_kin


cdef struct Separation:
    int least
    bint is_exact


cdef class Families:
    cdef Tallies tallies
    cdef LongPairs placing, separating
    cdef unordered_map[int, Member] members
    cdef set[uint64_t] centers  # by length and then by number
    cdef unordered_map[uint64_t, Separation] separations  # by two centres

    cdef bint rule_out(self, int query, int item, int most) except -1 nogil
    cdef Member* meet(self, int item, int most) except NULL nogil
    cdef int place(self, int item, Member* member, int reach) except -1 nogil
    cdef int length(self, int item) noexcept nogil
