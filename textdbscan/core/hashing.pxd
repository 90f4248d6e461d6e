from libc.stdint cimport uint32_t, uint64_t


cdef extern from *:
    # 2^64 over the golden ratio: a product with it spreads every bit over those above.
    const uint64_t GOLDEN "UINT64_C(0x9E3779B97F4A7C15)"


cdef inline uint64_t mixed(uint64_t value) noexcept nogil:
    """A hash whose bits are all good."""
    value *= GOLDEN
    value = (value ^ value >> 32) * 0xBF58476D1CE4E5B9ULL
    return value ^ value >> 32


cdef inline uint64_t extended(uint64_t hash, uint32_t unit) noexcept nogil:
    """The hash of a text that is one unit longer. Its high bits are the good ones."""
    return (hash + unit + 1) * GOLDEN


cdef inline uint64_t weight_of(int length) noexcept nogil:
    """With the hashes of a text's starts, that of a gram is `to_end - to_start * weight`."""
    cdef uint64_t weight = 1
    for _ in range(length):
        weight *= GOLDEN
    return weight


cdef inline void hash_starts(const uint32_t* units, int count, uint64_t* hashes) noexcept nogil:
    """Of the first 0, 1, ... `count` units."""
    cdef uint64_t hash = 0
    cdef int i
    hashes[0] = 0
    for i in range(count):
        hashes[i + 1] = hash = extended(hash, units[i])
