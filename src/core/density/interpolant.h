/* A region's log density or log odds as piecewise polynomials, made where they are asked for.
 *
 * The line is cut into segments, each measured from an anchor at which the quantity may be
 * singular: a bound, or the law's bulk. In the logarithm of the distance d from its anchor, a
 * segment is smooth. A value depends on d alone, never on which others were asked for before. */
#ifndef TT_DENSITY_INTERPOLANT_H
#define TT_DENSITY_INTERPOLANT_H

#include "density/truncated.h"

typedef struct tt_root tt_root;
typedef struct tt_cell tt_cell;

typedef struct {
    double start;                    /* the lowest x */
    double anchor, direction, reach; /* x = anchor + direction d, for d in [0, reach] */
    size_t interval;
    tt_root **roots; /* one for each span of octaves, or NULL */
} tt_segment;

typedef struct {
    const tt_truncated *truncated;
    tt_quantity quantity;
    bool growing; /* whether to interpolate a missing cell; otherwise, or without memory, use
                     quadrature */
    bool failed;  /* memory ran out */
    size_t count, cell_count, cell_capacity;
    tt_segment *segments;
    tt_cell *cells;
} tt_interpolant;

/* The interpolant grows if it is to serve enough points to pay for that. */
tt_status tt_interpolant_init(tt_interpolant *interpolant, const tt_truncated *truncated,
                              tt_quantity quantity, size_t points);
void tt_interpolant_free(tt_interpolant *interpolant);

double tt_interpolant_in_segment(tt_interpolant *interpolant, tt_segment *segment, double d);

/* At a finite x of the region. An interpolant that is not growing is only read. */
double tt_interpolant_at(tt_interpolant *interpolant, double x);

/* The same for up to TT_BLOCK values, of which a NaN is passed on. */
void tt_interpolant_block(tt_interpolant *interpolant, size_t n, const double *x, double *y);

#endif
