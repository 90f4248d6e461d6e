"""Documents, read as one long text. What seems to match across two of them fails to verify."""

from libcpp.algorithm cimport upper_bound

from textdbscan.core.texts cimport part_of, text_at, unit_at

import numpy as np


cdef class Batch:
    def __init__(self, Texts texts not None):
        self.texts, self.starts = texts, np.append(0, np.cumsum(texts.lengths, dtype=np.int64))
        self.length = self.starts[len(texts)]

    cdef int row_at(self, int64_t place) noexcept nogil:
        """Past the end, the number of rows."""
        cdef const int64_t* starts = &self.starts[0]
        return upper_bound(starts + 1, starts + self.starts.shape[0], place) - (starts + 1)

    cdef Text within(self, int row, int64_t low, int64_t high) noexcept nogil:
        """The part of a row that lies between two places."""
        cdef Text text = text_at(self.texts, row)
        low, high = low - self.starts[row], high - self.starts[row]
        return part_of(text, max(low, 0), min(high, text.length))

    cdef void read(self, int64_t place, int count, uint32_t* units) noexcept nogil:
        """Past the end, the units are 0."""
        cdef int i, row = self.row_at(place)
        cdef int64_t end = place + count
        cdef Text part
        while place < min(end, self.length):
            part = self.within(row, place, end)
            for i in range(part.length):
                units[i] = unit_at(part, i)
            place, units, row = place + part.length, units + part.length, row + 1
        for i in range(end - place):
            units[i] = 0
