#include "shr3/shr3.h"

#include <string.h>

static inline uint32_t next_uint32(void *state) {
    uint32_t *jsr = state, old = *jsr;
    *jsr = tt_shr3_step(old);
    return old + *jsr;
}

static uint64_t next_raw(void *state) { return next_uint32(state); }

/* Wider outputs are put together as NumPy's MT19937 does: the high bits first. */
static uint64_t next_uint64(void *state) {
    uint64_t high = next_uint32(state);
    return high << 32 | next_uint32(state);
}

static double next_double(void *state) {
    int64_t high = next_uint32(state) >> 5;
    return (double)(high << 26 | next_uint32(state) >> 6) * 0x1p-53;
}

void tt_shr3_attach(bitgen_t *bitgen, uint32_t *jsr) {
    *bitgen = (bitgen_t){jsr, next_uint64, next_uint32, next_double, next_raw};
}

/* A step is linear over GF(2). A matrix is held as the images of the 32 unit vectors. */
static uint32_t apply(const uint32_t *matrix, uint32_t vector) {
    uint32_t image = 0;
    for (int i = 0; i < 32; i++) image ^= vector >> i & 1 ? matrix[i] : 0;
    return image;
}

uint32_t tt_shr3_advance(uint32_t jsr, uint32_t steps) {
    uint32_t power[32], square[32];
    for (int i = 0; i < 32; i++) power[i] = tt_shr3_step(UINT32_C(1) << i);
    for (; steps; steps >>= 1) {
        if (steps & 1) jsr = apply(power, jsr);
        for (int i = 0; i < 32; i++) square[i] = apply(power, power[i]);
        memcpy(power, square, sizeof power);
    }
    return jsr;
}
