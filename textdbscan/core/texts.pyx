"""Texts in one flat buffer, each in the narrowest integer type that holds its units.

A text keeps its code points, so one emoji widens one text and not the corpus, and texts that were
packed apart can be compared without a shared alphabet.
"""

from cpython.unicode cimport PyUnicode_DATA, PyUnicode_FromKindAndData, PyUnicode_KIND
from libc.string cimport memcmp, memcpy
from libcpp.vector cimport vector

from textdbscan.core.hashing cimport GOLDEN

import numpy as np

SPAN = np.dtype([("start", np.int64), ("length", np.int32), ("width", np.int32)])

cdef enum:
    WORD = 8  # texts are padded with zeros to whole words, to be hashed a word at a time
    TAIL = 128  # spare bytes at the end, because the kernels read whole vectors


cdef class Texts:
    """`spans` says where each text lies in `data`."""

    def __init__(self, data, spans):
        self._data = self.data = data
        self._spans = self.spans = spans

    def __reduce__(self):
        return Texts, (np.asarray(self.data), np.asarray(self.spans))

    def __len__(self):
        return len(self.spans)

    @property
    def lengths(self):
        return self.spans["length"]

    def string(self, Py_ssize_t index):
        """A text that was packed from a string, as that string."""
        if not 0 <= index < self._spans.shape[0]:
            raise IndexError(index)
        cdef Text text = text_at(self, index)
        return PyUnicode_FromKindAndData(text.width, text.data, text.length)

    def take(self, indices):
        """The texts at `indices`, sharing this buffer."""
        return Texts(self.data, self.spans.take(indices))

    def compact(self):
        """The same texts in a buffer that holds no others."""
        data, spans = allocate(self.lengths, self.spans["width"])
        cdef uint8_t[::1] buffer = data
        cdef const Span[::1] span = spans
        cdef Py_ssize_t i
        cdef Text text
        with nogil:
            for i in range(span.shape[0]):
                text = text_at(self, i)
                memcpy(&buffer[span[i].start], text.data, <size_t>text.length * text.width)
        return Texts(data, spans)

    def first_copies(self):
        """For each text, the index of the first one that equals it."""
        cdef Py_ssize_t i, count = len(self.spans)
        cdef size_t slot, mask = (2 << int(count).bit_length()) - 1
        cdef int32_t[::1] table = np.full(mask + 1, -1, np.int32)
        cdef int32_t[::1] first = np.empty(count, np.int32)
        cdef vector[uint32_t] hashes = vector[uint32_t](count)
        with nogil:
            for i in range(count):
                hashes[i] = hash_of(text_at(self, i))
            for i in range(count):
                slot = hashes[i] & mask
                while table[slot] >= 0 and not (
                    hashes[table[slot]] == hashes[i]
                    and equal(text_at(self, table[slot]), text_at(self, i))
                ):
                    slot = (slot + 1) & mask
                if table[slot] < 0:
                    table[slot] = i
                first[i] = table[slot]
        return np.asarray(first)


cdef class Packer:
    """Packs texts one by one, without the GIL."""

    cdef int add(self, const uint32_t* units, int length, int width) except -1 nogil:
        cdef size_t start = self.words.size()
        self.words.resize(start + (<size_t>length * width + WORD - 1) // WORD)
        self.spans.push_back(Span(start * WORD, length, width))
        cdef uint8_t* data = <uint8_t*>(self.words.data() + start)
        cdef Py_ssize_t i
        if width == 1:
            for i in range(length):
                data[i] = units[i]
        elif width == 2:
            for i in range(length):
                (<uint16_t*>data)[i] = units[i]
        elif length:
            memcpy(data, units, length * sizeof(uint32_t))
        return 0

    def packed(self):
        data = np.zeros(self.words.size() * WORD + TAIL, np.uint8)
        spans = np.empty(self.spans.size(), SPAN)
        cdef Texts texts = Texts(data, spans)
        if self.words.size():
            memcpy(<void*>&texts._data[0], self.words.data(), self.words.size() * WORD)
        if self.spans.size():
            memcpy(<void*>&texts._spans[0], self.spans.data(), self.spans.size() * sizeof(Span))
        return texts


def concatenate(list parts not None):
    """All their texts in one buffer. Empties the list as it goes, to hold no text twice."""
    data = np.zeros(sum([len(part.data) - TAIL for part in parts]) + TAIL, np.uint8)
    spans, start, first = np.empty(sum(map(len, parts)), SPAN), 0, 0
    parts.reverse()
    while parts:
        part = parts.pop()
        data[start : start + len(part.data)] = part.data
        spans[first : first + len(part)] = part.spans
        spans["start"][first : first + len(part)] += start
        start, first = start + len(part.data) - TAIL, first + len(part)
    return Texts(data, spans)


def allocate(lengths, widths):
    """The zeroed data and the spans for texts of these lengths and widths, one after another."""
    sizes = (lengths.astype(np.int64) * widths + (WORD - 1)) & -<int>WORD
    spans = np.empty(len(lengths), SPAN)
    spans["start"], spans["length"], spans["width"] = np.cumsum(sizes) - sizes, lengths, widths
    return np.zeros(sizes.sum() + TAIL, np.uint8), spans


def pack(list rows not None):
    """Copies strings, or arrays of 32-bit token ids, into one buffer."""
    cdef int32_t[:, ::1] shapes = np.empty((2, len(rows)), np.int32)
    cdef Py_ssize_t i
    cdef Text text
    for i in range(len(rows)):
        text = view(rows[i])
        shapes[0, i], shapes[1, i] = text.length, text.width
    data, spans = allocate(*np.asarray(shapes))
    cdef uint8_t[::1] buffer = data
    cdef const Span[::1] span = spans
    for i in range(len(rows)):
        text = view(rows[i])
        memcpy(&buffer[span[i].start], text.data, <size_t>text.length * text.width)
    return Texts(data, spans)


def irregular_rows(list rows not None):
    """The indices of all rows but strings with something to read in them."""
    cdef Py_ssize_t i
    return [
        i for i in range(len(rows)) if not isinstance(rows[i], str) or is_blank(<str>rows[i])
    ]


cdef inline bint is_blank(str text):
    cdef Py_UCS4 character
    for character in text:
        if not character.isspace():
            return False
    return True


cdef Text view(object row) except *:
    if isinstance(row, str):
        return Text(<const uint8_t*>PyUnicode_DATA(row), len(<str>row), PyUnicode_KIND(row))
    return view_tokens(row)


cdef Text view_tokens(const uint32_t[::1] tokens) noexcept:
    return Text(<const uint8_t*>&tokens[0], tokens.shape[0], 4)


cdef inline size_t padded_size(Text text) noexcept nogil:
    return (<size_t>text.length * text.width + WORD - 1) // WORD * WORD


cdef inline uint32_t hash_of(Text text) noexcept nogil:
    cdef const uint64_t* words = <const uint64_t*>text.data
    cdef uint64_t state = text.length
    cdef size_t i
    for i in range(padded_size(text) // WORD):
        state = (state ^ words[i]) * GOLDEN
        state ^= state >> 32
    return state * GOLDEN >> 32


cdef inline bint equal(Text a, Text b) noexcept nogil:
    return (
        a.length == b.length
        and a.width == b.width
        and memcmp(a.data, b.data, <size_t>a.length * a.width) == 0
    )
