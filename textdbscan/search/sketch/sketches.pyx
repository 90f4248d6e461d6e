"""MinHash sketches of texts.

For each of many hash functions, a sketch holds the least hash of a text's grams. Two sketches
agree in one place as often as the Jaccard index of the grams says. A band is a few of the places,
each from another zone of the text, so that a stock phrase is not enough to share it.
"""

from libc.stdint cimport INT16_MAX, int64_t

from textdbscan.core.hashing cimport GOLDEN, mixed, weight_of
from textdbscan.core.kernels cimport BANDS as VECTOR_BANDS, HashFunctions, kernels
from textdbscan.core.oracle cimport Oracle, key_of
from textdbscan.core.texts cimport Texts, fetch, text_at, unit_at
from textdbscan.core.watch cimport check

import numpy as np

from textdbscan.core.arrays import in_whole_lines


cpdef enum Size:
    BANDS = VECTOR_BANDS
    WIDEST = 8  # the most hashes in a band

cdef uint64_t ONES = 0x0101010101010101ULL
cdef HashFunctions FUNCTIONS
FUNCTIONS.salts = [mixed(2 * i + 1) & 0xFFFF for i in range(BANDS)]
FUNCTIONS.factors = [mixed(2 * i + 2) & 0xFFFF | 1 for i in range(BANDS)]


cdef class Sketches:
    """Of each text, a key for each band, and one byte of each least hash."""

    def __init__(self, Texts texts not None, items, scheme, Oracle oracle not None):
        self.items = items
        self.gram, self.thinning, self.width, self.zones, self.agreeing = scheme
        # An odd number of cache lines apart, or the rows would push each other out of the cache.
        self.keys = np.empty((BANDS, (len(items) // 16 + 1 | 1) * 16), np.uint32)
        self.digests = in_whole_lines(len(items), self.width * BANDS)
        cdef int16_t[WIDEST * BANDS] least  # the first hash of each band, then the second, ...
        cdef int i, band, place, count = len(items), width = self.width
        cdef uint64_t key, own
        cdef uint8_t* digest
        with nogil:
            for i in range(count):
                check(oracle.watch)
                fetch(text_at(texts, self.items[min(i + 2, count - 1)]))  # texts lie far apart
                self.minima(text_at(texts, self.items[i]), least)
                own, digest = key_of(oracle, self.items[i]) * GOLDEN, &self.digests[i, 0]
                for place in range(width * BANDS):
                    digest[place] = <uint8_t>least[place]
                for band in range(BANDS):
                    key = own
                    for place in range(width):
                        key = (key + <uint16_t>least[place * BANDS + band]) * GOLDEN
                    self.keys[band, i] = mixed(key) >> 32

    cdef int minima(self, Text text, int16_t* least) except -1 nogil:
        """Grams overhang both ends, so that every unit is in as many as any other."""
        cdef uint64_t hash, window = 0, oldest = weight_of(self.gram)
        cdef int64_t end, gram = self.gram, grams = text.length + gram - 1
        cdef int zone, place, i, count
        if self.hashes.size() < <size_t>grams + 1:
            self.hashes.resize(grams + 1)
            self.grams.resize(grams + 1)
        cdef uint64_t* hashes = self.hashes.data()
        cdef uint16_t* short_hashes = self.grams.data()
        for place in range(self.width * BANDS):
            least[place] = INT16_MAX
        for zone in range(self.zones):
            count, place = 0, zone
            for end in range(grams * zone // self.zones, grams * (zone + 1) // self.zones):
                hash = unit_at(text, end) + 1ULL if end < text.length else 0
                if end >= gram:
                    hash -= (unit_at(text, end - gram) + 1ULL) * oldest
                window = window * GOLDEN + hash
                hashes[count] = mixed(window)
                count += 1
            count = thin(hashes, count, self.thinning) if self.thinning > 1 else count
            while place < self.width:
                for i in range(count):
                    short_hashes[i] = <uint16_t>mixed(hashes[i] + place)
                kernels().lower_hashes(short_hashes, count, &FUNCTIONS, least + place * BANDS)
                place += self.zones
        return 0

    cdef bint is_first_band(self, int band, int a, int b) noexcept nogil:
        """Whether two texts share no earlier band. A pair counts only there."""
        cdef const uint64_t* one = <const uint64_t*>&self.digests[a, 0]
        cdef const uint64_t* other = <const uint64_t*>&self.digests[b, 0]
        cdef uint64_t differs
        cdef int word, place, earlier
        # The digests tell of nearly all bands, eight at a time, without a look at the far keys.
        for word in range((band + 7) // 8):
            differs = 0
            for place in range(self.width):
                differs |= one[place * BANDS // 8 + word] ^ other[place * BANDS // 8 + word]
            if (differs - ONES) & ~differs & ONES << 7:  # some byte is 0
                for earlier in range(8 * word, min(8 * word + 8, band)):
                    if not (<uint8_t*>&differs)[earlier % 8]:
                        if self.keys[earlier, a] == self.keys[earlier, b]:
                            return False
        return True


cdef inline int thin(uint64_t* hashes, int count, uint64_t thinning) noexcept nogil:
    cdef int i, kept = 0
    for i in range(count):
        hashes[kept] = hashes[i]
        kept += not (hashes[i] >> 32) & (thinning - 1)
    return kept
