"""Turns texts into sets of n-grams."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libcpp.deque cimport deque
from libcpp.vector cimport vector

from textdbscan.core.hashing cimport extended, mixed
from textdbscan.core.texts cimport (
    Span,
    Text,
    Texts,
    part_of,
    prefetch,
    same_units,
    text_at,
    unit_at,
)

import numpy as np

from textdbscan.core.texts import allocate

cdef int AHEAD = 16  # slots lie far apart, and are fetched this many grams early


cdef struct Slot:
    uint32_t hash
    int32_t number  # from 1; 0 marks a free slot


cdef struct Place:
    int32_t text
    int32_t start


cdef class GramTable:
    """Numbers grams by their units, so that no two share a number by an accident of hashing."""

    cdef Texts texts
    cdef int size
    cdef vector[Slot] slots
    cdef deque[Place] last_seen  # by number, less one. It grows without a second copy

    def __init__(self, Texts texts, int size):
        self.texts, self.size = texts, size
        self.slots.resize(1 << 10)

    cdef int number_text(self, int text, uint32_t* grams, int count) except -1 nogil:
        """Writes the numbers of the text's distinct grams, and returns how many there are."""
        cdef int start, distinct = 0
        for start in range(count):
            grams[start] = hash_of(self.gram_at(Place(text, start)))
        for start in range(count):
            prefetch(&self.slots[grams[min(start + AHEAD, count - 1)] & (self.slots.size() - 1)])
            grams[distinct] = self.add(grams[start], Place(text, start))
            distinct += grams[distinct] != 0
        return distinct

    cdef inline Text gram_at(self, Place place) noexcept nogil:
        cdef Text whole = text_at(self.texts, place.text)
        return part_of(whole, place.start, place.start + min(self.size, whole.length))

    cdef inline int32_t add(self, uint32_t hash, Place place) except -1 nogil:
        """The gram's number, or 0 if this text has had it before."""
        cdef size_t mask = self.slots.size() - 1, at = hash & mask
        cdef Place* seen
        while self.slots[at].number:
            if self.slots[at].hash == hash:
                seen = &self.last_seen[self.slots[at].number - 1]
                if same_units(self.gram_at(place), self.gram_at(seen[0])):
                    if seen.text == place.text:
                        return 0
                    seen[0] = place
                    return self.slots[at].number
            at = (at + 1) & mask
        self.last_seen.push_back(place)
        cdef size_t count = self.last_seen.size()
        self.slots[at] = Slot(hash, count)
        # A small table can afford to be sparse.
        if count > (mask // 2 if mask < 1 << 20 else mask // 4 * 3):
            self.grow()
        return count

    cdef int grow(self) except -1 nogil:
        cdef vector[Slot] old
        cdef Slot slot
        cdef size_t place, mask = 2 * self.slots.size() - 1
        old.swap(self.slots)
        self.slots.resize(mask + 1)
        for slot in old:
            if slot.number:
                place = slot.hash & mask
                while self.slots[place].number:
                    place = (place + 1) & mask
                self.slots[place] = slot
        return 0


def gram_sets(Texts texts not None, int size):
    """Each text as the numbers of its distinct grams. A text shorter than `size` is one gram."""
    counts = np.where(texts.lengths > size, texts.lengths - (size - 1), texts.lengths > 0)
    data, spans = allocate(counts, 4)
    cdef uint8_t[::1] buffer = data
    cdef Span[::1] span = spans
    cdef GramTable table = GramTable(texts, size)
    cdef int text
    cdef uint32_t* grams
    with nogil:
        for text in range(span.shape[0]):
            if text % 1024 == 0 or span[text].length > 1024:
                with gil:
                    PyErr_CheckSignals()
            grams = <uint32_t*>&buffer[span[text].start]
            span[text].length = table.number_text(text, grams, span[text].length)
    return Texts(data, spans)


cdef inline uint32_t hash_of(Text gram) noexcept nogil:
    cdef uint64_t state = 0
    cdef int i
    for i in range(gram.length):
        state = extended(state, unit_at(gram, i))
    return mixed(state) >> 32
