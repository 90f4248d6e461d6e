"""rapidfuzz's edit distances, with the scale that makes a similarity of them."""

from textdbscan.core.texts cimport text_at


cdef class EditOracle(ScorerOracle):
    """`swap` is the least cost of changing a unit, and `indel` that of adding or dropping one.

    `bound` is an oracle of a quicker distance that is never greater.
    """

    def __init__(self, threshold, watch, texts, scorer, keywords, swap=1, indel=1, bound=None):
        super().__init__(threshold, watch, texts, scorer, keywords)
        self.swap, self.indel, self.bound = swap, indel, bound

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        if self.bound is not None:
            self.bound.prepare(self.query)
            if self.bound.compute(item, cutoff) > cutoff:
                return cutoff + 1
        return ScorerOracle.compute(self, item, min(cutoff, self.scale(item)))

    cdef double scale(self, int item) noexcept nogil:
        cdef int n = text_at(self.texts, self.query).length, m = text_at(self.texts, item).length
        return min(n, m) * self.swap + abs(n - m) * self.indel
