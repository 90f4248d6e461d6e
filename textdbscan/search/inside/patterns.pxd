from libcpp.vector cimport vector

from textdbscan.core.texts cimport Text, Texts, part_of, text_at


cdef struct Windows:  # stretches of an item that start side by side. A whole item is one
    int item
    int first
    int count
    int length
    int budget


cdef struct Pattern:
    int windows
    int start  # in the item
    int length
    int budget


cdef class Patterns:
    cdef Texts items
    cdef vector[Windows] windows
    cdef vector[Pattern] patterns

    cdef int add(self, Windows windows) except -1


cdef inline Text units_of(Patterns patterns, int number) noexcept nogil:
    cdef Pattern pattern = patterns.patterns[number]
    cdef Text item = text_at(patterns.items, patterns.windows[pattern.windows].item)
    return part_of(item, pattern.start, pattern.start + pattern.length)
