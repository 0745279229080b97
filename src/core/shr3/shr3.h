/* SHR3, from Marsaglia and Tsang, "The Ziggurat method for generating random variables" (2000). */
#pragma once

#include "numpy/random/bitgen.h"

static inline uint32_t tt_shr3_step(uint32_t jsr) {
    jsr ^= jsr << 13;
    jsr ^= jsr >> 17;
    return jsr ^ jsr << 5;
}

/* Point a bitgen_t at a state, which must be nonzero and must not move. */
void tt_shr3_attach(bitgen_t *bitgen, uint32_t *jsr);

/* The state after the given number of 32-bit outputs. */
uint32_t tt_shr3_advance(uint32_t jsr, uint32_t steps);
