from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t


cdef extern from "text.h":
    cdef struct Text:
        const uint8_t* data
        int length
        int width

    void prefetch "__builtin_prefetch"(const void*) nogil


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


cdef inline void fetch(Text text) noexcept nogil:
    """Starts to bring a text into the cache. After its first lines, the processor follows."""
    cdef int line
    for line in range(min(text.length * text.width // 64 + 1, 4)):
        prefetch(text.data + 64 * line)
