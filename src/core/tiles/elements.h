/* One draw for each element of arrays of parameters and bounds. */
#ifndef TT_TILES_ELEMENTS_H
#define TT_TILES_ELEMENTS_H

#include "laws/law.h"
#include "numpy/random/bitgen.h"

typedef struct {
    tt_family family;
    size_t count;
    const double *alpha, *beta, *loc, *scale, *low, *high;
    /* Unless NULL, intervals that all elements share instead of low and high. */
    const double *bounds;
    size_t intervals;
} tt_elements;

/* The index of the first element that cannot be drawn from, or count. */
size_t tt_elements_check(const tt_elements *elements);

/* For elements that passed the check. The words that one takes depend on no other; their number is
 * added to *words. */
tt_status tt_elements_fill(const tt_elements *elements, bitgen_t *rng, double *out,
                           uint64_t *words);

#endif
