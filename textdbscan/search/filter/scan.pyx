"""Runs every query past every tile of targets."""

from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport lower_bound

from textdbscan.core.kernels cimport LANES, WORDS, Lanes, PlanTable, popcount
from textdbscan.core.oracle cimport Oracle
from textdbscan.core.texts cimport fetch, text_at
from textdbscan.core.watch cimport check
from textdbscan.search.filter.candidates cimport Candidates
from textdbscan.search.filter.letters cimport Letters
from textdbscan.search.filter.plans cimport Plans, Shortlist
from textdbscan.search.filter.tile cimport Tile

import numpy as np


cdef class Scan:
    """One task's way through the filter. It counts its work, so a sample can foretell the whole.

    With a `crowd` of more than 1, so many tiles are first tried at once, as one crowded tile. Only
    the queries that get through it visit each of them.
    """

    cdef readonly int64_t visits  # of a query to a tile
    cdef readonly int64_t loads  # of rows in the first pass
    cdef readonly int64_t walks  # second passes
    cdef readonly int64_t survivors  # of the second pass, in a rehearsal
    cdef Oracle oracle
    cdef Candidates candidates
    cdef Tile tile
    cdef Plans plans
    cdef Letters letters
    cdef const int[::1] queries, targets, low, high
    cdef int crowd
    cdef Shortlist listed  # the queries that got through the crowded tile

    def __init__(self, Oracle oracle not None, Tile tile not None, task, spoiled, rarity):
        self.oracle, self.tile, self.crowd = oracle, tile, 1
        self.queries, self.targets = task.queries.items, task.targets.items
        self.low, self.high = task.low, task.high
        self.listed = Shortlist()
        self.plans = Plans(tile, task.queries, spoiled, rarity, oracle.watch)

    def rehearse(self):
        """Only counts, on the targets that the tile already holds."""
        cdef Lanes alive
        cdef int w, q = 0, last = self.queries.shape[0]
        self.visits = last
        with nogil:
            while (q := self.first_pass(q, last, &alive)) < last:
                if self.keep_fitting(0, q, &alive) and self.second_pass(q, &alive):
                    for w in range(WORDS):
                        self.survivors += popcount(alive.word[w])
                q += 1

    def rehearse_crowd(self, const int[::1] targets):
        """The share of the queries that get through a tile that is crowded with these."""
        self.visits = self.queries.shape[0]
        with nogil:
            self.list_queries(&targets[0], targets.shape[0], 0, self.visits)
        return <double>self.listed.queries.size() / self.visits

    def run(self, sink, Letters letters, int crowd, int64_t cost):
        """Without `letters` there is no third pass. The watch advances by `cost` in all."""
        self.candidates, self.letters, self.crowd = Candidates(self.oracle, sink), letters, crowd
        bases = np.arange(0, self.targets.shape[0], LANES, dtype=np.int32)
        cdef const int64_t[::1] first = np.searchsorted(self.high, bases, "right")
        cdef const int64_t[::1] last = np.searchsorted(self.low, bases + LANES)
        cdef int64_t visits = max(1, np.subtract(last, first).sum())
        cdef int64_t steps, done = 0
        cdef int t, q, end, tiles = first.shape[0]
        with nogil:
            for t in range(tiles):
                if crowd > 1 and t % crowd == 0:
                    end = min((t + crowd) * LANES, self.targets.shape[0])
                    q = last[min(t + crowd, tiles) - 1]
                    self.list_queries(&self.targets[t * LANES], end - t * LANES, first[t], q)
                if first[t] < last[t]:
                    self.visit(t * LANES, first[t], last[t])
                steps = <int64_t>(cost * (<double>self.visits / visits)) - done
                self.oracle.watch.advance(steps)
                done += steps
            self.candidates.flush()

    cdef int list_queries(self, const int* targets, int count, int q, int last) except -1 nogil:
        cdef Lanes alive
        self.listed.clear()
        if q < last:
            self.tile.fill(targets, count)
        while (q := self.next_alive(self.plans.table, q, last, &alive)) < last:
            check(self.oracle.watch)
            self.listed.add(self.plans, q)
            q += 1
        return 0

    cdef int visit(self, int base, int q, int last) except -1 nogil:
        """Runs the queries from `q` to `last` past the tile of the targets from `base`."""
        cdef int count = min(<int>LANES, self.targets.shape[0] - base)
        cdef int waiting = -1
        cdef Lanes alive, waiting_lanes
        check(self.oracle.watch)
        self.tile.fill(&self.targets[base], count)
        self.candidates.start_tile(&self.targets[base], count)
        if self.letters is not None:
            self.letters.start_tile(&self.targets[base], count)
        self.visits += last - q
        while (q := self.first_pass(q, last, &alive)) < last:
            check(self.oracle.watch)
            if self.keep_fitting(base, q, &alive):
                if not self.candidates.drop_known(self.queries[q], &alive):
                    q = self.skip_joined(base, q, last)
                else:
                    # A survivor waits for the next one, while its text comes from memory.
                    fetch(text_at(self.tile.texts, self.queries[q]))
                    self.look_closer(waiting, &waiting_lanes)
                    waiting, waiting_lanes = q, alive
            q += 1
        return self.look_closer(waiting, &waiting_lanes)

    cdef int look_closer(self, int q, Lanes* alive) except -1 nogil:
        if q >= 0 and self.second_pass(q, alive) and self.third_pass(q, alive):
            self.candidates.add(self.queries[q], alive)
        return 0

    cdef inline int first_pass(self, int q, int last, Lanes* alive) noexcept nogil:
        """The next query from `q` on that leaves lanes alive, or `last`."""
        if self.crowd == 1:
            return self.next_alive(self.plans.table, q, last, alive)
        cdef const int* listed = self.listed.queries.data()
        cdef int count = self.listed.queries.size()
        cdef int place = lower_bound(listed, listed + count, q) - listed
        cdef int end = lower_bound(listed, listed + count, last) - listed
        place = self.next_alive(self.listed.table, place, end, alive)
        return listed[place] if place < end else last

    cdef inline int next_alive(self, PlanTable plans, int q, int last, Lanes* alive) noexcept nogil:
        return self.tile.kernels.first_pass(self.tile.missing, plans, q, last, alive, &self.loads)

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

    cdef bint third_pass(self, int q, Lanes* alive) except -1 nogil:
        cdef int left = self.candidates.drop_joined(self.queries[q], alive)
        if left <= 1 or self.letters is None:
            return left > 0
        return self.letters.third_pass(self.queries[q], self.plans.spoiled[q], alive, left)

    cdef int skip_joined(self, int base, int q, int last) noexcept nogil:
        """The last of the queries after `q` that share a group with all their targets here."""
        cdef Lanes lanes
        cdef int w
        while q + 1 < last:
            for w in range(WORDS):
                lanes.word[w] = ~0ULL
            self.keep_fitting(base, q + 1, &lanes)
            if self.candidates.drop_known(self.queries[q + 1], &lanes):
                break
            q += 1
        return q

    cdef inline bint keep_fitting(self, int base, int q, Lanes* lanes) noexcept nogil:
        """Clears the lanes that aren't this query's targets, and tells whether any is left."""
        cdef int w, low = self.low[q] - base, high = self.high[q] - base
        cdef uint64_t left = 0
        if low <= 0 and high >= LANES:
            return True
        for w in range(WORDS):
            lanes.word[w] &= below(high - 64 * w) & ~below(low - 64 * w)
            left |= lanes.word[w]
        return left != 0


cdef inline uint64_t below(int bit) noexcept nogil:
    return 0 if bit <= 0 else ~0ULL if bit >= 64 else (1ULL << bit) - 1
