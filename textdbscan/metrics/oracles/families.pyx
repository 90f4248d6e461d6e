"""Rules out the pairs between two families of near-copies by one distance, as the paper does.

Two members are at least as far apart as their centres, less their distances from those. That is in
whole edits, for which the triangle inequality holds.
"""

from cython.operator cimport dereference, preincrement
from libcpp.utility cimport pair

from textdbscan.core.texts cimport text_at
from textdbscan.core.watch cimport Watch

# A radius is at most this part of a budget. A wider family has more members, but must be further
# from another to be ruled out, and that distance is dearer.
cdef int RADII_IN_BUDGET = 10
cdef int MEETINGS = 4  # an item that is in fewer pairs isn't worth placing
cdef int MOST_TRIES = 4  # centres that have an item's tally, and yet may be far from it
cdef size_t MOST_SEPARATIONS = 1 << 19  # 20 MB


cdef class Families:
    """They form as pairs come by. Which ones do changes the time, never the answer."""

    def __init__(self, Tallies tallies not None, Watch watch not None):
        self.tallies = tallies
        self.placing, self.separating = LongPairs(tallies, watch), LongPairs(tallies, watch)

    cdef bint rule_out(self, int query, int item, int most) except -1 nogil:
        """Whether the two are known to be more than `most` apart."""
        if most >= max(self.length(query), self.length(item)):
            return False
        cdef Member ours = self.meet(query, most)[0], theirs = self.meet(item, most)[0]
        if not (ours.has_kin or theirs.has_kin) or ours.center == theirs.center:
            return False
        if self.separations.size() > MOST_SEPARATIONS:
            self.separations.clear()
        cdef uint64_t key = joined(min(ours.center, theirs.center), max(ours.center, theirs.center))
        cdef Separation* known = &dereference(
            self.separations.insert(pair[uint64_t, Separation](key, Separation(0, False))).first
        ).second
        cdef int distance, cutoff, needed = most + ours.radius + theirs.radius
        if known.least <= needed and not known.is_exact:
            cutoff = needed + most // RADII_IN_BUDGET  # for other members too
            distance = self.tallies.least_edits(ours.center, theirs.center)
            distance = self.separating.distance(ours.center, theirs.center, cutoff, distance)
            known[0] = Separation(min(distance, cutoff + 1), distance <= cutoff)
        return known.least > needed

    cdef Member* meet(self, int item, int most) except NULL nogil:
        cdef Member* member = &dereference(
            self.members.insert(pair[int, Member](item, Member(item, 0, 0, False))).first
        ).second
        if member.meetings < MEETINGS:
            member.meetings += 1
            if member.meetings == MEETINGS:
                self.place(item, member, most // RADII_IN_BUDGET)
        return member

    cdef int place(self, int item, Member* member, int reach) except -1 nogil:
        """Gives the item to a centre within reach, or makes it one."""
        cdef int center, distance, tries = 0, length = self.length(item)
        cdef set[uint64_t].iterator near
        near = self.centers.lower_bound(joined(max(length - reach, 0), 0))
        while near != self.centers.end() and tries < MOST_TRIES:
            center = <int>dereference(near)
            if self.length(center) > length + reach:
                break
            if (distance := self.tallies.least_edits(item, center)) <= reach:
                tries += 1
                if (distance := self.placing.distance(item, center, reach, distance)) <= reach:
                    member.center, member.radius = center, distance
                    member.has_kin = self.members.at(center).has_kin = True
                    return 0
            preincrement(near)
        self.centers.insert(joined(length, item))
        return 0

    cdef int length(self, int item) noexcept nogil:
        return text_at(self.tallies.texts, item).length


cdef inline uint64_t joined(int high, int low) noexcept nogil:
    return <uint64_t>high << 32 | low
