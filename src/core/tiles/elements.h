/* One draw for each element of arrays of parameters and bounds. */
#pragma once

#include "tiles/recent.h"

/* The rejection of a tiling that serves one draw: a further split costs about as much as two
 * candidates. */
#define TT_COARSE_REJECTION 0.9

typedef struct {
    tt_parameterization parameterization;
    size_t count;
    const double *alpha, *beta, *loc, *scale, *low, *high;
    /* Unless NULL, intervals that all elements share, and cut to their own low and high. */
    const double *bounds;
    size_t intervals;
    tt_recent recent; /* zero at first; tt_recent_free it at the end */
} tt_elements;

/* The index of the first element that cannot be drawn from, or count. */
size_t tt_elements_check(const tt_elements *elements);

/* One draw for each element, once all have passed the check. The words that an element takes depend
 * on no other. */
tt_status tt_elements_fill(tt_elements *elements, tt_words *words, double *out);
