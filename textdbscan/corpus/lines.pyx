"""Finds the lines or the paragraphs of documents."""

from libc.stdint cimport int32_t
from libc.string cimport memchr, memcpy
from libcpp.vector cimport vector

from textdbscan.core.texts cimport Text, is_space, skip, unit_at, view

import numpy as np


cdef struct Place:
    int32_t row
    int32_t start  # of its first line
    int32_t end  # past the line ends and blank lines that follow it
    int32_t text_start  # these two are of its text, trimmed of white space
    int32_t text_end


def find_passages(list documents not None, bint are_paragraphs, int least, bint counts_words):
    """Those of `least` characters or words: their texts, and a line of a `Place` for each.

    Also returns how many passages each document has, of any length.
    """
    cdef int32_t[::1] counts = np.zeros(len(documents), np.int32)
    cdef vector[Place] places
    cdef list texts = []
    cdef Place place
    cdef Text text
    cdef int row, ending
    for row in range(len(documents)):
        text = view(<str?>documents[row])
        ending = c"\n" if find(text, 0, c"\n") < text.length else c"\r"
        place = Place(row, 0, start_of_line(text, skip(text, 0, True), ending), 0, 0)
        while place.end < text.length:
            advance(&place, text, ending, are_paragraphs)
            counts[row] += 1
            if is_long_enough(place, text, least, counts_words):
                places.push_back(place)
                texts.append((<str>documents[row])[place.text_start : place.text_end])
    cdef int32_t[:, ::1] lines = np.empty((places.size(), 5), np.int32)
    if places.size():
        memcpy(&lines[0, 0], places.data(), places.size() * sizeof(Place))
    return texts, np.asarray(lines), np.asarray(counts)


cdef void advance(Place* place, Text text, int ending, bint is_paragraph) noexcept nogil:
    """To the passage that starts where this one ends."""
    cdef int line_end
    place.start, place.text_start = place.end, skip(text, place.end, True)
    while True:
        line_end = find(text, place.end, ending)
        place.end = start_of_line(text, skip(text, line_end, True), ending)
        if not is_paragraph or place.end != line_end + 1 or place.end == text.length:
            break
    place.text_end = line_end
    while is_space(unit_at(text, place.text_end - 1)):
        place.text_end -= 1


cdef inline int find(Text text, int place, int unit) noexcept nogil:
    """Or the text's end."""
    cdef const void* found
    if text.width == 1:
        found = memchr(text.data + place, unit, text.length - place)
        return <const char*>found - <const char*>text.data if found else text.length
    while place < text.length and <int>unit_at(text, place) != unit:
        place += 1
    return place


cdef inline int start_of_line(Text text, int place, int ending) noexcept nogil:
    """Of the line that `place` is in. The text's end stays, so that a last blank line is passed."""
    while 0 < place < text.length and <int>unit_at(text, place - 1) != ending:
        place -= 1
    return place


cdef bint is_long_enough(Place place, Text text, int least, bint counts_words) noexcept nogil:
    if not counts_words:
        return place.text_end - place.text_start >= least
    cdef int words = 0, at = place.text_start
    while words < least and at < place.text_end:
        words, at = words + 1, skip(text, skip(text, at, False), True)
    return words >= least
