"""Cuts a pattern into segments that are rare in a sample of the text: long ones where it is plain.

More segments than the budget needs are spare: a match holds that many unchanged. They give more
hits to count, and fewer leads to verify.
"""

from libc.math cimport exp, log
from libc.stdint cimport UINT16_MAX, uint32_t

from textdbscan.core.hashing cimport extended, hash_starts, weight_of
from textdbscan.core.texts cimport unit_at
from textdbscan.search.inside.batch cimport Batch

import numpy as np

cdef int MOST_SAMPLED = 1 << 19  # units of the documents, and of the items
cdef double RARE_BITS = 32  # a gram this unlikely, by its units alone, is long enough
LENGTH_PARTS = (0.25, 0.375, 0.5, 0.625, 0.75, 1)  # of that. Each length costs a look-up a unit
# Rough costs in nanoseconds. They steer the cuts, never the answer.
cdef double HIT = 4
cdef double LEAD = 1000, LEAD_COLUMN = 4
cdef double BURST = 2.0  # hits come in runs of about so many, since phrases recur


cdef class Cutter:
    """`sameness` is the chance that a unit of an item equals one of a document."""

    def __init__(self, Batch items not None, Batch documents not None):
        ours, theirs = sample_of(items), sample_of(documents)
        kinds = int(max(ours.max(initial=0), theirs.max(initial=0))) + 1
        sample = np.append(theirs, ours[: len(theirs) // 4 + BLOCK])
        same = np.bincount(ours, minlength=kinds) @ np.bincount(sample, minlength=kinds)
        self.sameness = min(max(same / (len(ours) * len(sample) + 1), 1e-4), 0.6)
        longest = RARE_BITS / -np.log2(self.sameness)
        for length in sorted({max(round(part * longest), 1) for part in LENGTH_PARTS}):
            self.lengths[self.kinds], self.weights[self.kinds] = length, weight_of(length)
            self.kinds += 1
        self.sampled = len(sample)
        self.shift = 64 - (4 * len(sample) + 1).bit_length()
        self.counts.resize(1ULL << (64 - self.shift))
        count_grams(self, sample)

    cdef int cut(self, Text pattern, int budget, double most_cost) except -1 nogil:
        """Fills `segments`, and returns how many are spare: none, if every cut costs too much."""
        cdef int end, kind, spare, limit = 0, best_limit = -1
        cdef double hits, cost
        self.hashes.resize(pattern.length + 1)
        self.seen.resize((pattern.length + 1) * MOST_LENGTHS)
        for end in range(1, pattern.length + 1):
            self.hashes[end] = extended(self.hashes[end - 1], unit_at(pattern, end - 1))
            for kind in range(self.kinds):
                if self.lengths[kind] <= end:
                    self.seen[end * MOST_LENGTHS + kind] = self.counts[
                        hash_at(self, self.hashes.data(), end, kind) >> self.shift
                    ]
        while limit < UINT16_MAX:
            hits = self.walk(pattern.length, limit, budget + MOST_SPARE)
            if hits * HIT >= most_cost:
                break
            if (spare := <int>self.segments.size() - budget) > 0:
                cost = hits * HIT + cost_of_leads(pattern.length, budget, hits, spare)
                if cost < most_cost:
                    most_cost, best_limit = cost, limit
            limit += limit // 2 + 1
            if limit > self.sampled:
                break
        self.walk(pattern.length, best_limit, budget + MOST_SPARE)
        return max(<int>self.segments.size() - budget, 0)

    cdef double walk(self, int length, int limit, size_t most) except -1 nogil:
        """Takes each segment that is rare enough as soon as it ends. Returns the hits a unit."""
        cdef int kind = -1, end, free = 0
        cdef double hits = 0
        cdef uint64_t hash
        self.segments.clear()
        for end in range(1, length + 1):
            kind += kind + 1 < self.kinds and self.lengths[kind + 1] <= end - free
            if kind >= 0 and self.seen[end * MOST_LENGTHS + kind] <= limit:
                hash = hash_at(self, self.hashes.data(), end, kind)
                self.segments.push_back(Segment(hash, end - self.lengths[kind], kind))
                hits += self.seen[end * MOST_LENGTHS + kind] + 0.25
                kind, free = -1, end
                if self.segments.size() == most:
                    break
        return hits / (self.sampled + 1)


cdef double cost_of_leads(int length, int budget, double hits, int spare) noexcept nogil:
    """For each unit of text, by Chernoff's bound on the hits in two bands."""
    cdef int width = band_width(length, budget)
    cdef double mean = hits * 2 * width
    cdef double surprise = spare * log(spare / mean) - spare + mean if spare > mean else 0
    return exp(-surprise / BURST) / width * (LEAD + LEAD_COLUMN * (length + 4 * width))


cdef inline uint64_t hash_at(Cutter cutter, uint64_t* hashes, int end, int kind) noexcept nogil:
    return hashes[end] - hashes[end - cutter.lengths[kind]] * cutter.weights[kind]


cdef count_grams(Cutter cutter, const uint32_t[::1] sample):
    cdef vector[uint64_t] hashes = vector[uint64_t](sample.shape[0] + 1)
    cdef uint16_t* count
    cdef int kind, end
    hash_starts(&sample[0], sample.shape[0], hashes.data())
    for kind in range(cutter.kinds):
        for end in range(cutter.lengths[kind], sample.shape[0] + 1):
            count = &cutter.counts[hash_at(cutter, hashes.data(), end, kind) >> cutter.shift]
            count[0] += count[0] < UINT16_MAX


cdef sample_of(Batch batch):
    """Evenly spaced blocks of its units."""
    cdef int64_t start, count = min(batch.length, MOST_SAMPLED)
    cdef uint32_t[::1] sample = np.empty(count, np.uint32)
    for start in range(0, count, BLOCK):
        batch.read(start * batch.length // count, min(<int>BLOCK, count - start), &sample[start])
    return np.asarray(sample)
