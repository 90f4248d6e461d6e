"""MinHash sketches of texts, and the join of those that agree in a band.

For each of many hash functions, a sketch holds the least hash of a text's grams. Two sketches
agree in one place as often as the Jaccard index of the grams says. A band is a few of the places,
each from another zone of the text, so that a stock phrase is not enough to share it.
"""

from libc.stdint cimport INT16_MAX, int16_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from textdbscan.core.oracle cimport BUNCH, Oracle
from textdbscan.core.sink cimport Sink, verify
from textdbscan.core.texts cimport Text, Texts, fetch, prefetch, text_at, unit_at
from textdbscan.core.watch cimport Watch, check

import numpy as np


cpdef enum Size:
    BANDS = 64  # more allow wider bands, which fewer strangers share, and each is one more join
    WIDEST = 8  # the most hashes in a band

cdef int AHEAD = 16  # slots and links lie far apart, and are fetched this many texts early
cdef uint64_t GOLDEN = 0x9E3779B97F4A7C15ULL
# Hashes have 16 bits, so that even the narrowest vectors compute eight at once.
cdef uint16_t[BANDS] SALTS = [mixed(2 * i + 1) & 0xFFFF for i in range(BANDS)]
cdef uint16_t[BANDS] FACTORS = [mixed(2 * i + 2) & 0xFFFF | 1 for i in range(BANDS)]


cdef class Sketches:
    """Of each text, a key for each band, and one byte of each least hash."""

    cdef const int[::1] items
    cdef uint32_t[:, ::1] keys  # by band and text
    cdef uint8_t[:, ::1] digests  # by text and hash
    cdef int gram, thinning, width, zones, agreeing

    def __init__(self, Texts texts not None, items, scheme, Watch watch not None):
        self.items = items
        self.gram, self.thinning, self.width, self.zones, self.agreeing = scheme
        self.keys = np.empty((BANDS, len(items)), np.uint32)
        self.digests = np.empty((len(items), self.width * BANDS), np.uint8)
        cdef int16_t[WIDEST * BANDS] least  # the first hash of each band, then the second, ...
        cdef int i, band, place, count = len(items)
        cdef uint64_t key
        with nogil:
            for i in range(count):
                check(watch)
                fetch(text_at(texts, self.items[min(i + 2, count - 1)]))  # texts lie far apart
                self.minima(text_at(texts, self.items[i]), least)
                for band in range(BANDS):
                    key = 0
                    for place in range(self.width):
                        key = (key + <uint16_t>least[place * BANDS + band]) * GOLDEN
                        self.digests[i, place * BANDS + band] = <uint8_t>least[place * BANDS + band]
                    self.keys[band, i] = mixed(key) >> 32

    cdef void minima(self, Text text, int16_t* least) noexcept nogil:
        """Grams overhang both ends, so that every unit is in as many as any other."""
        cdef uint64_t hash, window = 0, oldest = 1
        cdef int64_t end, grams = text.length + self.gram - 1
        cdef int zone, place
        for _ in range(self.gram):
            oldest *= GOLDEN
        for place in range(self.width * BANDS):
            least[place] = INT16_MAX
        for zone in range(self.zones):
            for end in range(grams * zone // self.zones, grams * (zone + 1) // self.zones):
                window *= GOLDEN
                if end < text.length:
                    window += unit_at(text, end) + 1ULL
                if end >= self.gram:
                    window -= (unit_at(text, end - self.gram) + 1ULL) * oldest
                hash, place = mixed(window), zone
                if (hash >> 32) & (self.thinning - 1):
                    continue
                while place < self.width:
                    lower(least + place * BANDS, <uint16_t>mixed(hash + place))
                    place += self.zones

    cdef inline bint alike(self, int a, int b) noexcept nogil:
        """Whether the whole sketches agree enough to be worth a distance."""
        cdef const uint8_t* one = &self.digests[a, 0]
        cdef const uint8_t* other = &self.digests[b, 0]
        cdef uint16_t same = 0
        cdef Py_ssize_t place
        for place in range(self.digests.shape[1]):
            same += one[place] == other[place]
        return same >= self.agreeing

    cdef inline int first_band(self, int a, int b) noexcept nogil:
        """The first band that two texts share. A pair counts only there."""
        cdef int band = 0
        while self.keys[band, a] != self.keys[band, b]:
            band += 1
        return band


cdef struct Link:
    uint32_t key
    int earlier  # the target before this one in its slot
    int skip  # a target further down. All before that one are in this one's group


cdef class Join:
    """Goes through sketches in order, once for each band, and chains the targets by their keys."""

    cdef Oracle oracle
    cdef Sink sink
    cdef Sketches sketches
    cdef vector[Link] links

    def __init__(self, Oracle oracle not None, Sink sink not None, Sketches sketches not None):
        self.oracle, self.sink, self.sketches = oracle, sink, sketches
        self.links.resize(sketches.items.shape[0])

    def run(self, const int[::1] low, const uint8_t[::1] is_target, int64_t cost):
        """Text `i` meets the targets from `low[i]` up to itself."""
        cdef int band, i, count = self.links.size()
        cdef int shift = max(30 - int(count).bit_length(), 0)
        cdef vector[int] last  # by slot
        cdef const uint32_t* keys
        cdef uint32_t key
        with nogil:
            for band in range(BANDS):
                keys = &self.sketches.keys[band, 0]
                last.clear()  # Cython doesn't guard `assign` against a lack of memory
                last.resize(1ULL << (32 - shift), -1)
                for i in range(count):
                    if i + 2 * AHEAD < count:
                        prefetch(&last[keys[i + 2 * AHEAD] >> shift])
                        prefetch(&self.links[max(last[keys[i + AHEAD] >> shift], 0)])
                    key = keys[i]
                    self.links[i] = Link(key, last[key >> shift], last[key >> shift])
                    if is_target[i]:
                        last[key >> shift] = i
                    if self.links[i].earlier >= low[i]:
                        self.meet(i, low[i], band)
                self.oracle.watch.advance(cost // BANDS + (band < cost % BANDS))

    cdef int meet(self, int query, int low, int band) except -1 nogil:
        cdef const int* items = &self.sketches.items[0]
        cdef int[BUNCH] bunch
        cdef int size = 0, target = self.links[query].earlier
        check(self.oracle.watch)
        while target >= low:
            if self.links[target].key == self.links[query].key and self.sketches.alike(
                query, target
            ):
                if self.sink.group(items[query]) == self.sink.group(items[target]):
                    target = self.past_group(target)
                    continue
                if self.sketches.first_band(query, target) == band:
                    bunch[size] = items[target]
                    size += 1
                if size == BUNCH:
                    verify(self.oracle, self.sink, items[query], bunch, size)
                    size = 0
            target = self.links[target].earlier
        return verify(self.oracle, self.sink, items[query], bunch, size) if size else 0

    cdef int past_group(self, int target) noexcept nogil:
        """The next target of another group. The way is kept, so a cluster is walked only once."""
        cdef const int* items = &self.sketches.items[0]
        cdef int group = self.sink.group(items[target]), end = self.links[target].skip
        cdef int following
        while end >= 0 and self.sink.group(items[end]) == group:
            end = self.links[end].skip
        while target != end:
            following = self.links[target].skip
            self.links[target].skip = end
            target = following
        return end


cdef inline void lower(int16_t* least, uint16_t gram) noexcept nogil:
    cdef int band
    cdef int16_t hash
    for band in range(BANDS):
        hash = <int16_t>(<uint32_t>(gram ^ SALTS[band]) * FACTORS[band])
        least[band] = min(least[band], hash)


cdef inline uint64_t mixed(uint64_t value) noexcept nogil:
    value *= GOLDEN
    value = (value ^ value >> 32) * 0xBF58476D1CE4E5B9ULL
    return value ^ value >> 32
