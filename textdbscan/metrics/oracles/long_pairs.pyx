"""The Levenshtein distance of two long texts, for about what that distance must cost."""

from libc.string cimport memset

from textdbscan.core.kernels cimport STAGE, Query, kernels
from textdbscan.core.texts cimport Text, text_at
from textdbscan.core.watch cimport check

cdef int FIRST_SPARE = 64  # edits: a narrower band would be hardly any quicker


cdef class LongPairs:
    """Keeps what it has prepared for as long as the query stays the same."""

    def __init__(self, Tallies tallies not None, Watch watch not None):
        self.tallies, self.watch = tallies, watch
        self.zones, self.coded = ZoneMap(tallies), CodedQuery(tallies.texts)

    cdef int distance(self, int query, int item, int most, int least) except -1 nogil:
        """The distance, or a number past `most`. `least` is what the tallies give.

        The budget starts near the bound, and doubles until the distance is within it.
        """
        if least > most:
            return least
        cdef Text text = text_at(self.tallies.texts, item)
        cdef size_t stages = text.length // STAGE + 2
        self.ahead.resize(max(stages, self.ahead.size()))
        memset(self.ahead.data(), 0, stages * sizeof(int))
        cdef int distance, budget = 2 * least + FIRST_SPARE
        cdef int zones_cost = most // 16 + 4 * FIRST_SPARE  # about as much as this budget
        cdef bint is_bounded = False
        cdef Query coded
        while True:
            if not is_bounded and budget > min(zones_cost, most // 3 * 2):
                is_bounded = True
                least = self.zones.least_edits(query, item, most, self.ahead.data())
                if least > most:
                    return least
                budget = max(budget, 2 * least)
            if budget > most // 3 * 2:
                budget = most
            self.coded.for_long_pair(query, &coded)
            distance = kernels().long_distance(coded, text, self.ahead.data(), budget)
            if distance <= budget or budget == most:
                return distance
            budget *= 2
            check(self.watch)
