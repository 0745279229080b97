/* Vectors of 64-bit words, in AVX2 or AVX-512. Both multiply 32-bit halves fastest. */
#pragma once

#include <immintrin.h>

#include "math/elementary.h"

#ifdef TT_BUILD_AVX512
typedef __m512i raw;
#define INTRINSIC(name) (vector) _mm512_##name
#else
typedef __m256i raw;
#define INTRINSIC(name) (vector) _mm256_##name
#endif

typedef uint64_t vector __attribute__((vector_size(sizeof(raw))));
enum { WIDTH = sizeof(vector) / sizeof(uint64_t) };

TT_LANE vector each(uint64_t x) { return (vector){0} + x; }

/* The 64-bit products of the words' low halves. */
TT_LANE vector product(vector x, vector y) { return INTRINSIC(mul_epu32)((raw)x, (raw)y); }

/* Each word with its halves exchanged. */
TT_LANE vector swapped(vector x) { return INTRINSIC(shuffle_epi32)((raw)x, 0xb1); }

/* Each instruction set has its own form of these four:
 *
 * - times is x y, and sum_of_products is x y + z w, modulo 2^64.
 * - joined makes each word of the low half of `low`, and above it the low half of `high`.
 * - rotated_right turns each word by its own count of bits. */
#ifdef TT_BUILD_AVX512
TT_LANE vector times(vector x, vector y) { return x * y; }

TT_LANE vector sum_of_products(vector x, vector y, vector z, vector w) { return x * y + z * w; }

TT_LANE vector joined(vector low, vector high) {
    return INTRINSIC(mask_shuffle_epi32)((raw)low, 0xaaaa, (raw)high, 0xb1);
}

TT_LANE vector rotated_right(vector x, vector turn) {
    return INTRINSIC(rorv_epi64)((raw)x, (raw)turn);
}
#else
/* Each half of x times the other half of y, modulo 2^32. */
TT_LANE vector crossed(vector x, vector y) {
    return INTRINSIC(mullo_epi32)((raw)x, (raw)swapped(y));
}

TT_LANE vector add_halves(vector x, vector y) { return INTRINSIC(add_epi32)((raw)x, (raw)y); }

/* 2^32 times the sum of the two halves. */
TT_LANE vector summed_high(vector x) { return add_halves(x, swapped(x)) << 32; }

TT_LANE vector times(vector x, vector y) { return product(x, y) + summed_high(crossed(x, y)); }

TT_LANE vector sum_of_products(vector x, vector y, vector z, vector w) {
    return product(x, y) + (product(z, w) + summed_high(add_halves(crossed(x, y), crossed(z, w))));
}

TT_LANE vector joined(vector low, vector high) {
    return INTRINSIC(blend_epi32)((raw)low, (raw)swapped(high), 0xaa);
}

/* A shift by 64 gives 0. */
TT_LANE vector rotated_right(vector x, vector turn) {
    return INTRINSIC(srlv_epi64)((raw)x, (raw)turn) |
           INTRINSIC(sllv_epi64)((raw)x, (raw)(64 - turn));
}
#endif
