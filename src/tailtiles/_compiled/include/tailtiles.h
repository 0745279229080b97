/* Draws from a tailtiles.Sampler in C. There is nothing to link.
 *
 *     const tailtiles_sampler_t *sampler = PyCapsule_GetPointer(capsule, TAILTILES_CAPSULE_NAME);
 *     if (!sampler || sampler->version != TAILTILES_SAMPLER_VERSION) ...
 *     double x = sampler->draw(sampler->state, bitgen);
 *
 * The struct lasts as long as the capsule, or the Sampler that it came from. The functions need no
 * GIL, and threads may share them. The caller holds the bit generator's lock. Single draws give the
 * pinned bits in the default rounding mode, and `fill` in any. Only a staircase can fail: where it
 * needs tiles and memory runs out, it gives NaN. */
#ifndef TAILTILES_H
#define TAILTILES_H

#include <stddef.h>

#include "numpy/random/bitgen.h"

#define TAILTILES_CAPSULE_NAME "tailtiles.Sampler"
/* It changes only with a release that code compiled against this header could not use. */
#define TAILTILES_SAMPLER_VERSION 1

typedef struct {
    int version; /* always first */
    void *state;
    double (*draw)(void *state, bitgen_t *bitgen);
    void (*fill)(void *state, bitgen_t *bitgen, size_t n, double *out);
    /* A draw within both these bounds and the law's own. It is NaN, and takes no word, if they have
     * no probability, or if they are finite and the sampler's method is not the staircase. */
    double (*draw_between)(void *state, bitgen_t *bitgen, double low, double high);
} tailtiles_sampler_t;

/* Whether `draw_between` is there and takes bounds. The struct of tailtiles 0.2 has the same
 * version, and ends before that member. So a staircase's marks itself in one that both have. */
#define TAILTILES_TAKES_BOUNDS(sampler) ((sampler)->state == (const void *)(sampler))

#endif
