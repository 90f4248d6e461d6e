from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t extended(uint64_t hash, uint32_t unit) noexcept nogil:
    """The hash of a text that is one unit longer. Its high bits are the good ones."""
    return (hash + unit + 1) * 0x9E3779B97F4A7C15ULL


cdef inline uint64_t weight_of(int length) noexcept nogil:
    """With the hashes of a text's starts, that of a gram is `to_end - to_start * weight`."""
    cdef uint64_t weight = 1
    for _ in range(length):
        weight *= 0x9E3779B97F4A7C15ULL
    return weight


cdef inline void hash_starts(const uint32_t* units, int count, uint64_t* hashes) noexcept nogil:
    """Of the first 0, 1, ... `count` units."""
    cdef uint64_t hash = 0
    cdef int i
    hashes[0] = 0
    for i in range(count):
        hashes[i + 1] = hash = extended(hash, units[i])
