"""The segments of a query, and where a match must have one of them.

A query with a budget of k has k + 1 disjoint segments, taken in turn from its start and from its
end. A match holds one of them unchanged, with no more edits between it and its end of the text
than there are segments between: else each end would have as many edits as segments. So each
segment needs looking for only near its own place, whatever the lengths of the two texts.
"""

from textdbscan.core.hashing cimport weight_of
from textdbscan.core.texts cimport unit_at


cdef class Rounds:
    """A round for each segment, which has so many units, and `gap` more before the next."""

    def __init__(self, lengths, int gap):
        places = [0, 0]
        for number, length in enumerate(lengths):
            before, end = divmod(number, 2)
            self.rounds.push_back(Round(end, places[end], length, before, weight_of(length)))
            places[end] += length + gap

    cdef bint is_first(self, int last, Text query, Text target) noexcept nogil:
        """Whether the target has the query's segment in this round, and in no earlier one."""
        cdef Round round
        cdef int number
        for number in range(last + 1):
            round = self.rounds[number]
            if holds(stretch(target, round, round.reach), stretch(query, round, 0)):
                return number == last
        return False


cdef inline bint holds(Text text, Text segment) noexcept nogil:
    cdef int start, same
    for start in range(text.length - segment.length + 1):
        same = 0
        while same < segment.length and unit_at(text, start + same) == unit_at(segment, same):
            same += 1
        if same == segment.length:
            return True
    return False
