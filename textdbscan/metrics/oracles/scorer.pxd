from rapidfuzz cimport RF_Kwargs, RF_Scorer, RF_ScorerFlags, RF_ScorerFunc

from textdbscan.core.oracle cimport Oracle
from textdbscan.core.texts cimport Texts


cdef class ScorerOracle(Oracle):
    cdef Texts texts
    cdef RF_Scorer* scorer
    cdef RF_Kwargs keywords
    cdef RF_ScorerFlags flags
    cdef RF_ScorerFunc prepared
    cdef bint is_whole, is_prepared
    cdef int uses  # of the prepared item

    cdef void release(self) noexcept nogil
