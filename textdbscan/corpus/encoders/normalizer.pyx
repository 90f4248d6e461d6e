"""Normalises many texts without the GIL, with the results of the steps in normalize.py.

The steps for characters act on each by itself, or on one with the marks that join it. So Python is
asked once about each such cluster, and its answer is kept. The steps for runs are redone here.
"""

from cpython.unicode cimport PyUnicode_FromKindAndData
from libc.stdint cimport uint8_t, uint32_t
from libcpp.algorithm cimport copy, lexicographical_compare, sort
from libcpp.vector cimport vector

from textdbscan.core.texts cimport Packer, Text, Texts, part_of, skip, text_at, unit_at
from textdbscan.corpus.encoders.vocabulary cimport Vocabulary

from textdbscan.corpus.encoders.normalize import FOR_RUNS, applied, joins


cdef extern from "Python.h":
    int is_digit "Py_UNICODE_ISDECIMAL"(uint32_t) nogil


cdef enum:  # what a character becomes, if not one other
    NOTHING = 0x110000
    SEVERAL
    JOINING
    UNKNOWN


cdef struct Word:
    uint32_t* start
    uint32_t* end


cdef class Normalizer:
    """Serves one thread."""

    cdef tuple for_characters
    cdef bint digits, space, order
    cdef vector[uint32_t] becomes  # by character
    cdef Vocabulary clusters
    cdef vector[vector[uint32_t]] answers  # by cluster
    cdef vector[uint32_t] units  # the text at hand, with room to spare
    cdef size_t size

    def __init__(self, steps):
        self.for_characters = tuple([step for step in steps if step not in FOR_RUNS])
        self.digits, self.space, self.order = [step in steps for step in FOR_RUNS]
        self.clusters = Vocabulary()

    def apply(self, Texts texts not None, int most):
        """The first `most` characters of each text, once it is normalised."""
        cdef Packer packer = Packer()
        cdef Py_ssize_t i, p, length, count = len(texts)
        cdef uint32_t bits
        with nogil:
            for i in range(count):
                self.normalize(text_at(texts, i))
                length, bits = min(self.size, <size_t>most), 0
                for p in range(length):
                    bits |= self.units[p]
                packer.add(self.units.data(), length, 1 if bits < 256 else 2 if bits < 65536 else 4)
        return packer.packed()

    cdef int normalize(self, Text text) except -1 nogil:
        cdef int i
        self.replace_characters(text)
        if skip(self.result(), 0, True) == self.result().length:  # nothing is left to compare
            self.size = text.length
            for i in range(text.length):
                self.units[i] = unit_at(text, i)
            return 0
        if self.digits:
            self.replace_numbers()
        if self.space or self.order:
            self.join_words()
        return 0

    cdef Text result(self) noexcept nogil:
        return Text(<const uint8_t*>self.units.data(), self.size, 4)

    cdef int replace_characters(self, Text text) except -1 nogil:
        cdef size_t kinds = NOTHING if text.width == 4 else 1 << 8 * text.width
        self.becomes.resize(max(self.becomes.size(), kinds), UNKNOWN)
        self.units.resize(max(self.units.size(), <size_t>text.length))
        cdef const uint32_t* becomes = self.becomes.data()
        cdef uint32_t* units = self.units.data()
        cdef uint32_t new
        cdef vector[uint32_t]* answer
        cdef int i = 0, start = 0
        cdef size_t size = 0, before = 0  # the size before the character at `start`
        while i < text.length:
            new = becomes[unit_at(text, i)]
            if new <= NOTHING:
                start, before, units[size] = i, size, new
                size += new != NOTHING
                i += 1
            elif new == UNKNOWN:
                self.learn(unit_at(text, i))
            else:
                if new == SEVERAL:
                    start, before = i, size
                i += 1
                while i < text.length and self.learn(unit_at(text, i)) == JOINING:
                    i += 1
                answer = self.answer(part_of(text, start, i))
                size = before + answer.size()
                self.units.resize(max(self.units.size(), size + text.length - i))
                units = self.units.data()
                copy(answer.begin(), answer.end(), units + before)
        self.size = size
        return 0

    cdef int learn(self, uint32_t code) except -1 nogil:
        if self.becomes[code] == UNKNOWN:
            with gil:
                if joins(chr(code), self.for_characters):
                    self.becomes[code] = JOINING
                elif len(new := applied(chr(code), self.for_characters)) > 1:
                    self.becomes[code] = SEVERAL
                else:
                    self.becomes[code] = ord(new) if new else NOTHING
        return self.becomes[code]

    cdef vector[uint32_t]* answer(self, Text cluster) except NULL nogil:
        cdef size_t number = self.clusters.number(cluster)
        if number == self.answers.size():
            with gil:
                text = PyUnicode_FromKindAndData(cluster.width, cluster.data, cluster.length)
                self.answers.push_back(list(map(ord, applied(text, self.for_characters))))
        return &self.answers[number]

    cdef void replace_numbers(self) noexcept nogil:
        cdef size_t i, size = 0
        cdef uint32_t unit
        cdef bint digit, after_digit = False
        for i in range(self.size):
            unit = self.units[i]
            digit = c"0" <= unit <= c"9" or unit > 127 and is_digit(unit)
            self.units[size] = c"0" if digit else unit
            size += not (digit and after_digit)
            after_digit = digit
        self.size = size

    cdef int join_words(self) except -1 nogil:
        cdef Text text = self.result()
        cdef uint32_t* units = self.units.data()
        cdef vector[Word] words
        cdef int start, end = 0
        while (start := skip(text, end, True)) < text.length:
            end = skip(text, start, False)
            words.push_back(Word(units + start, units + end))
        if self.order:
            sort(words.begin(), words.end(), precedes)
        cdef vector[uint32_t] joined = vector[uint32_t](self.size + 1, c" ")
        cdef Word word
        self.size = 0
        for word in words:
            copy(word.start, word.end, &joined[self.size])
            self.size += word.end - word.start + 1
        self.size -= 1
        self.units.swap(joined)
        return 0


cdef bint precedes(Word a, Word b) noexcept nogil:
    return lexicographical_compare(a.start, a.end, b.start, b.end)
