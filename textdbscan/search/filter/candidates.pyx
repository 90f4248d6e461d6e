"""The pairs that get through the filter, on their way to the oracle."""

from libcpp.algorithm cimport sort

from textdbscan.core.kernels cimport LANES, WORDS, lowest_bit
from textdbscan.core.oracle cimport BUNCH
from textdbscan.search.sinks cimport verify

# The longer pairs wait, the fuller their bunches; but the later the sink learns what it can skip.
cdef size_t MOST_WAITING = 1 << 16


cdef class Candidates:
    """Leaves out the pairs that the sink doesn't need, and verifies the rest grouped by query.

    For a few groups it remembers which lanes of the tile belong to them, so that in a large
    cluster a query skips the whole tile at once.
    """

    def __init__(self, Oracle oracle not None, Sink sink not None):
        self.oracle, self.sink = oracle, sink
        self.joined.resize(REMEMBERED_GROUPS)

    cdef void start_tile(self, const int* targets, int count) noexcept nogil:
        cdef int slot
        self.targets, self.count = targets, count
        for slot in range(REMEMBERED_GROUPS):
            self.joined[slot].group = -1

    cdef Joined* joined_with(self, int query) noexcept nogil:
        cdef int w, group = self.sink.group(query)
        cdef Joined* joined = &self.joined[group % REMEMBERED_GROUPS]
        if joined.group != group:
            joined.group = group
            for w in range(WORDS):
                joined.lanes.word[w] = 0
        return joined

    cdef bint drop_known(self, int query, Lanes* lanes) noexcept nogil:
        """Clears the lanes known to share the query's group, and tells whether any is left."""
        cdef const Lanes* known = &self.joined_with(query).lanes
        cdef uint64_t left = 0
        cdef int w
        for w in range(WORDS):
            lanes.word[w] &= ~known.word[w]
            left |= lanes.word[w]
        return left != 0

    cdef int drop_joined(self, int query, Lanes* lanes) noexcept nogil:
        """Asks the sink about each lane, clears those in the query's group, and counts the rest."""
        cdef Joined* joined = self.joined_with(query)
        cdef uint64_t bits
        cdef int w, left = 0
        for w in range(WORDS):
            bits = lanes.word[w]
            while bits:
                if self.sink.group(self.targets[64 * w + lowest_bit(bits)]) == joined.group:
                    joined.lanes.word[w] |= bits & -bits
                else:
                    left += 1
                bits &= bits - 1
            lanes.word[w] &= ~joined.lanes.word[w]
        return left

    cdef int add(self, int query, const Lanes* lanes) except -1 nogil:
        """Whole bunches are verified at once. The rest wait for those of other tiles."""
        cdef int[LANES] items
        cdef int w, i, count = 0
        cdef uint64_t bits
        for w in range(WORDS):
            bits = lanes.word[w]
            while bits:
                items[count] = self.targets[64 * w + lowest_bit(bits)]
                count += 1
                bits &= bits - 1
        if count >= BUNCH:
            return verify(self.oracle, self.sink, query, items, count)
        for i in range(count):
            self.add_pair(query, items[i])
        return 0

    cdef int add_pair(self, int query, int target) except -1 nogil:
        self.waiting.push_back(<uint64_t>query << 32 | target)
        return self.flush() if self.waiting.size() >= MOST_WAITING else 0

    cdef int flush(self) except -1 nogil:
        cdef vector[int] items
        cdef size_t i, count = self.waiting.size()
        sort(self.waiting.begin(), self.waiting.end())
        for i in range(count):
            items.push_back(<int>self.waiting[i])
            if i + 1 == count or self.waiting[i + 1] >> 32 != self.waiting[i] >> 32:
                verify(self.oracle, self.sink, self.waiting[i] >> 32, items.data(), items.size())
                items.clear()
        self.waiting.clear()
        return 0
