"""Sets of n-grams, and the Jaccard distance between them."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport round
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from textdbscan.core.oracle cimport Oracle
from textdbscan.core.texts cimport Span, Text, Texts, text_at, unit_at

import numpy as np

from textdbscan.core.texts import allocate


cdef class JaccardOracle(Oracle):
    """Each text is a set of gram numbers. The query's are flagged, and the other's looked up."""

    cdef Texts sets
    cdef vector[uint8_t] in_query

    def __init__(self, threshold, watch, Texts sets not None):
        super().__init__(threshold, watch)
        self.sets = sets

    cdef int prepare(self, int item) except -1 nogil:
        if self.query >= 0:
            self.flag(False)
        self.query = item
        return self.flag(True)

    cdef int flag(self, bint value) except -1 nogil:
        cdef Text query = text_at(self.sets, self.query)
        cdef const uint32_t* grams = <const uint32_t*>query.data
        cdef int i
        for i in range(query.length):
            if grams[i] >= self.in_query.size():
                self.in_query.resize(grams[i] + 1)
            self.in_query[grams[i]] = value
        return 0

    cdef double compute(self, int item, double cutoff) except -1 nogil:
        cdef Text other = text_at(self.sets, item)
        cdef const uint32_t* grams = <const uint32_t*>other.data
        cdef int i, shared = 0
        for i in range(other.length):
            if grams[i] < self.in_query.size():
                shared += self.in_query[grams[i]]
        cdef double either = self.sizes(item) - shared
        return (either - shared) / either if either else 0

    cdef double scale(self, int item) noexcept nogil:
        return 1

    cdef double similarity(self, int item, double distance) noexcept nogil:
        # From the whole numbers again: 1 - distance can round to just under the threshold.
        cdef double shared = round(self.sizes(item) * (1 - distance) / (2 - distance))
        return shared / (self.sizes(item) - shared) if distance else 1

    cdef inline double sizes(self, int item) noexcept nogil:
        return text_at(self.sets, self.query).length + text_at(self.sets, item).length


cdef struct Gram:
    uint32_t hash
    int32_t number  # from 1; 0 marks a free slot
    int32_t text  # the last text that had the gram, and where
    int32_t start


cdef class GramTable:
    """Numbers grams by their units, so that no two share a number by an accident of hashing."""

    cdef Texts texts
    cdef int size
    cdef int32_t count
    cdef vector[Gram] slots

    def __init__(self, Texts texts, int size):
        self.texts, self.size = texts, size
        self.slots.resize(1 << 10)

    cdef inline Text gram_at(self, int text, int start) noexcept nogil:
        cdef Text whole = text_at(self.texts, text)
        return Text(whole.data + start * whole.width, min(self.size, whole.length), whole.width)

    cdef int32_t add(self, int text, int start) except -1 nogil:
        """The gram's number, or 0 if this text has had it before."""
        cdef Text gram = self.gram_at(text, start)
        cdef uint32_t hash = hash_of(gram)
        cdef size_t mask = self.slots.size() - 1
        cdef Gram* slot = &self.slots[hash & mask]
        while slot.number and not (
            slot.hash == hash and equal(gram, self.gram_at(slot.text, slot.start))
        ):
            slot = &self.slots[(slot - self.slots.data() + 1) & mask]
        if slot.number:
            if slot.text == text:
                return 0
            slot.text, slot.start = text, start
            return slot.number
        self.count += 1
        slot[0] = Gram(hash, self.count, text, start)
        if 2 * <size_t>self.count > mask:
            self.grow()
        return self.count

    cdef int grow(self) except -1 nogil:
        cdef vector[Gram] old
        cdef Gram gram
        cdef size_t place, mask = 2 * self.slots.size() - 1
        old.swap(self.slots)
        self.slots.resize(mask + 1)
        for gram in old:
            if gram.number:
                place = gram.hash & mask
                while self.slots[place].number:
                    place = (place + 1) & mask
                self.slots[place] = gram
        return 0


def gram_sets(Texts texts not None, int size):
    """Each text as the numbers of its distinct grams. A text shorter than `size` is one gram."""
    counts = np.where(texts.lengths > size, texts.lengths - (size - 1), texts.lengths > 0)
    data, spans = allocate(counts, 4)
    cdef uint8_t[::1] buffer = data
    cdef Span[::1] span = spans
    cdef GramTable table = GramTable(texts, size)
    cdef int text, start, count
    cdef uint32_t* grams
    with nogil:
        for text in range(span.shape[0]):
            if text % 1024 == 0 or span[text].length > 1024:
                with gil:
                    PyErr_CheckSignals()
            grams, count = <uint32_t*>&buffer[span[text].start], 0
            for start in range(span[text].length):
                grams[count] = table.add(text, start)
                count += grams[count] != 0
            span[text].length = count
    return Texts(data, spans)


cdef inline uint32_t hash_of(Text gram) noexcept nogil:
    cdef uint64_t state = 0
    cdef int i
    for i in range(gram.length):
        state = (state + unit_at(gram, i) + 1) * 0x9E3779B97F4A7C15ULL
    return (state ^ state >> 32) * 0x9E3779B97F4A7C15ULL >> 32


cdef inline bint equal(Text a, Text b) noexcept nogil:
    cdef int i
    if a.length != b.length:
        return False
    for i in range(a.length):
        if unit_at(a, i) != unit_at(b, i):
            return False
    return True
