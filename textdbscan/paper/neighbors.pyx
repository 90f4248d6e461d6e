"""Finds close pairs by way of neighbouring centres, the sets that the paper calls A_p.

On text nearly every item is a centre and all may be neighbours. So the sets are never stored:
they are found a stretch at a time, and each distance between centres is used while it is at hand.
"""

cimport cython
from libcpp.vector cimport vector

from textdbscan.core.watch cimport check
from textdbscan.paper.measuring cimport measure, widened

# Distances asked for at once. More fill vector lanes better; fewer let a visitor decline sooner.
cdef int STRETCH = 256


cdef class Balls:
    """Cover sets. Ball b has `members[starts[b]:starts[b + 1]]`, at `offsets` from its centre."""

    def __init__(self, centers, radii, spacings, starts, members, offsets):
        self.centers, self.radii, self.spacings = centers, radii, spacings
        self.starts, self.members, self.offsets = starts, members, offsets

    def __len__(self):
        return self.centers.shape[0]


cdef inline bint is_lone(Balls balls, int ball) noexcept nogil:
    """Whether the ball has one member, which is then its centre."""
    return balls.starts[ball + 1] - balls.starts[ball] == 1


cdef class Visitor:
    """Is shown the pairs within `reach`, and a few that rounding puts just beyond."""

    cdef bint is_settled(self, int query) noexcept nogil:
        """Whether the query needs no more pairs."""
        return False

    cdef bint wants(self, int query, int item) noexcept nogil:
        """Whether the pair could change anything, and so is worth a distance."""
        return True

    cdef int take(self, Oracle oracle, int query, int item, double distance) except -1 nogil:
        with gil:
            raise NotImplementedError


cdef struct Neighbor:
    int ball
    double distance  # between the centres


@cython.final
cdef class Finder:
    """One thread's search from the members of `queries` to those of `targets`.

    Without `targets`, it pairs each member of `queries` with those before it.
    """

    cdef Oracle oracle
    cdef Visitor visitor
    cdef Balls queries, targets
    cdef bint is_within
    cdef vector[Neighbor] neighbors
    cdef vector[int] balls, asked
    cdef vector[double] distances

    def __init__(self, Oracle oracle, Visitor visitor, Balls queries, Balls targets=None):
        self.oracle, self.visitor, self.queries = oracle, visitor, queries
        self.is_within = targets is None
        self.targets = queries if self.is_within else targets

    def search(self, vector[int] balls):
        """Visits the pairs of the queries in these balls."""
        cdef int ball, first, end, member
        with nogil:
            for ball in balls:
                first, end = 0, ball + 1 if self.is_within else self.targets.centers.shape[0]
                while first < end and not self.is_settled(ball):
                    check(self.oracle.watch)
                    self.find_neighboring_centers(ball, first, min(first + STRETCH, end))
                    for member in range(self.queries.starts[ball], self.queries.starts[ball + 1]):
                        self.visit_neighbors(ball, member)
                    first += STRETCH
                self.oracle.watch.advance(1)

    cdef bint is_settled(self, int ball) noexcept nogil:
        cdef int member
        for member in range(self.queries.starts[ball], self.queries.starts[ball + 1]):
            if not self.visitor.is_settled(self.queries.members[member]):
                return False
        return True

    cdef int find_neighboring_centers(self, int ball, int first, int end) except -1 nogil:
        """Those within the reach plus both radii. The true radii are often far below r."""
        cdef int center = self.queries.centers[ball], other
        cdef double reach = self.visitor.reach + self.queries.radii[ball], widest = 0, least
        cdef bint lone = is_lone(self.queries, ball)
        cdef size_t i
        self.balls.clear()
        self.neighbors.clear()
        for other in range(first, end):
            least = min(self.queries.spacings[ball], self.targets.spacings[other])
            if least > widened(reach + self.targets.radii[other]):
                if center != self.targets.centers[other]:
                    continue
            if lone and is_lone(self.targets, other):
                if not self.visitor.wants(center, self.targets.centers[other]):
                    continue
            self.balls.push_back(other)
            self.asked.push_back(self.targets.centers[other])
            widest = max(widest, self.targets.radii[other])
        measure(self.oracle, center, self.asked, widened(reach + widest), self.distances)
        self.asked.clear()
        for i in range(self.balls.size()):
            if self.distances[i] <= widened(reach + self.targets.radii[self.balls[i]]):
                self.neighbors.push_back(Neighbor(self.balls[i], self.distances[i]))
        return 0

    cdef int visit_neighbors(self, int ball, int member) except -1 nogil:
        """Pairs one query with the members of the neighbouring balls."""
        cdef int query = self.queries.members[member], item, end, i
        cdef double reach = self.visitor.reach + self.queries.offsets[member]
        cdef bint is_center = query == self.queries.centers[ball]
        cdef Neighbor neighbor
        for neighbor in self.neighbors:
            if neighbor.distance > widened(reach + self.targets.radii[neighbor.ball]):
                continue
            end = self.targets.starts[neighbor.ball + 1]
            if self.is_within:
                end = min(end, member)
            for i in range(self.targets.starts[neighbor.ball], end):
                if self.visitor.is_settled(query):
                    self.asked.clear()
                    return 0
                item = self.targets.members[i]
                if neighbor.distance > widened(reach + self.targets.offsets[i]):
                    continue
                if not self.visitor.wants(query, item):
                    continue
                if is_center and item == self.targets.centers[neighbor.ball]:
                    self.visitor.take(self.oracle, query, item, neighbor.distance)
                    continue
                self.asked.push_back(item)
                if <int>self.asked.size() == STRETCH:
                    self.visit_asked(query)
        return self.visit_asked(query)

    cdef int visit_asked(self, int query) except -1 nogil:
        cdef double cutoff = widened(self.visitor.reach)
        cdef size_t i
        measure(self.oracle, query, self.asked, cutoff, self.distances)
        for i in range(self.asked.size()):
            if self.distances[i] <= cutoff:
                self.visitor.take(self.oracle, query, self.asked[i], self.distances[i])
        self.asked.clear()
        return 0
