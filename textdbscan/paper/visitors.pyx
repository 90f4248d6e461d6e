"""What the steps do with close pairs. Threads share a visitor, and each query has one thread."""

from libc.math cimport NAN
from libc.stdint cimport int32_t, int64_t

from textdbscan.core.oracle cimport Oracle, Score
from textdbscan.paper.cover_tree cimport CoverTree, Found
from textdbscan.paper.measuring cimport widened
from textdbscan.paper.neighbors cimport Balls, Visitor
from textdbscan.search.sinks cimport Sink

import numpy as np


cdef inline bint is_match(
    Oracle oracle, int query, int item, double distance, Score* score
) except -1 nogil:
    """The threshold's own test, the same as in every other algorithm."""
    oracle.prepare(query)
    return oracle.judge(item, distance, score)


cdef class Counter(Visitor):
    """Takes the weight of a query's matches, itself aside, off what it lacks to be core."""

    cdef const int64_t[::1] weights
    cdef int64_t[::1] lacking

    def __init__(self, eps, weights, lacking):
        self.reach, self.weights, self.lacking = eps, weights, lacking

    cdef bint is_settled(self, int query) noexcept nogil:
        return self.lacking[query] <= 0

    cdef bint wants(self, int query, int item) noexcept nogil:
        return query != item

    cdef int take(self, Oracle oracle, int query, int item, double distance) except -1 nogil:
        cdef Score score
        if is_match(oracle, query, item, distance, &score):
            self.lacking[query] -= self.weights[item]
        return 0


cdef class Nearest(Visitor):
    """Notes each query's closest item within reach, the first on a tie, where `nearest` has -1."""

    cdef int32_t[::1] nearest
    cdef double[::1] distances

    def __init__(self, reach, nearest):
        self.reach, self.nearest = reach, nearest
        self.distances = np.full(len(nearest), self.reach)

    cdef int take(self, Oracle oracle, int query, int item, double distance) except -1 nogil:
        if distance < self.distances[query] or (
            distance == self.distances[query] and not 0 <= self.nearest[query] < item
        ):
            self.nearest[query], self.distances[query] = item, distance
        return 0


cdef class Matches(Visitor):
    """Hands the matching pairs to a sink."""

    cdef Sink sink

    def __init__(self, reach, Sink sink not None):
        self.reach, self.sink = reach, sink

    cdef bint wants(self, int query, int item) noexcept nogil:
        return self.sink.group(query) != self.sink.group(item)

    cdef int take(self, Oracle oracle, int query, int item, double distance) except -1 nogil:
        cdef Score score
        if is_match(oracle, query, item, distance, &score):
            self.sink.add(query, item, score)
        return 0


cdef class Links(Matches):
    """Hands a sink the pairs within reach, whatever the threshold."""

    cdef int take(self, Oracle oracle, int query, int item, double distance) except -1 nogil:
        if distance <= self.reach:
            self.sink.add(query, item, Score(distance, NAN, distance))
        return 0


cdef class ClosestPairs(Matches):
    """Is shown the centres of neighbouring balls, and joins those whose closest pair matches.

    This is the bichromatic closest pair problem: one ball's members are looked up in a cover tree
    of the other's. The first match settles it.
    """

    cdef double eps
    cdef Balls balls
    cdef int32_t[::1] ball_of  # a centre
    cdef dict trees  # of the balls that have needed one

    def __init__(self, eps, Sink sink, Balls balls not None):
        centers = np.asarray(balls.centers)
        super().__init__(eps + 2 * np.max(balls.radii, initial=0), sink)
        self.eps, self.balls, self.trees = eps, balls, {}
        self.ball_of = np.zeros(centers.max(initial=0) + 1, np.int32)
        np.asarray(self.ball_of)[centers] = np.arange(len(centers))

    cdef int take(self, Oracle oracle, int query, int item, double distance) except -1 nogil:
        cdef int ball = self.ball_of[query], other = self.ball_of[item]
        if distance <= widened(self.eps + self.balls.radii[ball] + self.balls.radii[other]):
            with gil:
                self.join_if_close(oracle, ball, other, distance)
        return 0

    cdef int join_if_close(self, Oracle oracle, int ball, int other, double apart) except -1:
        cdef CoverTree tree = self.cover_tree(oracle, other)
        cdef double reach = self.eps + self.balls.radii[other]
        cdef Found found
        cdef Score score
        cdef int i, query, item
        with nogil:
            for i in range(self.balls.starts[ball], self.balls.starts[ball + 1]):
                if apart > widened(reach + self.balls.offsets[i]):
                    continue
                query = self.balls.members[i]
                found = Found(-1, widened(self.eps))
                tree.find(oracle, query, False, &found)
                if found.node >= 0:
                    item = tree.nodes[found.node].item
                    if is_match(oracle, query, item, found.distance, &score):
                        self.sink.add(query, item, score)
                        break
        return 0

    cdef CoverTree cover_tree(self, Oracle oracle, int ball):
        """Two threads may build the same tree at once, which is only a little waste."""
        cdef CoverTree tree = self.trees.get(ball)
        cdef int i
        if tree is None:
            tree = CoverTree()
            with nogil:
                for i in range(self.balls.starts[ball], self.balls.starts[ball + 1]):
                    tree.insert(oracle, self.balls.members[i])
            self.trees[ball] = tree
        return tree


def join_pairs(Sink sink not None, const int32_t[::1] left, const int32_t[::1] right):
    """Joins pairs of core items that are known to match."""
    cdef Py_ssize_t i
    with nogil:
        for i in range(left.shape[0]):
            sink.add(left[i], right[i], Score(NAN, NAN, NAN))
