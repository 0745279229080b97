/* Draws from a tailtiles.Sampler in C. There is nothing to link.
 *
 *     const tailtiles_sampler_t *sampler = PyCapsule_GetPointer(capsule, TAILTILES_CAPSULE_NAME);
 *     if (!sampler || sampler->version != TAILTILES_SAMPLER_VERSION) ...
 *     double x = sampler->draw(sampler->state, bitgen);
 *
 * The struct lasts as long as the capsule, or the Sampler that it came from. The functions need no
 * GIL and cannot fail, and threads may share them. The caller holds the bit generator's lock.
 * `draw` gives the pinned bits in the default rounding mode, and `fill` in any. */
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
} tailtiles_sampler_t;

#endif
