"""A tile: which of 512 texts lack each gram near each position."""

from libc.stdint cimport uint8_t, uint64_t, uintptr_t
from libc.string cimport memset

from textdbscan.core.kernels cimport BATCH, LANES, WORDS, kernels, popcount
from textdbscan.core.texts cimport fetch, text_at

import numpy as np

TILE_TEXTS = LANES  # for Python

cdef enum:
    PADDING = 5 * BATCH  # rows past a text's last gram: a batch at the longest stride
    HUGE_PAGE = 2 << 20


cdef class Tile:
    """`missing` has a row for each hashed (gram, zone), and in it a bit for each text.

    Positions count from the middle of a text, in half units. There, k edits move a gram by at
    most k, whatever the difference in length: that is the `reach`. The positions within reach
    of a gram make `span` zones. A hash collision only lets more texts through.
    """

    def __init__(self, Texts texts not None, shape, int gap, int reach):
        gram, span, bits = shape
        self.kernels, self.texts = kernels(), texts
        self.size, self.span, self.reach = 1 << bits, span, reach
        step = ((span - 1) << (32 - bits)) // (2 * max(reach, 1))
        self.scheme = Scheme(gram, gram + gap, bits, step)
        # Rows are read at random, which is much faster from one huge page than from small ones.
        # NumPy asks for huge pages from two on.
        cdef size_t size = (self.size + 1) * sizeof(Lanes)
        cdef size_t alignment = HUGE_PAGE if size > HUGE_PAGE // 8 else sizeof(Lanes)
        cdef uint8_t[::1] memory = np.empty(size + 2 * alignment, np.uint8)
        self.memory = memory
        self.missing = <Lanes*>((<uintptr_t>&memory[0] + alignment - 1) // alignment * alignment)

    cdef int fill(self, const int* items, int count) except -1 nogil:
        """Gives a lane to each of the items. The lanes left over miss everything.

        Past LANES items it is *crowded*: a lane misses only what all of its items do.
        """
        cdef int i, lane, p
        cdef uint64_t* words
        cdef uint64_t others
        memset(self.missing, 0xFF, self.size * sizeof(Lanes))
        memset(&self.missing[self.size], 0, sizeof(Lanes))
        for i in range(count):
            fetch(text_at(self.texts, items[min(i + 2, count - 1)]))
            lane = i % LANES
            words, others = &self.missing[0].word[lane >> 6], ~(1ULL << (lane & 63))
            for p in range(self.hash(text_at(self.texts, items[i]), 0)):
                words[<size_t>self.rows[p] * WORDS] &= others
        self.kernels.spread(self.missing, self.size, self.span)
        return 0

    cdef int look_up(self, int query) except -1 nogil:
        """Sets `rows` to the row that holds each gram of the query, and returns their number."""
        cdef int p, count = self.hash(text_at(self.texts, query), self.reach)
        cdef uint32_t* padding = &self.rows[count]
        cdef uint32_t never_missing = self.size
        for p in range(PADDING):
            padding[p] = never_missing
        return count

    cdef int hash(self, Text text, int offset) except -1 nogil:
        if self.rows.size() < <size_t>text.length + PADDING:
            self.rows.resize(text.length + PADDING)
        self.kernels.gram_rows(text, self.scheme, offset, self.rows.data())
        return max(0, text.length - self.scheme.gram + 1)

    def rarities(self, const int[::1] sample):
        """For each row, the share of the sample's lanes that miss it, from 1 to 255."""
        cdef uint8_t[::1] rarity = np.empty(self.size, np.uint8)
        cdef int row, w, missed, count = min(sample.shape[0], <int>LANES)
        cdef int words = (count + 63) // 64, spare = 64 * words - count
        cdef int scale = (254 << 16) // count
        with nogil:
            self.fill(&sample[0], sample.shape[0])
            for row in range(self.size):
                missed = -spare
                for w in range(words):
                    missed += popcount(self.missing[row].word[w])
                rarity[row] = 1 + (missed * scale >> 16)
        return np.asarray(rarity)
