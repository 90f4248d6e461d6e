"""The segment join, whose time is linear in the texts where they share few segments.

Each round joins one segment of every query with the few grams of each target that are near its
place. Both are first dealt into piles by their hashes, so that a pile is joined within the cache.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libcpp.algorithm cimport lower_bound, sort
from libcpp.vector cimport vector

from textdbscan.core.kernels cimport Kernels, Signatures, kernels
from textdbscan.core.oracle cimport Oracle
from textdbscan.core.texts cimport prefetch
from textdbscan.core.watch cimport check
from textdbscan.search.filter.candidates cimport Candidates
from textdbscan.search.filter.rounds cimport Round, Rounds
from textdbscan.search.filter.signed cimport AHEAD, Pile, Signed, hash_in, text_in

import numpy as np

cdef enum:
    BATCH = 512  # grams that are looked up at a time, so that their loads overlap
cdef size_t PILE_QUERIES = 4096  # their buckets and signatures fit the second-level cache
# Targets are dealt a part at a time, to save memory, and each part deals its queries anew. So it
# has this many grams for each query that fits one target, or LEAST_GRAMS.
cdef int64_t GRAMS_PER_QUERY = 10, LEAST_GRAMS = 1 << 18


# The queries that fit the targets at hand. Both ends only move up.
cdef struct Bucket:
    uint32_t begin, end
    int latest


cdef struct Visit:
    uint32_t slot
    int target


cdef class SegmentJoin:
    """One task's join. It counts its work, so a sample can foretell the whole."""

    cdef readonly int64_t meetings  # of a segment and an equal gram, in a rehearsal
    cdef readonly int64_t leads  # meetings that the signatures let through
    cdef readonly int64_t pairs  # that are to be verified
    cdef Oracle oracle
    cdef Candidates candidates
    cdef Rounds rounds
    cdef int round
    cdef Signed queries, targets
    cdef const int[::1] spoiled
    cdef const int[::1] first, last  # the queries of each target
    cdef const int[::1] most  # how far the signature of each target can be from a match's
    cdef int most_fitting
    cdef int diagonal  # no query up to `t + diagonal` fits target `t`. That one may be itself
    cdef vector[Bucket] buckets
    cdef vector[int] postings, kept
    cdef vector[uint64_t] close  # a target in the high half, and a query in the low

    def __init__(self, Oracle oracle not None, task, grams, scheme):
        self.oracle, self.rounds = oracle, Rounds(scheme.lengths, grams.gap)
        self.queries = Signed(oracle, grams.texts, task.queries.items, scheme.signature)
        self.targets = Signed(oracle, grams.texts, task.targets.items, scheme.signature)
        targets = np.arange(len(task.targets), dtype=np.int32)
        self.first = first = np.searchsorted(task.high, targets, "right").astype(np.int32)
        self.last = last = np.searchsorted(task.low, targets, "right").astype(np.int32)
        self.most_fitting, self.diagonal = (last - first).max(), (first - targets).min() - 1
        self.spoiled = spoiled = grams.spoiled(task.queries.sizes)
        self.most = Signed.limits(task, spoiled, grams.gap, first, last)

    def run(self, rounds, sink=None, int64_t cost=0):
        """Without a sink it is a rehearsal. The watch advances by `cost` in all."""
        cdef int least
        self.candidates = None if sink is None else Candidates(self.oracle, sink)
        for done, self.round in enumerate(rounds):
            least = np.searchsorted(self.spoiled, self.round)  # shorter queries have no segment
            with nogil:
                self.join_round(self.rounds.rounds[self.round], least)
            self.oracle.watch.advance((cost + done) // len(rounds))
        self.oracle.watch.advance(0 if rounds else cost)
        if sink is not None:
            with nogil:
                self.candidates.flush()

    cdef int join_round(self, Round round, int least) except -1 nogil:
        cdef int64_t most_grams = max(GRAMS_PER_QUERY * self.most_fitting, LEAST_GRAMS)
        cdef int64_t step = most_grams // (2 * round.reach + 1) + 1
        cdef int first, last, end, start = 0
        cdef size_t pile, piles
        while start < self.targets.count and self.last[start] <= least:
            start += 1
        while start < self.targets.count:
            end = min(start + step, <int64_t>self.targets.count)
            first, last = max(self.first[start], least), self.last[end - 1]
            piles = (last - first) // PILE_QUERIES + 1
            self.queries.deal(first, last, round, 0, piles)
            self.targets.deal(start, end, round, round.reach, piles)
            for pile in range(piles):
                self.join_pile(self.queries.piles[pile], self.targets.piles[pile])
            start = end
        return 0

    cdef int join_pile(self, const Pile& segments, const Pile& grams) except -1 nogil:
        """Queries enter their buckets just before the first batch of grams that they fit."""
        cdef size_t g, end, count, start = 0, entered = 0, left = 0
        cdef Visit[BATCH] visits
        cdef Bucket* buckets = self.make_buckets(segments)
        cdef Bucket* bucket
        cdef uint64_t slots = self.buckets.size()
        cdef uint32_t slot
        cdef int q, t, first, last, diagonal = self.diagonal
        if self.candidates is None:
            self.count_meetings(segments, grams)
        while start < grams.size():
            end = min(start + BATCH, grams.size())
            first, last = self.first[text_in(grams[start])], self.last[text_in(grams[end - 1])]
            while entered < segments.size() and (q := text_in(segments[entered])) < last:
                bucket = &buckets[hash_in(segments[entered]) * slots >> 32]
                self.postings[bucket.end] = bucket.latest = q
                bucket.end, entered = bucket.end + 1, entered + 1
            while left < entered and text_in(segments[left]) < first:
                buckets[hash_in(segments[left]) * slots >> 32].begin += 1
                left += 1
            count = 0
            for g in range(start, end):  # without a branch, which would often be mispredicted
                slot, t = hash_in(grams[g]) * slots >> 32, text_in(grams[g])
                visits[count] = Visit(slot, t)
                count += buckets[slot].latest > max(t + diagonal, first - 1)
            self.sift(visits, count, self.most[text_in(grams[end - 1])])
            self.follow(text_in(grams[end]) if end < grams.size() else -1)
            start = end
        return 0

    cdef Bucket* make_buckets(self, const Pile& segments) except NULL nogil:
        """Empty ones, with room for the segments."""
        cdef uint64_t i, slots = 6 * segments.size() + 1
        cdef uint32_t total = 0
        self.buckets.clear()  # Cython doesn't guard `assign` against a lack of memory
        self.buckets.resize(slots)
        self.postings.resize(segments.size())
        self.kept.resize(segments.size())
        cdef Bucket* buckets = self.buckets.data()
        for i in range(segments.size()):
            buckets[hash_in(segments[i]) * slots >> 32].end += 1
        for i in range(slots):
            buckets[i], total = Bucket(total, total, -1), total + buckets[i].end
        return buckets

    cdef int sift(self, const Visit* visits, int count, int most) except -1 nogil:
        """Keeps the pairs of fitting texts whose signatures are close."""
        cdef const Kernels* vectors = kernels()
        cdef const Bucket* buckets = self.buckets.data()
        cdef const int* postings = self.postings.data()
        cdef int* kept = self.kept.data()
        cdef const uint8_t* targets = &self.targets.signatures[0, 0]
        cdef size_t size = self.targets.signatures.shape[1]
        cdef Signatures signatures = Signatures(&self.queries.signatures[0, 0], NULL, size)
        cdef int v, i, t, close
        cdef Bucket bucket
        for v in range(-AHEAD, count):
            if v + AHEAD < count:
                bucket = buckets[visits[v + AHEAD].slot]
                prefetch(targets + visits[v + AHEAD].target * size)
                prefetch(signatures.queries + bucket.latest * size)
            if v < 0:
                continue
            check(self.oracle.watch)
            bucket, t = buckets[visits[v].slot], visits[v].target
            signatures.target = targets + t * size
            close = vectors.keep_close(
                signatures, postings + bucket.begin, bucket.end - bucket.begin, most, kept
            )
            for i in range(close):
                if kept[i] > t + self.diagonal and self.first[t] <= kept[i] < self.last[t]:
                    self.close.push_back(<uint64_t>t << 32 | kept[i])
        return 0

    cdef int follow(self, int unfinished) except -1 nogil:
        """A close pair counts once, in the first round that joins it.

        A target may have a segment twice, so its pairs wait until all its grams are done.
        """
        cdef size_t i = 0
        cdef int q, t
        sort(self.close.begin(), self.close.end())
        while i < self.close.size() and (t := <int>(self.close[i] >> 32)) != unfinished:
            q, i = <int>self.close[i], i + 1
            if i < self.close.size() and self.close[i] == self.close[i - 1]:
                continue
            check(self.oracle.watch)
            self.leads += 1
            if self.rounds.is_first(self.round, self.queries.texts[q], self.targets.texts[t]):
                self.pairs += 1
                if self.candidates is not None:
                    self.candidates.add_pair(self.queries.items[q], self.targets.items[t])
        self.close.erase(self.close.begin(), self.close.begin() + i)
        return 0

    cdef int count_meetings(self, Pile segments, const Pile& grams) except -1 nogil:
        """Not those that only share a bucket: their number is linear, and can't be scaled."""
        cdef uint64_t gram, hash
        cdef size_t i
        sort(segments.begin(), segments.end())
        for i in range(grams.size()):
            hash, gram = hash_in(grams[i]) << 32, grams[i]
            self.meetings += lower_bound(
                segments.begin(), segments.end(), hash | self.last[text_in(gram)]
            ) - lower_bound(segments.begin(), segments.end(), hash | self.first[text_in(gram)])
        return 0
