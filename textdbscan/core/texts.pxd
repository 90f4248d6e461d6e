from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libcpp.vector cimport vector


cdef extern from "text.h":
    cdef struct Text:
        const uint8_t* data
        int length
        int width

    void prefetch "__builtin_prefetch"(const void*) nogil


cdef extern from "Python.h":
    int is_space "Py_UNICODE_ISSPACE"(uint32_t) nogil


cdef struct Span:
    int64_t start
    int32_t length
    int32_t width


cdef class Texts:
    cdef readonly object data, spans
    cdef const uint8_t[::1] _data
    cdef const Span[::1] _spans


cdef inline Text text_at(Texts texts, Py_ssize_t i) noexcept nogil:
    cdef const Span* span = &texts._spans[i]
    return Text(&texts._data[span.start], span.length, span.width)


cdef inline uint32_t unit_at(Text text, Py_ssize_t i) noexcept nogil:
    if text.width == 1:
        return text.data[i]
    if text.width == 2:
        return (<const uint16_t*>text.data)[i]
    return (<const uint32_t*>text.data)[i]


cdef inline Text part_of(Text text, int start, int end) noexcept nogil:
    return Text(text.data + <size_t>start * text.width, end - start, text.width)


cdef inline bint same_units(Text a, Text b) noexcept nogil:
    cdef int i
    if a.length != b.length:
        return False
    for i in range(a.length):
        if unit_at(a, i) != unit_at(b, i):
            return False
    return True


cdef inline int skip(Text text, int place, bint spaces) noexcept nogil:
    """Past the white space from `place` on, or past what is none."""
    while place < text.length and (is_space(unit_at(text, place)) != 0) == spaces:
        place += 1
    return place


cdef inline void fetch(Text text) noexcept nogil:
    """Starts to bring a text into the cache. After its first lines, the processor follows."""
    cdef int line
    for line in range(min(text.length * text.width // 64 + 1, 4)):
        prefetch(text.data + 64 * line)


cdef class Packer:
    cdef vector[uint64_t] words
    cdef vector[Span] spans

    cdef int add(self, const uint32_t* units, int length, int width) except -1 nogil


cdef Text view(object row) except *
