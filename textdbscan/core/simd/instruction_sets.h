// The kernels are written once, on a vector type, and compiled here for each instruction set.
#pragma once
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <numeric>

#include "kernels.h"

#define INLINE static inline __attribute__((always_inline))
#define PLAINLY(function) return function;
#define DEFINE_LOGIC(AS)                                                              \
    INLINE Bits odd(Bits a, Bits b, Bits c) { AS(a ^ b ^ c) }                         \
    INLINE Bits majority(Bits a, Bits b, Bits c) { AS((a & b) | ((a ^ b) & c)) }      \
    INLINE Bits but_neither(Bits a, Bits b, Bits c) { AS(a & ~(b | c)) }              \
    INLINE Bits or_unless(Bits a, Bits b, Bits c) { AS(a | (b & ~c)) }
#define PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define BEGIN_TARGET(set) \
    PRAGMA(clang attribute push(__attribute__((target(set))), apply_to = function))
#define END_TARGET PRAGMA(clang attribute pop)
#else
#define BEGIN_TARGET(set) PRAGMA(GCC push_options) PRAGMA(GCC target(set))
#define END_TARGET PRAGMA(GCC pop_options)
#endif

INLINE int sum_of_bytes(uint64_t eight) {
    constexpr uint64_t EVEN = 0x00FF00FF00FF00FF;
    return ((eight & EVEN) + (eight >> 8 & EVEN)) * 0x0001000100010001 >> 48;
}

namespace portable {
typedef uint64_t Bits __attribute__((vector_size(16), may_alias));
typedef uint32_t Words __attribute__((vector_size(16)));
INLINE bool all(Bits x) { return !~(x[0] & x[1]); }
INLINE Bits unless(Bits a, Bits b) { return a & ~b; }
// The lanes of `x` after its first, and then the first of `more`.
INLINE Bits next_lanes(Bits x, Bits more) { return Bits{x[1], more[0]}; }
DEFINE_LOGIC(PLAINLY)
INLINE Words widen(const uint8_t* at) { return Words{at[0], at[1], at[2], at[3]}; }
INLINE Words widen(const uint16_t* at) {
    uint16_t four[4];
    std::memcpy(four, at, sizeof four);
    return Words{four[0], four[1], four[2], four[3]};
}
// The sum of the differences between two arrays of 4-bit numbers.
INLINE int nibbles_apart(const uint8_t* a, const uint8_t* b, size_t bytes) {
    typedef uint8_t Bytes __attribute__((vector_size(16), may_alias));
    auto apart = [](Bytes x, Bytes y) { return (x > y ? x : y) - (x < y ? x : y); };
    int total = 0;
    for (size_t i = 0; i < bytes; i += 32) {
        Bytes sums = {};  // each is at most 60
        for (size_t j = i; j < i + 32; j += 16) {
            Bytes x = *(const Bytes*)(a + j), y = *(const Bytes*)(b + j);
            sums += apart(x & 15, y & 15) + apart(x >> 4, y >> 4);
        }
        total += sum_of_bytes(((Bits)sums)[0] + ((Bits)sums)[1]);
    }
    return total;
}
constexpr char NAME[] = "portable";
#include "kernel_table.h"
}  // namespace portable

#ifdef __x86_64__
#pragma GCC diagnostic push
#ifndef __clang__  // GCC 12 warns about its own intrinsics
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop

BEGIN_TARGET("avx2")
namespace avx2 {
typedef uint64_t Bits __attribute__((vector_size(32), may_alias));
typedef uint32_t Words __attribute__((vector_size(32)));
INLINE bool all(Bits x) { return _mm256_testc_si256((__m256i)x, _mm256_set1_epi8(-1)); }
// Left to itself, GCC computes a ~b that is used twice, which takes an instruction more. Under
// AVX-512 that one also waits for its register's last value, and halves the speed of a table.
INLINE Bits unless(Bits a, Bits b) { return (Bits)_mm256_andnot_si256((__m256i)b, (__m256i)a); }
INLINE Bits next_lanes(Bits x, Bits more) {
    __m256i across = _mm256_permute2x128_si256((__m256i)x, (__m256i)more, 0x21);
    return (Bits)_mm256_alignr_epi8(across, (__m256i)x, 8);
}
DEFINE_LOGIC(PLAINLY)
INLINE Words widen(const uint8_t* at) { return (Words)_mm256_cvtepu8_epi32(_mm_loadu_si64(at)); }
INLINE Words widen(const uint16_t* at) {
    return (Words)_mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i*)at));
}
INLINE int nibbles_apart(const uint8_t* a, const uint8_t* b, size_t bytes) {
    const __m256i LOW = _mm256_set1_epi8(15);
    __m256i sums = {};
    for (size_t i = 0; i < bytes; i += 32) {
        __m256i x = *(const __m256i*)(a + i), y = *(const __m256i*)(b + i);
        sums += _mm256_sad_epu8(x & LOW, y & LOW);
        sums += _mm256_srli_epi64(_mm256_sad_epu8(x & ~LOW, y & ~LOW), 4);
    }
    __m128i two = _mm256_castsi256_si128(sums) + _mm256_extracti128_si256(sums, 1);
    return two[0] + two[1];
}
constexpr char NAME[] = "avx2";
#include "kernel_table.h"
}  // namespace avx2
END_TARGET

BEGIN_TARGET("avx512f")
namespace avx512 {
typedef uint64_t Bits __attribute__((vector_size(64), may_alias));
typedef uint32_t Words __attribute__((vector_size(64)));
INLINE bool all(Bits x) { return !_mm512_cmpneq_epi64_mask((__m512i)x, _mm512_set1_epi64(-1)); }
INLINE Bits unless(Bits a, Bits b) { return (Bits)_mm512_andnot_si512((__m512i)b, (__m512i)a); }
INLINE Bits next_lanes(Bits x, Bits more) {
    return (Bits)_mm512_alignr_epi64((__m512i)more, (__m512i)x, 1);
}
// One instruction computes any function of three inputs, given its truth table. Compilers often
// miss that, and the table is the function's value on these constants.
#define BY_TABLE(function)                                                     \
    __m512i x = (__m512i)a, y = (__m512i)b, z = (__m512i)c;                    \
    {                                                                          \
        constexpr int a = 0xF0, b = 0xCC, c = 0xAA;                            \
        return (Bits)_mm512_ternarylogic_epi64(x, y, z, (function) & 0xFF);    \
    }
DEFINE_LOGIC(BY_TABLE)
INLINE Words widen(const uint8_t* at) {
    return (Words)_mm512_cvtepu8_epi32(_mm_loadu_si128((const __m128i*)at));
}
INLINE Words widen(const uint16_t* at) {
    return (Words)_mm512_cvtepu16_epi32(_mm256_loadu_si256((const __m256i*)at));
}
using avx2::nibbles_apart;
constexpr char NAME[] = "avx512";
#include "kernel_table.h"
}  // namespace avx512
END_TARGET
#endif

// The kernels that this processor can run, from the narrowest; null past the last.
inline const Kernels* supported_kernels(int index) {
#ifdef __x86_64__
    if (index == 1 && __builtin_cpu_supports("avx2")) return &avx2::KERNELS;
    if (index == 2 && __builtin_cpu_supports("avx512f")) return &avx512::KERNELS;
#endif
    return index == 0 ? &portable::KERNELS : nullptr;
}
