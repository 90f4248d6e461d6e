from libcpp.vector cimport vector

from textdbscan.core.watch cimport Watch
from textdbscan.metrics.oracles.coded_query cimport CodedQuery
from textdbscan.metrics.oracles.tallies cimport Tallies
from textdbscan.metrics.oracles.zone_map cimport ZoneMap


cdef class LongPairs:
    cdef Tallies tallies
    cdef Watch watch
    cdef ZoneMap zones
    cdef CodedQuery coded
    cdef vector[int] ahead

    cdef int distance(self, int query, int item, int most, int least) except -1 nogil
