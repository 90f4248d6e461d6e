"""Which zones of a long query lack each gram: what the bound of core/simd/zones.h reads."""

from libc.string cimport memset

from textdbscan.core.kernels cimport GRAM_ROWS, kernels
from textdbscan.core.texts cimport Text, text_at

# Narrow zones rule out more pairs, and 64 of them cost no more than one.
cdef int NARROWEST_ZONE = 8, WIDEST_ZONE = 40, ZONES_AT_ONCE = 64
# Where two units of a text are the same less often than this, as words are, each is a gram.
cdef double RARE_UNITS = 0.03
cdef int LONGEST = 1 << 21  # at this length a map takes up to 270 MB
cdef double DRAW_UNIT = 4  # nanoseconds to enter one unit of a query


cdef class ZoneMap:
    def __init__(self, Tallies tallies not None):
        self.tallies, self.query = tallies, -1

    cdef int least_edits(self, int query, int item, int edits, int* ahead) except -1 nogil:
        """The bound, which also fills `ahead`; or just 0, while the map would not pay."""
        if query != self.query:
            self.query, self.most_edits, self.forgone = query, -1, 0
        if text_at(self.tallies.texts, query).length > LONGEST:
            return 0
        if edits > self.most_edits:
            # Drawing waits until it would have paid for itself, so it costs twice the best at most.
            self.forgone += edits * (edits + 512.0) / 100
            if self.forgone < DRAW_UNIT * text_at(self.tallies.texts, query).length:
                return 0
            self.draw(edits)
        return kernels().least_edits(self.zones, text_at(self.tallies.texts, item), edits, ahead)

    cdef int draw(self, int edits) except -1 nogil:
        cdef Text query = text_at(self.tallies.texts, self.query)
        cdef int gram = 1 if self.tallies.sameness(self.query) < RARE_UNITS else 2
        # Each end of the band may take a window of its own.
        cdef int windows = (edits // (WIDEST_ZONE * ZONES_AT_ONCE) + 1) * ZONES_AT_ONCE - 2
        cdef int width = max(edits // windows + 1, NARROWEST_ZONE)
        self.most_edits, self.forgone = 2 * edits, 0  # a longer text has a greater budget
        cdef int margin = self.most_edits // width + 2 * ZONES_AT_ONCE
        cdef int stride = query.length // width + 3
        cdef size_t size = <size_t>stride * GRAM_ROWS + 3 * margin
        self.lacks.resize(max(size, self.lacks.size()))
        self.costs.resize(2 * margin + 256)
        memset(self.lacks.data(), 0x11, size)
        self.zones = Zones(&self.lacks[margin], stride, query.length, gram, width, &self.costs[0])
        kernels().map_zones(query, self.zones)
        return 0
