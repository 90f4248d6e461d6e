"""Finds leads where no segment is rare, by filling the table itself for many places at once.

A batch is cut into as many lanes as a vector has bits. Only a pattern's first rows are filled: as
many as unrelated text needs to exceed the budget. So the cost grows with the budget, and no faster.
"""

from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset
from libcpp.vector cimport vector

from textdbscan.core.kernels cimport (
    COLUMNS,
    SCORE_BITS,
    WORDS,
    Lanes,
    Strips,
    kernels,
    lowest_bit,
)
from textdbscan.core.texts cimport Text, unit_at
from textdbscan.core.watch cimport check
from textdbscan.search.inside.batch cimport Batch
from textdbscan.search.inside.patterns cimport Pattern, Patterns, units_of
from textdbscan.search.inside.verifier cimport Verifier

import numpy as np

cdef enum:
    KINDS = 128  # units are told apart by their low bits. A confusion only gives more leads
    ANY = KINDS  # matches every unit, to pad a pattern in front
    MOST_ROWS = 1 << 16  # in one pass over a batch: 8 MB of steps

cdef double ROW = 0.0026  # nanoseconds for one row and one unit of text
# Unrelated text is about 1 - LIKENESS * sqrt(sameness) edits a row away, give or take a multiple
# of the root of the rows. A greater multiple takes more rows, and gives fewer leads.
cdef double LIKENESS = 1.05, SPREAD = 1.4


cdef class Tables:
    """`costs` are those of each pattern, for a unit of text. Threads share it."""

    cdef readonly object costs
    cdef Patterns patterns
    cdef const int[::1] rows  # of each pattern, that are filled

    def __init__(self, Patterns patterns not None, double sameness):
        cdef int[::1] rows = np.empty(len(patterns), np.int32)
        cdef double root, rate = 1 - LIKENESS * sqrt(sameness)
        cdef Py_ssize_t i
        for i in range(rows.shape[0]):
            root = (SPREAD + sqrt(SPREAD**2 + 4 * rate * patterns.patterns[i].budget)) / (2 * rate)
            rows[i] = min(padded(<int>(root * root) + 1), patterns.patterns[i].length)
        self.patterns, self.rows, self.costs = patterns, rows, ROW * np.add(rows, SCORE_BITS)

    def search(self, Verifier verifier not None, const int[::1] chosen):
        cdef int first = 0, end, rows
        with nogil:
            while first < chosen.shape[0]:
                end, rows = first, 0
                while end < chosen.shape[0] and rows < MOST_ROWS:
                    rows += self.rows[chosen[end]] + SCORE_BITS
                    end += 1
                self.cross(verifier, &chosen[first], end - first)
                first = end

    cdef int cross(self, Verifier verifier, const int* chosen, int count) except -1 nogil:
        cdef int i, words = WORDS // kernels().parts, lead_in = 0
        cdef size_t rows = 0
        for i in range(count):
            rows += padded(self.rows[chosen[i]])
            lead_in = max(lead_in, self.rows[chosen[i]] + self.patterns.patterns[chosen[i]].budget)
        cdef vector[Lanes] letters = vector[Lanes]((KINDS + 1) * COLUMNS * words // WORDS)
        cdef size_t vectors = 2 * rows + SCORE_BITS * count
        cdef vector[Lanes] states = vector[Lanes](vectors * words // WORDS + 1)
        cdef vector[uint8_t] kinds = vector[uint8_t](rows)
        cdef vector[Strips] strips = vector[Strips](count)
        cdef Strips free = Strips(kinds.data(), 0, <uint64_t*>states.data())
        for i in range(count):
            strips[i] = self.start(chosen[i], &free, words)
        # A lane runs on into the next, to end the matches that start in its own part.
        cdef int64_t column = 0, part = verifier.batch.length // (64 * words) + 1
        cdef Lanes reached
        while column < min(part + lead_in, verifier.batch.length):
            check(verifier.watch)
            fill(<uint64_t*>letters.data(), words, verifier.batch, part, column)
            for i in range(count):
                if kernels().cross_columns(letters.data(), strips[i], &reached):
                    self.report(verifier, chosen[i], &reached, words, part, column)
            column += COLUMNS
        return 0

    cdef Strips start(self, int number, Strips* free, int words) noexcept nogil:
        """The pattern's table at its first column, in the room that is `free`."""
        cdef Text units = units_of(self.patterns, number)
        cdef int row, bit, rows = padded(self.rows[number]), padding = rows - self.rows[number]
        cdef int score = self.rows[number] - self.patterns.patterns[number].budget - 1
        cdef Strips strips = Strips(free.kinds, rows, free.state)
        for bit in range(SCORE_BITS):
            memset(strips.state + bit * words, 0xFF * (score >> bit & 1), 8 * words)
        memset(<uint8_t*>strips.kinds, ANY, padding)
        for row in range(padding, rows):
            (<uint8_t*>strips.kinds)[row] = unit_at(units, row - padding) % KINDS
            memset(strips.state + (SCORE_BITS + 2 * row) * words, 0xFF, 8 * words)
        free.kinds, free.state = free.kinds + rows, free.state + (SCORE_BITS + 2 * rows) * words
        return strips

    cdef int report(
        self, Verifier verifier, int number, Lanes* lanes, int words, int64_t part, int64_t column
    ) except -1 nogil:
        cdef Pattern pattern = self.patterns.patterns[number]
        cdef int64_t start, end
        cdef int w
        for w in range(words):
            while lanes.word[w]:
                start = (64 * w + lowest_bit(lanes.word[w])) * part + column - self.rows[number]
                end = start + COLUMNS + pattern.length
                verifier.add(number, start - pattern.budget, end + pattern.budget)
                lanes.word[w] &= lanes.word[w] - 1
        return 0


cdef inline int padded(int rows) noexcept nogil:
    return (rows + 3) & ~3


cdef void fill(
    uint64_t* letters, int words, Batch batch, int64_t part, int64_t first
) noexcept nogil:
    cdef uint32_t[COLUMNS] units
    cdef int lane, column, cell
    memset(letters, 0xFF, KINDS * COLUMNS * words * 8)
    for lane in range(64 * words):
        batch.read(lane * part + first, COLUMNS, units)
        for column in range(COLUMNS):
            cell = units[column] % KINDS * COLUMNS + column
            letters[cell * words + lane // 64] ^= 1ULL << lane % 64
