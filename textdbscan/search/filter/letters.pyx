"""Where grams rule out too little, the Levenshtein table is computed for a whole tile at once."""

from libc.string cimport memset

from textdbscan.core.kernels cimport BATCH, WORDS, Band, highest_bit, kernels, lowest_bit
from textdbscan.core.texts cimport Text, text_at, unit_at

cdef enum:
    # Units are told apart by their low bits, which is exact for ASCII. A confusion only lets more
    # pairs through.
    KINDS = 128
    LONGEST = 4096  # at this length the letters take 32 MB

# Rough costs in nanoseconds. They decide whether the pass is taken, never the answer.
cdef double CELL = 0.8  # one cell of the table, for a tile
cdef double FILL_COLUMN = 1200
cdef double ROWS_PER_EDIT = 1.5  # after which unrelated texts have failed


cpdef double band_cost(int length, int edits, double rows_per_edit=ROWS_PER_EDIT) noexcept nogil:
    """Of the third pass on one tile."""
    if edits >= length or length > LONGEST:
        return 1e30
    return 100 + 2 * length + CELL * min(length, rows_per_edit * edits + BATCH) * (edits + BATCH)


cdef class Letters:
    """For each kind of unit and each column, the texts of a tile that lack it there.

    The columns end where the texts do, and there are as many as the longest query has units.
    A match is within `per_spoiled` Levenshtein edits for each gram that it may spoil.
    """

    def __init__(self, Oracle oracle not None, Texts texts not None, int longest, int per_spoiled):
        self.oracle, self.texts, self.width, self.per_spoiled = oracle, texts, longest, per_spoiled
        self.rows_per_edit = ROWS_PER_EDIT

    cdef void start_tile(self, const int* targets, int count) noexcept nogil:
        self.targets, self.count = targets, count
        self.is_filled, self.forgone = False, 0

    cdef bint third_pass(self, int query, int spoiled, Lanes* alive, int survivors) except -1 nogil:
        """Rules out more lanes, if that is cheaper than verifying them. Is any left?"""
        cdef Text text = text_at(self.texts, query)
        cdef int i, edits = spoiled * self.per_spoiled, columns = self.width + 2 * BATCH
        cdef double saving = survivors * self.oracle.pair_cost(text.length, edits)
        saving -= band_cost(text.length, edits, self.rows_per_edit)
        if saving <= 0 or self.width > LONGEST:
            return True
        if not self.is_filled:
            # Filling waits until it would have paid for itself, so it costs twice the best at most.
            self.forgone += saving
            if self.forgone < FILL_COLUMN * self.width:
                return True
            self.fill()
        for i in range(text.length):
            self.letter_rows[i] = unit_at(text, i) % KINDS * columns
        cdef Band band = Band(
            &self.letters[self.width - text.length],
            &self.begun[self.width - text.length],
            self.steps.data(),
            self.letter_rows.data(),
            text.length,
            self.shortfall(text.length, alive, -1),
            self.shortfall(text.length, alive, 1),
        )
        if band.least_shorter > edits:
            return False
        cdef int rows = 0
        cdef bint found = kernels().third_pass(band, edits, alive, &rows)
        # Texts that share a template fail far later, and the pass then costs that much more.
        self.rows_per_edit += (rows / (edits + 1.0) - self.rows_per_edit) / 16
        return found

    cdef int fill(self) except -1 nogil:
        cdef int lane, i, w, first, columns = self.width + 2 * BATCH
        cdef Text text
        self.letters.resize(KINDS * columns)
        self.begun.resize(columns)
        self.steps.resize(2 * columns)
        self.letter_rows.resize(columns)
        cdef Lanes* letters = self.letters.data()
        memset(letters, 0xFF, self.letters.size() * sizeof(Lanes))
        memset(self.begun.data(), 0, columns * sizeof(Lanes))
        for lane in range(self.count):
            text = text_at(self.texts, self.targets[lane])
            first = self.width - text.length
            self.begun[first].word[lane >> 6] |= 1ULL << (lane & 63)
            for i in range(text.length):
                letters[unit_at(text, i) % KINDS * columns + first + i].word[lane >> 6] ^= (
                    1ULL << (lane & 63)
                )
        for i in range(1, columns):
            for w in range(WORDS):
                self.begun[i].word[w] |= self.begun[i - 1].word[w]
        self.is_filled = True
        return 0

    cdef int shortfall(self, int length, const Lanes* alive, int direction) noexcept nogil:
        """By how much the first lane alive (direction 1), or the last (-1), is shorter."""
        cdef int w = 0 if direction > 0 else WORDS - 1
        while not alive.word[w]:
            w += direction
        cdef int bit = lowest_bit(alive.word[w]) if direction > 0 else highest_bit(alive.word[w])
        return length - text_at(self.texts, self.targets[64 * w + bit]).length
