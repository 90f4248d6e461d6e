"""An index for a budget of one edit, whose cost is linear in the texts.

If a query is one edit from a text that is no longer, take the first position at which they differ.
The query without that unit equals the text without it, or the whole text. So for each position in
turn, texts are joined on a hash of what is left.
"""

from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from textdbscan.core.hashing cimport mixed
from textdbscan.core.oracle cimport Oracle, key_of
from textdbscan.core.texts cimport Text, Texts, fetch, text_at, unit_at
from textdbscan.core.watch cimport check
from textdbscan.search.sinks cimport Sink, verify

import numpy as np


cdef class Remainders:
    """The hashes of some texts, each of `length` units less the one at the current position.

    A hash is the sum of the units, each times a factor for its place. A text that is one unit
    shorter keeps all of its own.
    """

    cdef const int[::1] items
    cdef int count
    cdef vector[uint64_t] hashes
    cdef uint32_t[:, ::1] changes  # by position and text: what moving past it does to that place

    def __init__(self, Oracle oracle, Texts texts, items, int length):
        self.items, self.count = items, len(items)
        self.hashes.resize(self.count)
        self.changes = np.zeros((length, self.count), np.uint32)
        cdef vector[uint64_t] factors = [factor(place) for place in range(length)]
        cdef vector[Text] views = vector[Text](self.count)
        cdef int i, p, dropped
        cdef uint64_t hash
        cdef Text text
        with nogil:
            for i in range(self.count):
                views[i] = text_at(texts, self.items[i])
            for i in range(self.count):
                fetch(views[min(i + 16, self.count - 1)])  # texts lie far apart
                text, hash = views[i], key_of(oracle, self.items[i]) * factor(length)
                dropped = text.length == length
                for p in range(length - 1):
                    hash += unit_at(text, p + dropped) * factors[p]
                    self.changes[p, i] = unit_at(text, p) - unit_at(text, p + dropped)
                self.hashes[i] = hash

    cdef void move_past(self, int position) noexcept nogil:
        cdef uint64_t weight = factor(position)
        cdef int i
        for i in range(self.count):
            self.hashes[i] += <int>self.changes[position, i] * weight


def search(Oracle oracle not None, Sink sink not None, task, Texts texts not None):
    """No query of the task has a budget of more than one edit."""
    cost = task.cost
    if oracle.keys is not None:
        task = task.by_size(lambda sizes: sizes - 1)
    sizes = task.queries.sizes
    for length in np.unique(sizes).tolist():
        part = task.trimmed(slice(*np.searchsorted(sizes, [length, length + 1]).tolist()))
        if part.pairs:
            join(oracle, sink, part, texts, length)
    oracle.watch.advance(cost)


cdef join(Oracle oracle, Sink sink, task, Texts texts, int length):
    cdef Remainders queries = Remainders(oracle, texts, task.queries.items, length)
    cdef Remainders targets = Remainders(oracle, texts, task.targets.items, length)
    cdef const int[::1] high = task.high
    cdef int shift = 63 - int(targets.count).bit_length()
    cdef vector[int] last, earlier = vector[int](targets.count)  # chains of targets, by slot
    cdef int position, q, t, entered
    cdef uint64_t hash
    with nogil:
        for position in range(length):
            check(oracle.watch)
            last.clear()  # Cython doesn't guard `assign` against a lack of memory
            last.resize(1ULL << (64 - shift), -1)
            entered = 0
            for q in range(queries.count):
                # Targets enter just before the first query that they are to meet.
                for t in range(entered, high[q]):
                    earlier[t] = last[targets.hashes[t] >> shift]
                    last[targets.hashes[t] >> shift] = t
                entered, hash = high[q], queries.hashes[q]
                t = last[hash >> shift]
                while t >= 0:
                    if (
                        targets.hashes[t] == hash
                        and sink.group(queries.items[q]) != sink.group(targets.items[t])
                        and differs_at(texts, queries.items[q], targets.items[t]) == position
                    ):
                        verify(oracle, sink, queries.items[q], &targets.items[t], 1)
                    t = earlier[t]
            queries.move_past(position)
            targets.move_past(position)


cdef inline uint64_t factor(int place) noexcept nogil:
    return mixed(place + 1) | 1


cdef inline int differs_at(Texts texts, int query, int target) noexcept nogil:
    """The first position at which they differ, or the last. A pair counts only there."""
    cdef Text a = text_at(texts, query), b = text_at(texts, target)
    cdef int p = 0
    while p < a.length - 1 and unit_at(a, p) == unit_at(b, p):
        p += 1
    return p
