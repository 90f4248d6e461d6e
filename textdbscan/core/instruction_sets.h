// The kernels are written once, on a vector type, and compiled here for each instruction set.
#pragma once
#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "kernels.h"

#define INLINE static inline __attribute__((always_inline))
#define DEFINE_KERNELS(name)                                                       \
    static const Kernels KERNELS = {#name,       gram_rows,  spread,        first_pass, \
                                    second_pass, third_pass, edit_distances};
#define PLAINLY(function) return function;
#define DEFINE_LOGIC(AS)                                                              \
    INLINE Bits odd(Bits a, Bits b, Bits c) { AS(a ^ b ^ c) }                         \
    INLINE Bits majority(Bits a, Bits b, Bits c) { AS((a & b) | ((a ^ b) & c)) }      \
    INLINE Bits any_of(Bits a, Bits b, Bits c) { AS(a | b | c) }                      \
    INLINE Bits or_neither(Bits a, Bits b, Bits c) { AS(a | ~(b | c)) }
#define PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define BEGIN_TARGET(set) \
    PRAGMA(clang attribute push(__attribute__((target(set))), apply_to = function))
#define END_TARGET PRAGMA(clang attribute pop)
#else
#define BEGIN_TARGET(set) PRAGMA(GCC push_options) PRAGMA(GCC target(set))
#define END_TARGET PRAGMA(GCC pop_options)
#endif

namespace portable {
typedef uint64_t Bits __attribute__((vector_size(16), may_alias));
typedef uint32_t Words __attribute__((vector_size(16)));
INLINE bool all(Bits x) { return !~(x[0] & x[1]); }
DEFINE_LOGIC(PLAINLY)
INLINE Words widen(const uint8_t* at) { return Words{at[0], at[1], at[2], at[3]}; }
INLINE Words widen(const uint16_t* at) { return Words{at[0], at[1], at[2], at[3]}; }
#include "filter/passes.h"
#include "filter/band.h"
#include "myers.h"
DEFINE_KERNELS(portable)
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
DEFINE_LOGIC(PLAINLY)
INLINE Words widen(const uint8_t* at) { return (Words)_mm256_cvtepu8_epi32(_mm_loadu_si64(at)); }
INLINE Words widen(const uint16_t* at) {
    return (Words)_mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i*)at));
}
#include "filter/passes.h"
#include "filter/band.h"
#include "myers.h"
DEFINE_KERNELS(avx2)
}  // namespace avx2
END_TARGET

BEGIN_TARGET("avx512f")
namespace avx512 {
typedef uint64_t Bits __attribute__((vector_size(64), may_alias));
typedef uint32_t Words __attribute__((vector_size(64)));
INLINE bool all(Bits x) { return !_mm512_cmpneq_epi64_mask((__m512i)x, _mm512_set1_epi64(-1)); }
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
#include "filter/passes.h"
#include "filter/band.h"
#include "myers.h"
DEFINE_KERNELS(avx512)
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
