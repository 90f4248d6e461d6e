"""Deals groups of rows out to parts, so that each part gets its share of each stratum."""

from libc.stdint cimport int32_t, uint64_t
from libcpp.algorithm cimport swap
from libcpp.vector cimport vector

from textdbscan.core.hashing cimport GOLDEN

import numpy as np

# What a row too many in a part counts for, beside one in a stratum. While the sizes are off, it
# grows with each round.
cdef double WHOLE = 0.5, GROWTH = 4
cdef int MOST_SWAPPED = 200  # the largest groups, which small ones may be too few to even out
cdef int MOST_ROUNDS = 8


cdef class Dealer:
    """Lowers the sum of the squares of what each part lacks: of all rows, and of each stratum."""

    cdef const int32_t[::1] starts, strata  # of the groups, and of their rows
    cdef const double[::1] shares
    cdef double[:, ::1] lacking  # by stratum and part. The last line is for all rows
    cdef int32_t[::1] parts  # by group
    cdef double whole

    def __init__(self, starts, strata, shares):
        self.starts, self.strata, self.shares, self.whole = starts, strata, shares, WHOLE
        self.lacking = np.zeros((strata.max(initial=0) + 2, len(shares)))
        self.parts = np.zeros(len(starts) - 1, np.int32)

    cdef void place(self, int group) noexcept nogil:
        """Shares are owed only of the rows so far, so each part gets groups of every size."""
        cdef int part, row, best = 0, whole = self.lacking.shape[0] - 1
        cdef double need, most = 0
        for row in range(self.starts[group], self.starts[group + 1]):
            for part in range(self.shares.shape[0]):
                self.lacking[self.strata[row], part] += self.shares[part]
                self.lacking[whole, part] += self.shares[part]
        for part in range(self.shares.shape[0]):
            need = 0
            for row in range(self.starts[group], self.starts[group + 1]):
                need += self.lacking[self.strata[row], part] + WHOLE * self.lacking[whole, part]
            if part == 0 or need > most:
                best, most = part, need
        self.parts[group] = best
        self.give(group, 1)

    cdef double give(self, int group, int sign) noexcept nogil:
        """Gives the group to its part, or with a sign of -1 takes it. Returns the sum's change."""
        cdef double* own
        cdef double* whole = &self.lacking[self.lacking.shape[0] - 1, self.parts[group]]
        cdef double change = 0
        cdef int row
        for row in range(self.starts[group], self.starts[group + 1]):
            own = &self.lacking[self.strata[row], self.parts[group]]
            change += 1 - 2 * sign * own[0] + self.whole * (1 - 2 * sign * whole[0])
            own[0], whole[0] = own[0] - sign, whole[0] - sign
        return change

    cdef double move(self, int group, int part) noexcept nogil:
        cdef double change = self.give(group, -1)
        self.parts[group] = part
        return change + self.give(group, 1)

    cdef bint is_even(self) noexcept nogil:
        cdef int part
        for part in range(self.shares.shape[0]):
            if abs(self.lacking[self.lacking.shape[0] - 1, part]) > 1:
                return False
        return True

    cdef void improve(self) noexcept nogil:
        """Moves a group, or swaps two, wherever that helps."""
        cdef int one, other, ours, theirs, count = self.parts.shape[0]
        for one in range(count):
            for theirs in range(self.shares.shape[0]):
                ours = self.parts[one]
                if self.move(one, theirs) > -1e-6:
                    self.move(one, ours)
        for one in range(0 if self.is_even() else min(count, MOST_SWAPPED)):
            for other in range(one):
                ours, theirs = self.parts[one], self.parts[other]
                if ours == theirs:
                    continue
                if self.move(one, theirs) + self.move(other, ours) > -1e-6:
                    self.move(one, ours)
                    self.move(other, theirs)
        self.whole *= GROWTH


def deal(const int32_t[::1] groups, const int32_t[::1] strata, shares, uint64_t seed):
    """Each row's part, and the size of the largest group. A row of group -1 is alone."""
    cdef int row, group, count = groups.shape[0]
    cdef vector[int] first = vector[int](count, -1)  # row of each group
    cdef int32_t[::1] leaders = np.empty(count, np.int32)
    for row in range(count):
        leaders[row] = row
        if (group := groups[row]) >= 0:
            if first[group] < 0:
                first[group] = row
            leaders[row] = first[group]
    sizes = np.bincount(leaders, minlength=count)
    order = shuffled(np.flatnonzero(sizes).astype(np.int32), seed)
    several = order[sizes[order] > 1]
    order = np.append(several[np.argsort(-sizes[several], kind="stable")], order[sizes[order] == 1])
    starts = np.append(0, np.cumsum(sizes[order])).astype(np.int32)
    ranks = np.empty(count, np.int32)
    ranks[order] = np.arange(len(order))
    cdef int32_t[::1] rank_of_row = ranks[leaders], free = starts.copy()
    cdef int32_t[::1] sorted_strata = np.empty(count, np.int32)
    for row in range(count):
        sorted_strata[free[rank_of_row[row]]] = strata[row]
        free[rank_of_row[row]] += 1
    cdef Dealer dealer = Dealer(starts, np.asarray(sorted_strata), shares)
    with nogil:
        for group in range(dealer.parts.shape[0]):
            dealer.place(group)
        for _ in range(MOST_ROUNDS):
            if not dealer.is_even():
                dealer.improve()
    return np.asarray(dealer.parts)[rank_of_row], int(sizes.max(initial=0))


cdef shuffled(int32_t[::1] values, uint64_t state):
    """By SplitMix64, since NumPy's generators may change from one version to the next."""
    cdef Py_ssize_t i
    cdef uint64_t drawn
    for i in range(values.shape[0] - 1, 0, -1):
        state += GOLDEN
        drawn = (state ^ state >> 30) * 0xBF58476D1CE4E5B9ULL
        drawn = (drawn ^ drawn >> 27) * 0x94D049BB133111EBULL
        swap(values[i], values[(drawn >> 32) * (i + 1) >> 32])
    return np.asarray(values)
