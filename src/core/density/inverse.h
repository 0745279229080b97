/* Quantiles as piecewise polynomials of the log odds, made where they are asked for. As with the
 * interpolant that they invert, a value never depends on which others were asked for before. */
#pragma once

#include "density/interpolant.h"

typedef struct tt_inverse_segment tt_inverse_segment;
typedef struct tt_inverse_cell tt_inverse_cell;

/* An inverse starts as all zeros, and serves one growing interpolant of the odds. */
typedef struct {
    tt_inverse_segment *segments;
    tt_inverse_cell *cells;
    size_t cell_count, cell_capacity, bytes;
} tt_inverse;

void tt_inverse_free(tt_inverse *inverse);

/* tt_quantile of up to TT_BLOCK targets. A NaN target gives NaN. */
tt_status tt_inverse_block(tt_inverse *inverse, tt_interpolant *odds, size_t n,
                           const double *target, double *x);
