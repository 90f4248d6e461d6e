from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from textdbscan.core.texts cimport Text


cdef extern from "simd/kernels.h" nogil:
    enum: BANDS
    enum: BATCH
    enum: COLUMNS
    enum: GRAM_ROWS
    enum: LANES
    enum: MARGIN
    enum: SCORE_BITS
    enum: STAGE
    enum: WORDS

    cdef struct Lanes:
        uint64_t word[WORDS]

    cdef struct Scheme:
        int gram
        int stride
        int bits
        uint32_t step

    cdef struct PlanTable:
        const uint32_t* rows
        const int64_t* starts
        const int32_t* spoiled
        int most_spoiled

    cdef struct Query:
        uint32_t* codes
        int length
        const uint32_t* code_of
        uint32_t last_unit
        int distinct
        Lanes* masks
        Lanes* scores

    cdef struct Zones:
        uint8_t* lacks
        int stride
        int length
        int gram
        int width
        uint16_t* costs

    cdef struct Band:
        const Lanes* letters
        const Lanes* begun
        Lanes* steps
        const uint32_t* letter_rows
        int length
        int least_shorter
        int most_shorter

    cdef struct Strips:
        const uint8_t* kinds
        int rows
        uint64_t* state

    cdef struct Signatures:
        const uint8_t* queries
        const uint8_t* target
        size_t bytes

    cdef struct HashFunctions:
        uint16_t salts[BANDS]
        uint16_t factors[BANDS]

    cdef cppclass Kernels:
        const char* name
        int parts
        void gram_rows(Text, Scheme, int, uint32_t*)
        void spread(Lanes*, int, int)
        int first_pass(const Lanes*, PlanTable, int, int, Lanes*, int64_t*)
        bint second_pass(const Lanes*, const uint32_t*, int, int, int, Lanes*)
        bint third_pass(Band, int, Lanes*, int*)
        void edit_distances(Query, const Text*, int, int*)
        void map_zones(Text, Zones)
        int least_edits(Zones, Text, int, int*)
        int long_distance(Query, Text, const int*, int)
        bint cross_columns(const Lanes*, Strips, Lanes*)
        int keep_close(Signatures, const int*, int, int, int*)
        void lower_hashes(const uint16_t*, int, const HashFunctions*, int16_t*)
        int count_same(const uint8_t*, const uint8_t*, int)


cdef extern from * nogil:
    int popcount "__builtin_popcountll"(uint64_t)
    int lowest_bit "__builtin_ctzll"(uint64_t)
    int leading_zeros "__builtin_clzll"(uint64_t)


cdef inline int highest_bit(uint64_t word) noexcept nogil:
    return 63 - leading_zeros(word)


cdef const Kernels* kernels() noexcept nogil
