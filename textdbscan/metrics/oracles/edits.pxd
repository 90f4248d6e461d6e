from textdbscan.core.oracle cimport Oracle
from textdbscan.metrics.oracles.scorer cimport ScorerOracle


cdef class EditOracle(ScorerOracle):
    cdef double swap, indel
    cdef Oracle bound
