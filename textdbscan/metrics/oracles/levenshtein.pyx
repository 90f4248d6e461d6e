"""The Levenshtein distance: of several short pairs at once, and of a long one behind its bounds."""

from textdbscan.core.kernels cimport Query, kernels
from textdbscan.core.oracle cimport BUNCH, Oracle
from textdbscan.core.texts cimport Text, text_at
from textdbscan.metrics.oracles.coded_query cimport CodedQuery
from textdbscan.metrics.oracles.edits cimport EditOracle
from textdbscan.metrics.oracles.families cimport Families
from textdbscan.metrics.oracles.long_pairs cimport LongPairs
from textdbscan.metrics.oracles.tallies cimport Tallies

# rapidfuzz is as fast as the kernels for fewer pairs than this, unless their budget is wide.
cdef int FEWEST_PAIRS = 3
cdef int WIDE_BUDGET = 32
cdef int LONG = 640  # from this length on, a pair with a wide budget is taken by itself
cdef double ZONES_RATE = 0.27  # edits for each unit, up to which zones rule out unrelated texts


cdef class LevenshteinOracle(EditOracle):
    cdef CodedQuery coded
    cdef Tallies tallies
    cdef Families families
    cdef LongPairs long_pairs

    def __init__(self, threshold, watch, texts, scorer):
        super().__init__(threshold, watch, texts, scorer, {})
        self.bunch, self.coded, self.tallies = BUNCH, CodedQuery(texts), Tallies(texts)
        self.families = Families(self.tallies, watch)
        self.long_pairs = LongPairs(self.tallies, watch)

    cdef double pair_cost(self, int length, int edits) noexcept nogil:
        if length < LONG or not WIDE_BUDGET <= edits < ZONES_RATE * length:
            return Oracle.pair_cost(self, length, edits)
        # The other costs are those of the widest vectors, from which this one gains nothing.
        return 100 + 0.6 * length * (1 + edits / 2400.0) / kernels().parts

    cdef int compute_bunch(self, const int* items, int count, double* values) except -1 nogil:
        cdef Text[BUNCH] texts
        cdef int[BUNCH] edits, places
        cdef Text text = text_at(self.texts, self.query)
        cdef Query query
        cdef int i, difference, size = 0
        for i in range(count):
            texts[size] = text_at(self.texts, items[i])
            difference = abs(text.length - texts[size].length)
            if difference > values[i] or min(text.length, texts[size].length) == 0:
                values[i] = difference
                continue
            edits[size], places[size] = <int>min(values[i], self.scale(items[i])), i
            if text.length >= LONG and edits[size] >= WIDE_BUDGET:
                values[i] = self.long_distance(items[i], edits[size])
            else:
                size += 1
        if size >= FEWEST_PAIRS or size and edits[0] >= WIDE_BUDGET:
            self.coded.for_bunch(self.query, &query)
            kernels().edit_distances(query, texts, size, edits)
            for i in range(size):
                values[places[i]] = edits[i]
        else:
            for i in range(size):
                values[places[i]] = self.compute(items[places[i]], edits[i])
        return 0

    cdef int long_distance(self, int item, int most) except -1 nogil:
        cdef int least = self.tallies.least_edits(self.query, item)
        if least > most or self.families.rule_out(self.query, item, most):
            return most + 1
        return self.long_pairs.distance(self.query, item, most, least)
