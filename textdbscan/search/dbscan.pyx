"""DBSCAN in one pass over the matching pairs, in memory that is linear in the items."""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from textdbscan.core.oracle cimport Score
from textdbscan.core.union_find cimport UnionFind, find, join
from textdbscan.search.sinks cimport Sink

from functools import partial

import numpy as np

from textdbscan.search.sinks import Recipe


cdef struct Pair:
    int32_t a
    int32_t b
    double gap


cdef class DbscanSink(Sink):
    """Joins pairs of core items at once, and keeps the others for the end.

    A pair is kept only while one of its ends is not core, so fewer than `min_samples` for each.
    An `observer` is shown the pairs that happen to be measured here.
    """

    cdef const int64_t[::1] weights
    cdef int64_t[::1] lacking  # the weight of matches that an item still needs to be core
    cdef object min_samples
    cdef UnionFind clusters
    cdef vector[Pair] kept
    cdef Sink observer

    def __init__(self, weights, min_samples, Sink observer=None):
        self.weights, self.min_samples, self.observer = weights, min_samples, observer
        self.lacking = min_samples - weights
        self.clusters = UnionFind(len(weights))

    cdef inline bint is_core(self, int item) noexcept nogil:
        return self.lacking[item] <= 0

    cdef int add(self, int a, int b, Score score) except -1 nogil:
        if self.observer is not None:
            self.observer.add(a, b, score)
        return Sink.add(self, a, b, score)

    cdef int take(self, int a, int b, Score score) except -1 nogil:
        self.lacking[a] -= self.weights[b]
        self.lacking[b] -= self.weights[a]
        if self.is_core(a) and self.is_core(b):
            join(self.clusters, a, b)
        else:
            self.kept.push_back(Pair(a, b, score.gap))
        return 0

    cdef int group(self, int item) noexcept nogil:
        return find(self.clusters, item)  # only core items are ever joined

    def join_ball(self, const int32_t[::1] members):
        """Joins items that all match each other, if that alone makes them core."""
        weights, lacking = np.asarray(self.weights)[members], np.asarray(self.lacking)
        if (lacking[members] > weights.sum() - weights).any():
            return False
        cdef Py_ssize_t i
        for i in range(members.shape[0]):
            self.lacking[members[i]] = 0
            join(self.clusters, members[0], members[i])
        return True

    def recipe(self):
        return Recipe(partial(DbscanSink, min_samples=self.min_samples), [self.weights.base])

    def state(self):
        """The core items with their roots, and the kept pairs. The other pairs add nothing."""
        core = np.flatnonzero(np.asarray(self.lacking) <= 0).astype(np.int32)
        cdef int32_t[::1] roots = core.copy()
        cdef int32_t[:, ::1] ends = np.empty((self.kept.size(), 2), np.int32)
        cdef double[::1] gaps = np.empty(self.kept.size())
        cdef Py_ssize_t i
        for i in range(roots.shape[0]):
            roots[i] = find(self.clusters, roots[i])
        for i in range(gaps.shape[0]):
            ends[i, 0], ends[i, 1], gaps[i] = self.kept[i].a, self.kept[i].b, self.kept[i].gap
        return [core, np.asarray(roots), np.asarray(ends), np.asarray(gaps)]

    def merge(self, items, state):
        cdef const int32_t[::1] core = items[state[0]], roots = items[state[1]]
        cdef const int32_t[:, ::1] ends = items[state[2]]
        cdef const double[::1] gaps = state[3]
        cdef Py_ssize_t i
        for i in range(core.shape[0]):
            self.lacking[core[i]] = 0
            join(self.clusters, core[i], roots[i])
        for i in range(gaps.shape[0]):
            self.take(ends[i, 0], ends[i, 1], Score(0, 0, gaps[i]))

    def finish(self):
        """For each item, an id of its cluster (-1 for noise) and whether it is core."""
        core = np.asarray(self.lacking) <= 0
        # The core item whose cluster an item takes: itself, or the closest, the first on a tie.
        cdef int32_t[::1] anchor = np.where(core, np.arange(len(core), dtype=np.int32), -1)
        cdef double[::1] gaps = np.full(len(core), np.inf)
        cdef Pair pair
        cdef int item, other
        with nogil:
            for pair in self.kept:
                item, other = (pair.b, pair.a) if self.is_core(pair.a) else (pair.a, pair.b)
                if self.is_core(item) and self.is_core(other):
                    join(self.clusters, item, other)
                elif self.is_core(other) and (
                    pair.gap < gaps[item] or pair.gap == gaps[item] and other < anchor[item]
                ):
                    anchor[item], gaps[item] = other, pair.gap
            for item in range(anchor.shape[0]):
                if anchor[item] >= 0:
                    anchor[item] = find(self.clusters, anchor[item])
        return np.asarray(anchor), core
