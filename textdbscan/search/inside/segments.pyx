"""The segment index: finds leads where a pattern's segments are rare.

An edit spoils one segment at most, so a match holds the spare ones unchanged, on diagonals that
are within its budget of each other. Hits are counted for each two neighbouring bands of diagonals.
"""

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from textdbscan.core.hashing cimport hash_starts
from textdbscan.core.texts cimport prefetch
from textdbscan.core.watch cimport Watch, check
from textdbscan.search.inside.cuts cimport BLOCK, MOST_LENGTHS, Cutter, Segment, band_width
from textdbscan.search.inside.patterns cimport Pattern, Patterns, units_of
from textdbscan.search.inside.verifier cimport Verifier

import numpy as np

cdef uint64_t ONES = 0x0101010101010101ULL, TOPS = 0x8080808080808080ULL
cdef int LEAD_IN = 1024  # is added to places, so that no diagonal is below 0
cdef int AHEAD = 8  # postings lie far apart, and are fetched this many probes early
cdef int FLAG_BITS = 3  # more than a bucket has, to tell most absent grams by one bit


cdef struct Posting:
    int pattern
    uint16_t start
    uint16_t tag  # more bits of the hash


cdef struct Probe:
    uint64_t hash
    uint32_t place


cdef struct Tally:
    uint64_t counts  # byte i has the hits in the bands `band` - i and `band` - i + 1
    uint64_t bias  # in each byte, what takes a count that is enough to 128
    uint32_t band  # that of the diagonal through the last hit's place and the pattern's start
    uint32_t scale  # bands to a unit, in 2 ** -32


cdef class SegmentIndex:
    """Takes the patterns that it finds for less than their `most_costs`, and leaves the `rest`.

    Threads share it.
    """

    cdef readonly object rest
    cdef Patterns patterns
    cdef vector[Tally] tallies
    cdef vector[Posting] postings
    cdef vector[uint32_t] starts  # of each bucket's postings
    cdef vector[uint8_t] flags
    cdef vector[int] lengths  # those in use
    cdef vector[uint64_t] weights
    cdef int shift

    def __init__(self, Patterns patterns, Cutter cutter, const double[::1] most_costs, Watch watch):
        cdef vector[Posting] postings
        cdef vector[uint64_t] hashes
        cdef vector[int] rest
        cdef Pattern pattern
        cdef Segment segment
        cdef int number, spare, kinds = 0
        cdef uint32_t scale
        self.patterns = patterns
        with nogil:
            for number in range(most_costs.shape[0]):
                check(watch)
                pattern = patterns.patterns[number]
                spare = cutter.cut(units_of(patterns, number), pattern.budget, most_costs[number])
                scale = 0xFFFFFFFFU // band_width(pattern.length, pattern.budget)
                self.tallies.push_back(Tally(0, (128 - spare) * ONES, 0, scale))
                if not spare:
                    rest.push_back(number)
                    continue
                for segment in cutter.segments:
                    postings.push_back(Posting(number, segment.start, tag_of(segment.hash)))
                    hashes.push_back(segment.hash)
                    kinds |= 1 << segment.kind
        for kind in range(cutter.kinds):
            if kinds >> kind & 1:
                self.lengths.push_back(cutter.lengths[kind])
                self.weights.push_back(cutter.weights[kind])
        self.rest = np.array(rest, np.int32)
        self.file(postings, hashes)

    cdef file(self, const vector[Posting]& postings, const vector[uint64_t]& hashes):
        cdef size_t i, bucket, flag, buckets = 2 << int(hashes.size()).bit_length()
        self.shift = 65 - int(buckets).bit_length()
        self.starts.resize(buckets + 1)
        self.flags.resize(buckets << FLAG_BITS >> 3)
        self.postings.resize(postings.size() + 1)
        for i in range(hashes.size()):
            self.starts[hashes[i] >> self.shift] += 1
            flag = hashes[i] >> (self.shift - FLAG_BITS)
            self.flags[flag >> 3] |= 1 << (flag & 7)
        for bucket in range(buckets):
            self.starts[bucket + 1] += self.starts[bucket]
        for i in range(hashes.size()):
            bucket = hashes[i] >> self.shift
            self.starts[bucket] -= 1
            self.postings[self.starts[bucket]] = postings[i]

    def search(self, Verifier verifier not None):
        cdef vector[Tally] tallies = self.tallies
        cdef vector[Probe] probes = vector[Probe](BLOCK * MOST_LENGTHS + AHEAD + 1)
        cdef int64_t place = 0
        cdef int count
        with nogil:
            while place < verifier.batch.length and self.lengths.size():
                check(verifier.watch)
                count = self.probe(verifier, place, probes.data())
                self.count(verifier, probes.data(), count, tallies.data())
                place += BLOCK

    cdef int probe(self, Verifier verifier, int64_t first, Probe* probes) noexcept nogil:
        """Lists the grams of a block that may be segments, in the order of their places."""
        cdef uint32_t[2 * BLOCK] units
        cdef uint64_t[2 * BLOCK] hashes
        cdef const uint8_t* flags = self.flags.data()
        cdef const int* lengths = self.lengths.data()
        cdef const uint64_t* weights = self.weights.data()
        cdef int place, kind, kinds = self.lengths.size(), shift = self.shift - FLAG_BITS
        cdef size_t count = 0
        cdef uint64_t hash
        verifier.batch.read(first, BLOCK + lengths[kinds - 1], units)
        hash_starts(units, BLOCK + lengths[kinds - 1], hashes)
        for place in range(min(<int64_t>BLOCK, verifier.batch.length - first)):
            for kind in range(kinds):
                hash = hashes[place + lengths[kind]] - hashes[place] * weights[kind]
                probes[count].hash, probes[count].place = hash, first + place + LEAD_IN
                count += flags[hash >> shift >> 3] >> (hash >> shift & 7) & 1
        return count

    cdef int count(
        self, Verifier verifier, const Probe* probes, int count, Tally* tallies
    ) except -1 nogil:
        cdef const uint32_t* starts = self.starts.data()
        cdef const Posting* postings = self.postings.data()
        cdef Tally* tally
        cdef uint64_t place, band, moved, back, counts
        cdef int p, shift = self.shift
        cdef uint32_t at
        cdef uint16_t tag
        for p in range(count):
            prefetch(postings + starts[probes[p + AHEAD].hash >> shift])
            place, tag = probes[p].place, tag_of(probes[p].hash)
            for at in range(starts[probes[p].hash >> shift], starts[(probes[p].hash >> shift) + 1]):
                if postings[at].tag != tag:
                    continue
                tally = tallies + postings[at].pattern
                band = place * tally.scale >> 32
                moved = min(band - tally.band, 8ULL)
                counts = tally.counts << 4 * moved << 4 * moved
                back = band - ((place - postings[at].start) * tally.scale >> 32)
                counts += 0x0101ULL << 8 * back
                tally.band, tally.counts = band, counts
                if (counts + tally.bias) & TOPS:
                    self.report(verifier, postings[at].pattern, tally)
        return 0

    cdef int report(self, Verifier verifier, int number, Tally* tally) except -1 nogil:
        """Each count that is enough becomes a lead, and starts anew."""
        cdef Pattern pattern = self.patterns.patterns[number]
        cdef int64_t byte, band, low, high
        for byte in range(8):
            if (tally.counts + tally.bias) >> 8 * byte & 0x80:
                tally.counts &= ~(0xFFULL << 8 * byte)
                band = tally.band - byte
                low = (max(band, 0) << 32) // tally.scale - LEAD_IN - pattern.budget
                high = (band + 2 << 32) // tally.scale + 1 - LEAD_IN + pattern.budget
                verifier.add(number, low, high + pattern.length)
        return 0


cdef inline uint16_t tag_of(uint64_t hash) noexcept nogil:
    return <uint16_t>(hash >> 20)
