"""Edit distances: rapidfuzz's, and for Levenshtein a kernel that takes several pairs at once."""

from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from textdbscan.core.kernels cimport Lanes, Query, kernels
from textdbscan.core.oracle cimport BUNCH, Oracle
from textdbscan.core.oracles.scorer cimport ScorerOracle
from textdbscan.core.texts cimport Text, text_at, unit_at

# rapidfuzz is as fast as the kernel for fewer pairs than this, unless their budget is wide.
cdef int FEWEST_PAIRS = 3
cdef int WIDE_BUDGET = 32


cdef class EditOracle(ScorerOracle):
    """`swap` is the least cost of changing a unit, and `indel` that of adding or dropping one.

    `bound` is an oracle of a quicker distance that is never greater.
    """

    cdef double swap, indel
    cdef Oracle bound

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


cdef class LevenshteinOracle(EditOracle):
    cdef int coded  # the item that the fields below describe
    cdef vector[uint32_t] codes, code_of, units
    cdef vector[Lanes] masks, scores

    def __init__(self, threshold, watch, texts, scorer):
        super().__init__(threshold, watch, texts, scorer, {})
        self.bunch, self.coded = BUNCH, -1

    cdef int compute_bunch(self, const int* items, int count, double* values) except -1 nogil:
        cdef Text[BUNCH] texts
        cdef int[BUNCH] edits, places
        cdef int i, difference, size = 0, length = text_at(self.texts, self.query).length
        for i in range(count):
            texts[size] = text_at(self.texts, items[i])
            difference = abs(length - texts[size].length)
            if difference > values[i] or min(length, texts[size].length) == 0:
                values[i] = difference
            else:
                edits[size], places[size] = <int>min(values[i], self.scale(items[i])), i
                size += 1
        if size >= FEWEST_PAIRS or size and edits[0] >= WIDE_BUDGET:
            self.code_query()
            kernels().edit_distances(self.coded_query(), texts, size, edits)
            for i in range(size):
                values[places[i]] = edits[i]
        else:
            for i in range(size):
                values[places[i]] = self.compute(items[places[i]], edits[i])
        return 0

    cdef int code_query(self) except -1 nogil:
        if self.coded == self.query:
            return 0
        cdef Text text = text_at(self.texts, self.query)
        cdef uint32_t unit
        cdef int i
        for unit in self.units:
            self.code_of[unit] = 0
        self.units.clear()
        self.codes.resize(text.length)
        for i in range(text.length):
            unit = unit_at(text, i)
            if unit + 2 > self.code_of.size():
                self.code_of.resize(unit + 2)
            if not self.code_of[unit]:
                self.units.push_back(unit)
                self.code_of[unit] = self.units.size()
            self.codes[i] = self.code_of[unit]
        if self.scores.size() <= self.codes.size():
            self.scores.resize(self.codes.size() + 1)
        if self.masks.size() <= self.units.size():
            self.masks.resize(self.units.size() + 1)
        self.coded = self.query
        return 0

    cdef Query coded_query(self) noexcept nogil:
        return Query(
            self.codes.data(),
            self.codes.size(),
            self.code_of.data(),
            self.code_of.size() - 1,
            self.units.size(),
            self.masks.data(),
            self.scores.data(),
        )
