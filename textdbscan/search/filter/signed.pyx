"""One side of a segment join: a block's texts, their signatures, and their grams in piles."""

from libc.stdint cimport uint32_t
from libc.string cimport memset

from textdbscan.core.hashing cimport extended, mixed
from textdbscan.core.kernels cimport Scheme, kernels
from textdbscan.core.oracle cimport key_of
from textdbscan.core.texts cimport Texts, fetch, prefetch, text_at, unit_at
from textdbscan.core.watch cimport check
from textdbscan.search.filter.rounds cimport stretch

import numpy as np

from textdbscan.core.arrays import in_whole_lines

cdef enum:
    PILE_AHEAD = 16  # grams: two lines of the cache
    PADDING = 16  # bigrams are hashed in whole vectors


cdef class Signed:
    """A signature counts a text's hashed bigrams up to 15, in `size` bytes: 32, 64, 128, ..."""

    def __init__(self, Oracle oracle not None, Texts texts not None, items, size_t size):
        self.oracle, self.items, self.count = oracle, items, len(items)
        self.texts.resize(self.count + AHEAD)
        self.signatures = in_whole_lines(self.count, size)
        cdef Scheme bigrams = Scheme(2, 1, int(size).bit_length(), 0)
        cdef vector[uint32_t] hashes
        cdef vector[int] counts = vector[int](2 * size)
        cdef int i, length
        with nogil:
            for i in range(self.count + AHEAD):
                self.texts[i] = text_at(texts, self.items[min(i, self.count - 1)])
            for i in range(self.count):
                check(oracle.watch)
                fetch(self.texts[i + AHEAD])
                length = self.texts[i].length
                if hashes.size() < <size_t>length + PADDING:
                    hashes.resize(length + PADDING)
                kernels().gram_rows(self.texts[i], bigrams, 0, hashes.data())
                sign(hashes.data(), length - 1, counts.data(), &self.signatures[i, 0], size)

    @staticmethod
    def limits(task, spoiled, int gap, first, last):
        """How far each target's signature can be from that of a match. They ascend.

        An edit takes two bigrams and gives two; a swap, three and three. One that shortens the
        query gives one less.
        """
        most = (4 + 2 * gap) * spoiled
        beyond_size = np.maximum.accumulate((most - task.queries.sizes)[::-1])[::-1]
        limits = task.targets.sizes + beyond_size[np.minimum(first, len(most) - 1)]
        return np.maximum.accumulate(np.minimum(limits, most[last - 1]))

    cdef int deal(self, int first, int last, Round round, int reach, size_t piles) except -1 nogil:
        """The grams within `reach` of the round's place, of the texts from `first` to `last`."""
        self.piles.resize(max(self.piles.size(), piles))
        self.starts.resize(round.length + 2 * reach + 1)
        cdef Pile* pile = self.piles.data()
        cdef uint64_t* starts = self.starts.data()
        cdef uint64_t hash, key
        cdef Text text
        cdef int i, p
        for i in range(<int>piles):
            pile[i].clear()
        for i in range(first, last):
            check(self.oracle.watch)
            text = stretch(self.texts[i + AHEAD], round, reach)
            prefetch(text.data)
            prefetch(text.data + text.length * text.width)
            text, hash = stretch(self.texts[i], round, reach), 0
            for p in range(text.length):
                starts[p + 1] = hash = extended(hash, unit_at(text, p))
            key = mixed(key_of(self.oracle, self.items[i]))
            for p in range(text.length - round.length + 1):
                # The whole part of this product is the pile, and its fraction the hash in there.
                hash = (starts[p + round.length] - starts[p] * round.weight + key >> 32) * piles
                pile[hash >> 32].push_back(hash << 32 | i)
                prefetch(&pile[hash >> 32].back() + PILE_AHEAD)
        return 0


cdef inline void sign(
    const uint32_t* hashes, int count, int* counts, uint8_t* signature, size_t size
) noexcept nogil:
    cdef Py_ssize_t i
    memset(counts, 0, 2 * size * sizeof(int))
    for i in range(count):
        counts[hashes[i]] += 1
    for i in range(<Py_ssize_t>size):
        signature[i] = min(counts[i], 15) | min(counts[size + i], 15) << 4
