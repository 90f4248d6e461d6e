"""The least distance of a pattern to any stretch of a text, by Myers' bit-vector method.

The table has a row for each unit of the pattern and a column for each of the text, and its top row
is all 0. Blocks of rows whose scores all exceed the budget are left out.
"""

from textdbscan.core.texts cimport unit_at
from textdbscan.core.watch cimport check

cdef int CHECKED = 1 << 12  # columns between two looks at the watch


cdef class Matcher:
    """One that `is_backward` reads both the pattern and the text from their ends."""

    def __init__(self, Watch watch not None, bint is_backward=False):
        self.watch, self.is_backward = watch, is_backward

    cdef int load(self, Text pattern) except -1 nogil:
        cdef size_t block, count = (pattern.length + 63) // 64
        cdef uint32_t unit
        cdef int row
        for unit in self.units:
            self.code_of[unit] = 0
        self.units.clear()
        self.masks.clear()
        self.masks.resize(count)
        for row in range(pattern.length):
            unit = unit_at(pattern, pattern.length - 1 - row if self.is_backward else row)
            if unit + 2 > self.code_of.size():
                self.code_of.resize(unit + 2)
            if not self.code_of[unit]:
                self.units.push_back(unit)
                self.code_of[unit] = self.units.size()
                self.masks.resize(self.masks.size() + count)
            self.masks[self.code_of[unit] * count + row // 64] |= 1ULL << row % 64
        self.blocks.resize(count)
        for block in range(count):
            self.blocks[block].last = min(pattern.length - 64 * <int>block, 64) - 1
        return 0

    cdef int find(self, Text text, int budget) except -1 nogil:
        """Whether a stretch is in budget. `best` is then the closest, and of those the first."""
        cdef Block* blocks = self.blocks.data()
        cdef const uint32_t* code_of = self.code_of.data()
        cdef uint32_t unit, last_unit = self.code_of.size() - 1
        cdef const uint64_t* equal
        cdef int b, column, step, count = self.blocks.size()
        cdef int lowest = min(budget // 64, count - 1)  # the last block that counts
        cdef Best best = Best(budget + 1, -1)
        for b in range(lowest + 1):
            start(&blocks[b], 64 * b)
        for column in range(text.length):
            if column % CHECKED == 0:
                check(self.watch)
            unit = unit_at(text, text.length - 1 - column if self.is_backward else column)
            equal, step = &self.masks[<size_t>code_of[min(unit, last_unit)] * count], 0
            for b in range(lowest + 1):
                step = advance(&blocks[b], equal[b], step)
            if lowest + 1 < count and blocks[lowest].score - step < best.distance:
                lowest += 1
                start(&blocks[lowest], blocks[lowest - 1].score - step)
                advance(&blocks[lowest], equal[lowest], step)
            while lowest and is_hopeless(blocks + lowest, best.distance):
                lowest -= 1
            if lowest + 1 == count and blocks[lowest].score < best.distance:
                best = Best(blocks[lowest].score, column + 1)
                if best.distance == 0:
                    break
        self.best = best
        return best.end >= 0


cdef inline void start(Block* block, int above) noexcept nogil:
    block.rises, block.falls, block.score = ~0ULL, 0, above + block.last + 1


cdef inline int advance(Block* block, uint64_t equal, int above) noexcept nogil:
    """Moves on by a column. Takes the change of the score above it, and returns that of its own."""
    cdef uint64_t level = equal | block.falls, free = equal | (above < 0)
    cdef uint64_t runs = ((free & block.rises) + block.rises ^ block.rises) | free
    cdef uint64_t gains = block.falls | ~(runs | block.rises), losses = block.rises & runs
    cdef int below = <int>(gains >> block.last & 1) - <int>(losses >> block.last & 1)
    gains, losses = gains << 1 | (above > 0), losses << 1 | (above < 0)
    block.rises, block.falls = losses | ~(level | gains), gains & level
    block.score += below
    return below


cdef inline bint is_hopeless(const Block* block, int bound) noexcept nogil:
    """Whether no score is below the bound. Scores change by one a row, from either end."""
    return (block - 1).score + block.score - block.last - 1 >= 2 * bound - 1
