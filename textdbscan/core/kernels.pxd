from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from textdbscan.core.texts cimport Text


cdef extern from "kernels.h" nogil:
    enum: BATCH

    cdef struct Lanes:
        uint64_t word[8]

    cdef struct Scheme:
        int gram
        int stride
        int bits
        uint32_t step

    cdef struct PlanTable:
        const uint32_t* rows
        const int64_t* starts
        const int32_t* spoiled

    cdef struct Query:
        const uint32_t* codes
        int length
        const uint32_t* code_of
        uint32_t last_unit
        int distinct
        Lanes* masks
        Lanes* scores

    cdef struct Band:
        const Lanes* letters
        const Lanes* begun
        Lanes* steps
        const uint32_t* letter_rows
        int length
        int least_shorter
        int most_shorter

    cdef cppclass Kernels:
        const char* name
        void gram_rows(Text, Scheme, int, uint32_t*)
        void spread(Lanes*, int, int)
        int first_pass(const Lanes*, PlanTable, int, int, Lanes*, int64_t*)
        bint second_pass(const Lanes*, const uint32_t*, int, int, int, Lanes*)
        bint third_pass(Band, int, Lanes*)
        void edit_distances(Query, const Text*, int, int*)


cdef extern from * nogil:
    int popcount "__builtin_popcountll"(uint64_t)
    int lowest_bit "__builtin_ctzll"(uint64_t)
    int leading_zeros "__builtin_clzll"(uint64_t)


cdef inline int highest_bit(uint64_t word) noexcept nogil:
    return 63 - leading_zeros(word)


cdef enum:
    LANES = 512
    WORDS = 8


cdef const Kernels* kernels() noexcept nogil
