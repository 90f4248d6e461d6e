"""Searches store nothing: they hand each matching pair, once, to a sink."""

from libc.math cimport NAN
from libc.string cimport memcpy
from libcpp.vector cimport vector

from textdbscan.core.oracle cimport BUNCH

from collections import namedtuple
from functools import partial
from itertools import islice

import numpy as np

PAIR = np.dtype([("a", np.int32), ("b", np.int32), ("distance", float), ("similarity", float)])


cdef struct Pair:
    int a
    int b
    double distance
    double similarity


class Recipe(namedtuple("Recipe", ["make", "values"])):
    """A picklable function that makes an empty sink from arrays with a value for each item."""

    def take(self, items):
        """For just those items, numbered from 0. An array that sinks share stays one."""
        taken = {id(values): values[items] for values in self.values}
        return Recipe(self.make, [taken[id(values)] for values in self.values])

    def sink(self):
        return self.make(*self.values)


cdef class Sink:
    """Threads share a sink, and what it ends with doesn't depend on the order of the pairs.

    Sinks merge, so a task can run elsewhere, with an empty sink from `recipe().take(items)`. That
    sink's `state()` is a list of arrays, which `merge(items, state)` takes in.
    """

    cdef int add(self, int a, int b, Score score) except -1 nogil:
        self.lock.lock()
        try:
            return self.take(a, b, score)
        finally:
            self.lock.unlock()

    cdef int take(self, int a, int b, Score score) except -1 nogil:
        """What a kind of sink does with a pair. Runs under the lock."""
        with gil:
            raise NotImplementedError

    cdef int group(self, int item) noexcept nogil:
        """A pair within one group would change nothing, so it needs no distance.

        Items that once shared a group stay together. Needs no lock.
        """
        return item


cdef int verify(Oracle oracle, Sink sink, int query, const int* items, int count) except -1 nogil:
    """Hands the sink those pairs of `query` and one of `items` that it needs and that match."""
    cdef int[BUNCH] bunch
    cdef Score[BUNCH] scores
    cdef int i, size, group, seen = 0
    oracle.prepare(query)
    while seen < count:
        size, group = 0, sink.group(query)
        while seen < count and size < oracle.bunch:
            bunch[size] = items[seen]
            size += sink.group(items[seen]) != group
            seen += 1
        oracle.compare(bunch, size, scores)
        for i in range(size):
            if scores[i].gap <= oracle.limit:
                sink.add(query, bunch[i], scores[i])
    return 0


cdef class NearestSink(Sink):
    """Finds for each item the closest match among those of a lower rank, the lowest on a tie."""

    def __init__(self, ranks):
        self.ranks = ranks
        self._nearest = np.full(len(ranks), -1, np.int32)
        self.gaps = np.full(len(ranks), np.inf)
        self._figures = np.full((len(ranks), 2), np.nan)
        self._matched = np.zeros(len(ranks), np.uint8)

    cdef int take(self, int a, int b, Score score) except -1 nogil:
        if self.ranks[a] < self.ranks[b]:
            a, b = b, a
        self._matched[b] = True
        if score.gap < self.gaps[a] or (
            score.gap == self.gaps[a] and self.ranks[b] < self.ranks[self._nearest[a]]
        ):
            self._nearest[a], self.gaps[a] = b, score.gap
            self._figures[a, 0], self._figures[a, 1] = score.distance, score.similarity
        return 0

    @property
    def nearest(self):
        """-1 for an item with no match."""
        return np.asarray(self._nearest)

    @property
    def figures(self):
        """The distance and similarity of each item's match. NaN for one that was merged in."""
        return np.asarray(self._figures)

    @property
    def matched(self):
        """Whether some item of a higher rank matches each, be it the closest or not."""
        return np.asarray(self._matched).view(bool)

    def forget(self, items):
        self.nearest[items], np.asarray(self.gaps)[items], self.figures[items] = -1, np.inf, np.nan

    def recipe(self):
        return Recipe(NearestSink, [np.asarray(self.ranks)])

    def state(self):
        found = np.flatnonzero(self.nearest >= 0)
        return [found, self.nearest[found], np.asarray(self.gaps)[found], self.matched]

    def merge(self, items, state):
        cdef const int[::1] a = items[state[0]], b = items[state[1]]
        cdef const double[::1] gaps = state[2]
        for i in range(a.shape[0]):
            self.take(a[i], b[i], Score(NAN, NAN, gaps[i]))
        for matched in state[3:]:  # which work folders of format 1 lack
            self.matched[items[matched]] = True


cdef class PairSink(Sink):
    """Keeps the pairs, up to a limit."""

    cdef vector[Pair] found
    cdef size_t most

    def __init__(self, most):
        self.most = most

    cdef int take(self, int a, int b, Score score) except -1 nogil:
        if self.found.size() < self.most:
            self.found.push_back(Pair(a, b, score.distance, score.similarity))
            return 0
        with gil:
            check_pair_count(self.most + 1, self.most)

    def add_copies(self, items, double similarity):
        """Pairs each of these items with itself."""
        for item in items.tolist():
            self.found.push_back(Pair(item, item, 0, similarity))

    def pairs(self):
        pairs = np.empty(self.found.size(), PAIR)
        cdef Pair[::1] view = pairs
        if self.found.size():
            memcpy(&view[0], self.found.data(), self.found.size() * sizeof(Pair))
        return pairs

    def recipe(self):
        return Recipe(partial(PairSink, self.most), [])

    def state(self):
        return [self.pairs()]

    def merge(self, items, state):
        cdef const int[::1] a = items[state[0]["a"]], b = items[state[0]["b"]]
        cdef const Pair[::1] pairs = state[0]
        for i in range(a.shape[0]):
            self.take(a[i], b[i], Score(pairs[i].distance, pairs[i].similarity, 0))


cdef class FanSink(Sink):
    """Hands a pair to each sink whose limit it meets. The groups of `strictest` hold in all."""

    cdef list sinks  # keeps alive what `outlets` points to
    cdef vector[void*] outlets
    cdef vector[double] limits
    cdef Sink strictest

    def __init__(self, sinks, limits, Sink strictest not None):
        cdef Sink sink
        self.sinks, self.limits, self.strictest = list(sinks), limits, strictest
        for sink in self.sinks:
            self.outlets.push_back(<void*>sink)

    cdef int take(self, int a, int b, Score score) except -1 nogil:
        cdef size_t i
        for i in range(self.outlets.size()):
            if score.gap <= self.limits[i]:
                (<Sink>self.outlets[i]).take(a, b, score)
        return 0

    cdef int group(self, int item) noexcept nogil:
        return self.strictest.group(item)

    def recipe(self):
        recipes = [sink.recipe() for sink in self.sinks]
        makers = [(recipe.make, len(recipe.values)) for recipe in recipes]
        make = partial(new_fan, makers, self.limits, self.sinks.index(self.strictest))
        return Recipe(make, [values for recipe in recipes for values in recipe.values])

    def state(self):
        return [array for sink in self.sinks for array in sink.state()]

    def merge(self, items, state):
        each = len(state) // len(self.sinks)
        for i, sink in enumerate(self.sinks):
            sink.merge(items, state[i * each : (i + 1) * each])


def new_fan(makers, limits, strictest, *values):
    values = iter(values)
    sinks = [make(*islice(values, count)) for make, count in makers]
    return FanSink(sinks, limits, sinks[strictest])


def check_pair_count(count, most):
    if count > most:
        raise ValueError(
            f"more than {most:,} pairs match, which is too many to list: tighten the threshold, "
            "or cluster or deduplicate, which hold no pairs"
        )
