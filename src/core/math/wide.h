/* Integers modulo 2^128. */
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t high, low;
} tt_u128;

/* x y + z, which cannot overflow. */
static inline tt_u128 tt_wide_product(uint64_t x, uint64_t y, uint64_t z) {
#ifdef __SIZEOF_INT128__
    __extension__ unsigned __int128 sum = (unsigned __int128)x * y + z;
    return (tt_u128){(uint64_t)(sum >> 64), (uint64_t)sum};
#else
    const uint64_t half = 0xffffffff;
    uint64_t first = (x & half) * (y & half) + (z & half);
    uint64_t second = (x >> 32) * (y & half) + (z >> 32) + (first >> 32);
    uint64_t third = (x & half) * (y >> 32) + (second & half);
    return (tt_u128){(x >> 32) * (y >> 32) + (second >> 32) + (third >> 32), x * y + z};
#endif
}

/* x y + z */
static inline tt_u128 tt_multiply_add(tt_u128 x, tt_u128 y, tt_u128 z) {
    tt_u128 sum = tt_wide_product(x.low, y.low, z.low);
    sum.high += x.high * y.low + (x.low * y.high + z.high);
    return sum;
}
