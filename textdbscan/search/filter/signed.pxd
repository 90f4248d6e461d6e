from libc.stdint cimport uint8_t, uint64_t
from libcpp.vector cimport vector

from textdbscan.core.oracle cimport Oracle
from textdbscan.core.texts cimport Text
from textdbscan.search.filter.rounds cimport Round


cdef enum:
    AHEAD = 12  # texts and signatures lie far apart, and are fetched this many early

# Grams in the order of their texts: a hash in the high half, and the text's place in the low.
ctypedef vector[uint64_t] Pile


cdef class Signed:
    cdef Oracle oracle
    cdef const int[::1] items
    cdef int count
    cdef vector[Text] texts  # the last one is repeated, to be fetched ahead
    cdef uint8_t[:, ::1] signatures
    cdef vector[Pile] piles
    cdef vector[uint64_t] starts  # the hashes of the starts of one stretch

    cdef int deal(self, int first, int last, Round round, int reach, size_t piles) except -1 nogil


cdef inline uint64_t hash_in(uint64_t gram) noexcept nogil:
    return gram >> 32


cdef inline int text_in(uint64_t gram) noexcept nogil:
    return <int>gram
