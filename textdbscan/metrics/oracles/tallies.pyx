"""How often each long text has each unit: the cheapest bound on a Levenshtein distance."""

from cython.operator cimport dereference
from libc.string cimport memset
from libcpp.utility cimport pair

from textdbscan.core.texts cimport Text, text_at, unit_at

cdef size_t MOST_KNOWN = 1 << 15  # 18 MB


cdef class Tallies:
    def __init__(self, Texts texts not None):
        self.texts = texts

    cdef int least_edits(self, int a, int b) except -1 nogil:
        """One edit removes one unit at most, so each that the longer has too many of costs one."""
        if self.known.size() > MOST_KNOWN:
            self.known.clear()
        cdef const int32_t* ours = self.of(a).of_kind
        cdef const int32_t* theirs = self.of(b).of_kind
        cdef int kind, surplus = 0
        for kind in range(KINDS):
            surplus += max(ours[kind] - theirs[kind], 0)
        return surplus + max(text_at(self.texts, b).length - text_at(self.texts, a).length, 0)

    cdef double sameness(self, int item) except -1 nogil:
        """The chance that two of a text's units are of one kind."""
        cdef const int32_t* counts = self.of(item).of_kind
        cdef double chance = 0, length = text_at(self.texts, item).length
        cdef int kind
        for kind in range(KINDS):
            chance += (counts[kind] / length) ** 2
        return chance

    cdef Tally* of(self, int item) except NULL nogil:
        cdef unordered_map[int, Tally].iterator place = self.known.find(item)
        cdef Text text = text_at(self.texts, item)
        cdef Tally tally
        cdef int i
        if place == self.known.end():
            memset(&tally, 0, sizeof(Tally))
            for i in range(text.length):
                tally.of_kind[unit_at(text, i) % KINDS] += 1
            place = self.known.insert(pair[int, Tally](item, tally)).first
        return &dereference(place).second
