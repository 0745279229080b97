/* The generators that can be stepped in bulk. Each state holds what NumPy's `state` dict does, and
 * each step gives the words, and leaves the state, that NumPy's next_uint64 would. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "math/wide.h"

#define TT_MOST_WORDS 1024 /* made at one step: so many stay in the L1 cache */
#define TT_MT_LENGTH 624   /* the 32-bit words of a Mersenne Twister's key */
#define TT_SHR3_AHEAD 256  /* the longest lag of the recurrence in words/bulk/shr3.c */

typedef struct {
    tt_u128 state, increment;
} tt_pcg;

typedef struct {
    uint64_t counter[4], key[2], buffer[4];
    unsigned position; /* in the buffer, which is used up at 4 */
} tt_philox;

typedef struct {
    uint32_t key[TT_MT_LENGTH];
    unsigned position; /* in the key, which is used up at TT_MT_LENGTH */
} tt_mt19937;

typedef struct {
    uint32_t jsr[TT_SHR3_AHEAD]; /* the current state, and the states that follow it */
    bool ahead;                  /* if false, only jsr[0] is set */
} tt_shr3;

typedef union {
    tt_pcg pcg;
    uint64_t sfc64[4];
    tt_philox philox;
    tt_mt19937 mt19937;
    tt_shr3 shr3;
} tt_generator_state;

typedef enum { TT_PCG64, TT_PCG64DXSM, TT_SFC64, TT_PHILOX, TT_MT19937, TT_SHR3 } tt_generator_kind;

typedef struct {
    tt_generator_kind kind;
    tt_generator_state state;
} tt_generator;

/* The next n words, for n from 1 to TT_MOST_WORDS. words/bulk/ is compiled for each SIMD path. */
typedef void tt_step(void *state, size_t n, uint64_t *restrict out);

tt_step tt_pcg64_baseline, tt_pcg64dxsm_baseline, tt_sfc64_baseline, tt_philox_baseline,
    tt_mt19937_baseline, tt_shr3_baseline;
tt_step tt_pcg64_avx2, tt_pcg64dxsm_avx2, tt_sfc64_avx2, tt_philox_avx2, tt_mt19937_avx2,
    tt_shr3_avx2;
tt_step tt_pcg64_avx512, tt_pcg64dxsm_avx512;
