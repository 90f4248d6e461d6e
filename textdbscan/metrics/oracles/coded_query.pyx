"""A query as the Levenshtein kernels want it, with the room that they need."""

from libc.stdint cimport int64_t

from textdbscan.core.kernels cimport MARGIN
from textdbscan.core.texts cimport Text, text_at, unit_at


cdef class CodedQuery:
    def __init__(self, Texts texts not None):
        self.texts, self.item = texts, -1

    cdef int for_bunch(self, int item, Query* query) except -1 nogil:
        cdef int length = self.take(item)
        return self.with_room(self.units.size() + 1, length + 1, query)

    cdef int for_long_pair(self, int item, Query* query) except -1 nogil:
        cdef int i, length = self.take(item)
        if not self.is_padded:
            for i in range(MARGIN + length, 2 * MARGIN + length):
                self.codes[i] = self.units.size() + 1
            self.is_padded = True
        cdef size_t scores = (length + 2 * MARGIN) * sizeof(int64_t) // sizeof(Lanes) + 1
        return self.with_room(2 * (self.units.size() + 3), scores, query)

    cdef int take(self, int item) except -1 nogil:
        """Codes the item unless it has been, and returns its length."""
        cdef Text text = text_at(self.texts, item)
        if item == self.item:
            return text.length
        cdef uint32_t unit
        cdef int i
        for unit in self.units:
            self.code_of[unit] = 0
        self.units.clear()
        if self.codes.size() < <size_t>text.length + 2 * MARGIN:
            self.codes.resize(text.length + 2 * MARGIN)
        for i in range(text.length):
            unit = unit_at(text, i)
            if unit + 2 > self.code_of.size():
                self.code_of.resize(unit + 2)
            if not self.code_of[unit]:
                self.units.push_back(unit)
                self.code_of[unit] = self.units.size()
            self.codes[MARGIN + i] = self.code_of[unit]
        self.item, self.is_padded = item, False
        return text.length

    cdef int with_room(self, size_t masks, size_t scores, Query* query) except -1 nogil:
        self.masks.resize(max(masks, self.masks.size()))
        self.scores.resize(max(scores, self.scores.size()))
        query[0] = Query(
            &self.codes[MARGIN],
            text_at(self.texts, self.item).length,
            self.code_of.data(),
            self.code_of.size() - 1,
            self.units.size(),
            self.masks.data(),
            self.scores.data(),
        )
        return 0
