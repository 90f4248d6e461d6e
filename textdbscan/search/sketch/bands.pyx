"""The join of the sketches that agree in a band.

For each band, the texts are dealt into piles by their keys, so that a pile is joined within the
cache. There each text meets the chain of the earlier ones in its slot.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from textdbscan.core.kernels cimport Kernels, kernels
from textdbscan.core.oracle cimport BUNCH, Oracle
from textdbscan.core.texts cimport prefetch
from textdbscan.core.watch cimport check
from textdbscan.search.sinks cimport Sink, verify
from textdbscan.search.sketch.sketches cimport Sketches

cdef int PILE_TEXTS = 2000
cdef size_t AHEAD = 6  # digests lie far apart, and are fetched this many meetings early


cdef struct Link:
    int text
    int earlier  # the target before this one with its key
    int skip  # a target further down. All before that one are in this one's group


cdef class Join:
    """Text `i` meets the targets from `low[i]` up to itself."""

    cdef Oracle oracle
    cdef Sink sink
    cdef Sketches sketches
    cdef const int[::1] low
    cdef const uint8_t[::1] is_target
    # A key in the high half. In the low, its text and then a bit for whether that is a target.
    cdef vector[vector[uint64_t]] piles
    cdef vector[int] slots  # each has the latest link of one key, or -1
    cdef vector[Link] links
    cdef vector[int] queries  # the links that have a chain below them

    def __init__(self, Oracle oracle, Sink sink, Sketches sketches not None, low, is_target):
        self.oracle, self.sink = oracle, sink
        self.sketches, self.low, self.is_target = sketches, low, is_target
        self.piles.resize(len(low) // PILE_TEXTS + 1)

    def run(self, bands, int64_t cost):
        cdef int band
        cdef size_t pile
        for done, band in enumerate(bands):
            with nogil:
                self.deal(band)
                for pile in range(self.piles.size()):
                    self.chain(self.piles[pile])
                    self.meet_all(band)
            self.oracle.watch.advance((cost + done) // len(bands))

    cdef int deal(self, int band) except -1 nogil:
        cdef const uint32_t* keys = &self.sketches.keys[band, 0]
        cdef vector[uint64_t]* piles = self.piles.data()
        cdef uint64_t key, count = self.piles.size()
        cdef int i
        for i in range(<int>count):
            piles[i].clear()
        for i in range(self.low.shape[0]):
            key = keys[i]
            piles[key * count >> 32].push_back(key << 32 | <uint64_t>i << 1 | self.is_target[i])
            prefetch(&piles[key * count >> 32].back() + 16)
        return 0

    cdef int chain(self, const vector[uint64_t]& pile) except -1 nogil:
        cdef size_t i, place, mask = 1
        cdef uint32_t key
        cdef int text, earlier
        check(self.oracle.watch)
        while mask < 8 * pile.size():
            mask = 2 * mask + 1
        self.slots.clear()  # Cython doesn't guard `assign` against a lack of memory
        self.slots.resize(mask + 1, -1)
        self.links.resize(pile.size())
        self.queries.clear()
        cdef int* slots = self.slots.data()
        for i in range(pile.size()):
            prefetch(&self.low[<uint32_t>pile[min(i + 4 * AHEAD, pile.size() - 1)] >> 1])
            key, text = pile[i] >> 32, <uint32_t>pile[i] >> 1
            place = key & mask
            while (earlier := slots[place]) >= 0 and pile[earlier] >> 32 != key:
                place = (place + 1) & mask
            self.links[i] = Link(text, earlier, earlier)
            if pile[i] & 1:
                slots[place] = i
            if earlier >= 0 and self.links[earlier].text >= self.low[text]:
                self.queries.push_back(i)
        return 0

    cdef int meet_all(self, int band) except -1 nogil:
        cdef size_t q, line
        cdef Link link
        for q in range(self.queries.size() + AHEAD):
            if q < self.queries.size():
                link = self.links[self.queries[q]]
                for line in range(<size_t>self.sketches.width):
                    prefetch(&self.sketches.digests[link.text, 64 * line])
                    prefetch(&self.sketches.digests[self.links[link.earlier].text, 64 * line])
            if q >= AHEAD:
                self.meet(self.links[self.queries[q - AHEAD]], band)
        return 0

    cdef int meet(self, Link query, int band) except -1 nogil:
        """A pair is worth a distance if its whole sketches agree enough."""
        cdef const Kernels* vectors = kernels()
        cdef const int* items = &self.sketches.items[0]
        cdef const uint8_t* digests = &self.sketches.digests[0, 0]
        cdef size_t size = self.sketches.digests.shape[1]
        cdef const uint8_t* own = digests + query.text * size
        cdef int[BUNCH] bunch
        cdef int text, count = 0, low = self.low[query.text], target = query.earlier
        check(self.oracle.watch)
        while target >= 0 and (text := self.links[target].text) >= low:
            if vectors.count_same(own, digests + text * size, size) >= self.sketches.agreeing:
                if self.sink.group(items[query.text]) == self.sink.group(items[text]):
                    target = self.past_group(target)
                    continue
                if self.sketches.is_first_band(band, query.text, text):
                    bunch[count] = items[text]
                    count += 1
                if count == BUNCH:  # at once: a query that joins a cluster can skip the rest of it
                    verify(self.oracle, self.sink, items[query.text], bunch, count)
                    count = 0
            target = self.links[target].earlier
        return verify(self.oracle, self.sink, items[query.text], bunch, count) if count else 0

    cdef int past_group(self, int target) noexcept nogil:
        """The next target of another group. The way is kept, so a cluster is walked only once."""
        cdef const int* items = &self.sketches.items[0]
        cdef int group = self.sink.group(items[self.links[target].text])
        cdef int following, end = self.links[target].skip
        while end >= 0 and self.sink.group(items[self.links[end].text]) == group:
            end = self.links[end].skip
        while target != end:
            following = self.links[target].skip
            self.links[target].skip = end
            target = following
        return end
