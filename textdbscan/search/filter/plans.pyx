"""A query's plan: disjoint grams that unrelated texts are likely to miss, the rarest first."""

from libc.string cimport memcpy

from textdbscan.core.kernels cimport BATCH, WORDS
from textdbscan.core.texts cimport fetch, text_at
from textdbscan.core.watch cimport Watch, check

import numpy as np

cdef enum:
    GRADES = 16  # of rarity: sorting any finer costs more than it saves


cdef class Plans:
    """The plans of a block of queries, each padded to whole batches."""

    def __init__(self, Tile tile not None, block, spoiled, const uint8_t[::1] rarity, Watch watch):
        cdef const int32_t[::1] queries = block.items
        room = int(block.sizes.sum()) // tile.scheme.stride + (BATCH + 1) * len(block)
        # The first pass looks as far past a plan as the plan is long.
        self.rows = np.zeros(room + int(block.sizes.max()) + BATCH, np.uint32)
        self.starts = np.zeros(len(block) + 1, np.int64)
        self.spoiled = spoiled
        self.table = PlanTable(&self.rows[0], &self.starts[0], &self.spoiled[0], spoiled.max())
        cdef int q, i, count
        cdef uint32_t* plan
        with nogil:
            for q in range(queries.shape[0]):
                check(watch)
                fetch(text_at(tile.texts, queries[min(q + 2, queries.shape[0] - 1)]))
                plan = &self.rows[self.starts[q]]
                count = self.pick(tile, queries[q], &rarity[0])
                sort_by_rarity(self.picked.data(), count, &rarity[0], plan)
                if count <= self.spoiled[q]:
                    count = 0  # no text could miss too many
                while count % BATCH:
                    plan[count] = tile.size
                    count += 1
                for i in range(count):
                    plan[i] *= WORDS
                self.starts[q + 1] = self.starts[q] + count

    cdef int pick(self, Tile tile, int query, const uint8_t* rarity) except -1 nogil:
        """Puts the disjoint grams with the greatest sum of rarities into `picked`."""
        cdef int p, count = tile.look_up(query), stride = tile.scheme.stride
        if self.best.size() < <size_t>count + stride:
            self.best.resize(count + stride)
            self.picked.resize(count + stride)
        cdef const uint32_t* rows = tile.rows.data()
        cdef int32_t* best = self.best.data()  # the greatest sum from each position on
        cdef uint32_t* picked = self.picked.data()
        cdef int32_t total = 0
        for p in range(stride):
            best[count + p] = 0
        for p in range(count - 1, -1, -1):
            best[p] = total = max(total, best[p + stride] + rarity[rows[p]])
        # Without branches, which would be mispredicted at every other gram.
        cdef int taken, chosen = 0, free = 0
        for p in range(count):
            taken = (p >= free) & (best[p] > best[p + 1])
            picked[chosen] = rows[p]
            chosen += taken
            free += -taken & (p + stride - free)
        return chosen


cdef class Shortlist:
    """The plans of some queries, side by side, so that they too are read in one stream."""

    cdef int clear(self) except -1 nogil:
        self.queries.clear()
        self.spoiled.clear()
        self.starts.clear()
        self.starts.push_back(0)
        return 0

    cdef int add(self, Plans plans, int query) except -1 nogil:
        cdef int64_t start = self.starts.back()
        cdef int64_t count = plans.starts[query + 1] - plans.starts[query]
        if self.rows.size() <= <size_t>(start + 2 * count):  # the first pass looks that far
            self.rows.resize(2 * (start + count) + 1)
        memcpy(&self.rows[start], &plans.rows[plans.starts[query]], count * sizeof(uint32_t))
        self.queries.push_back(query)
        self.spoiled.push_back(plans.spoiled[query])
        self.starts.push_back(start + count)
        self.table = PlanTable(
            self.rows.data(), self.starts.data(), self.spoiled.data(), plans.table.most_spoiled
        )
        return 0


cdef void sort_by_rarity(
    const uint32_t* rows, int count, const uint8_t* rarity, uint32_t* out
) noexcept nogil:
    if count <= BATCH:
        memcpy(out, rows, count * sizeof(uint32_t))
        return
    cdef int[GRADES + 1] place
    cdef int i, grade
    for grade in range(GRADES + 1):
        place[grade] = 0
    for i in range(count):
        place[grade_of(rarity[rows[i]]) + 1] += 1
    for grade in range(GRADES):
        place[grade + 1] += place[grade]
    for i in range(count):
        grade = grade_of(rarity[rows[i]])
        out[place[grade]] = rows[i]
        place[grade] += 1


cdef inline int grade_of(int rarity) noexcept nogil:
    """0 for the rarest. Grams that more than a quarter of the texts hold share the last grade."""
    return min((255 - rarity) >> 2, GRADES - 1)
