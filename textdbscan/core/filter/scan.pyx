"""Runs every query past every tile of targets, and verifies the pairs that get through."""

from libc.stdint cimport int32_t, int64_t, uint64_t

from textdbscan.core.kernels cimport LANES, WORDS, Lanes, lowest_bit
from textdbscan.core.filter.plans cimport Plans
from textdbscan.core.filter.tile cimport Tile
from textdbscan.core.oracle cimport Oracle
from textdbscan.core.sink cimport Sink, verify
from textdbscan.core.watch cimport check

import numpy as np


cdef class Scan:
    """One unit's way through the filter. It counts its work, so a sample can foretell the whole."""

    cdef readonly int64_t visits  # of a query to a tile
    cdef readonly int64_t loads  # of rows in the first pass
    cdef readonly int64_t walks  # second passes
    cdef readonly int64_t candidates  # pairs left to verify
    cdef Oracle oracle
    cdef Sink sink
    cdef Tile tile
    cdef Plans plans
    cdef const int32_t[::1] queries, targets, low, high

    def __init__(self, Oracle oracle not None, Tile tile not None, unit, spoiled, rarity):
        self.oracle, self.tile = oracle, tile
        self.queries, self.targets = unit.queries.items, unit.targets.items
        self.low, self.high = unit.low, unit.high
        self.plans = Plans(tile, unit.queries, spoiled, rarity, oracle.watch)

    def rehearse(self):
        """Only counts, on the targets that the tile already holds."""
        with nogil:
            self.visit(0, 0, self.queries.shape[0])

    def run(self, Sink sink not None):
        self.sink = sink
        bases = np.arange(0, self.targets.shape[0], LANES, dtype=np.int32)
        cdef const int64_t[::1] first = np.searchsorted(self.high, bases, "right")
        cdef const int64_t[::1] last = np.searchsorted(self.low, bases + LANES)
        cdef int t, base, count
        cdef int64_t steps, done = 0
        cdef int64_t pairs = np.subtract(self.high, self.low).sum()
        cdef int64_t visits = max(1, np.subtract(last, first).sum())
        with nogil:
            for t in range(first.shape[0]):
                check(self.oracle.watch)
                base = t * LANES
                count = min(<int>LANES, self.targets.shape[0] - base)
                if first[t] < last[t]:
                    self.tile.fill(&self.targets[base], count)
                    self.visit(base, first[t], last[t])
                steps = <int64_t>(pairs * (<double>self.visits / visits)) - done
                self.oracle.watch.advance(steps)
                done += steps

    cdef int visit(self, int base, int q, int last) except -1 nogil:
        """Runs the queries from `q` to `last` past the tile of the targets from `base`."""
        cdef Lanes alive
        self.visits += last - q
        while q < last:
            q = self.tile.kernels.first_pass(
                self.tile.missing, self.plans.table, q, last, &alive, &self.loads
            )
            if (
                q < last
                and keep_range(&alive, self.low[q] - base, self.high[q] - base)
                and self.second_pass(q, &alive)
            ):
                self.verify_lanes(base, q, &alive)
            q += 1
        return 0

    cdef bint second_pass(self, int q, Lanes* alive) except -1 nogil:
        if self.plans.starts[q] == self.plans.starts[q + 1]:
            return True  # too few grams to rule anything out
        cdef int count = self.tile.look_up(self.queries[q])
        self.walks += 1
        return self.tile.kernels.second_pass(
            self.tile.missing,
            self.tile.rows.data(),
            count,
            self.tile.scheme.stride,
            self.plans.spoiled[q],
            alive,
        )

    cdef int verify_lanes(self, int base, int q, const Lanes* alive) except -1 nogil:
        cdef int[LANES] items
        cdef int w, count = 0
        cdef uint64_t bits
        for w in range(WORDS):
            bits = alive.word[w]
            while bits:
                items[count] = self.targets[base + 64 * w + lowest_bit(bits)]
                count += 1
                bits &= bits - 1
        self.candidates += count
        if self.sink is not None:
            verify(self.oracle, self.sink, self.queries[q], items, count)
        return 0


cdef inline bint keep_range(Lanes* lanes, int low, int high) noexcept nogil:
    """Clears the lanes outside [low, high), and tells whether any is left."""
    if low <= 0 and high >= LANES:
        return True
    cdef int w
    cdef uint64_t left = 0
    for w in range(WORDS):
        lanes.word[w] &= below(high - 64 * w) & ~below(low - 64 * w)
        left |= lanes.word[w]
    return left != 0


cdef inline uint64_t below(int bit) noexcept nogil:
    return 0 if bit <= 0 else ~0ULL if bit >= 64 else (1ULL << bit) - 1
