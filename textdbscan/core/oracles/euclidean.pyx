"""Euclidean distance. A vector is stored like a text, each number taking two 32-bit units."""

from libc.math cimport sqrt

from textdbscan.core.oracle cimport Oracle
from textdbscan.core.texts cimport Text, Texts, text_at


cdef class EuclideanOracle(Oracle):
    cdef Texts vectors

    def __init__(self, threshold, watch, Texts vectors not None):
        super().__init__(threshold, watch)
        self.vectors = vectors

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        cdef Text query = text_at(self.vectors, self.query), other = text_at(self.vectors, item)
        cdef const double* a = <const double*>query.data
        cdef const double* b = <const double*>other.data
        cdef double total = 0
        cdef int i
        for i in range(min(query.length, other.length) // 2):
            total += (a[i] - b[i]) * (a[i] - b[i])
        return sqrt(total)
