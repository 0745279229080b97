/* A region's log density or log odds as piecewise polynomials, fitted where they are asked for.
 *
 * The line is cut into segments, each measured from an anchor at which the quantity may be
 * singular: a bound, or the law's bulk. In the logarithm of the distance d from its anchor, a
 * segment is smooth. A value depends on d alone, never on which others were asked for before. */
#ifndef TT_DENSITY_FIT_H
#define TT_DENSITY_FIT_H

#include "density/region.h"

typedef struct tt_root tt_root;
typedef struct tt_cell tt_cell;

typedef struct {
    double start;                    /* the lowest x */
    double anchor, direction, reach; /* x = anchor + direction d, for d in [0, reach] */
    size_t interval;
    tt_root **roots; /* one for each span of octaves, or NULL */
} tt_segment;

typedef struct {
    const tt_region *region;
    tt_quantity quantity;
    bool growing; /* whether to fit a missing cell; otherwise, or without memory, use quadrature */
    bool failed;  /* memory ran out */
    size_t count, cell_count, cell_capacity;
    tt_segment *segments;
    tt_cell *cells;
} tt_fit;

/* The fit grows if it is to serve enough points to pay for that. */
tt_status tt_fit_init(tt_fit *fit, const tt_region *region, tt_quantity quantity, size_t points);
void tt_fit_free(tt_fit *fit);

double tt_fit_in_segment(tt_fit *fit, tt_segment *segment, double d);

/* At a finite x of the region. A fit that is not growing is only read. */
double tt_fit_at(tt_fit *fit, double x);

/* The same for up to TT_BLOCK values, of which a NaN is passed on. */
void tt_fit_block(tt_fit *fit, size_t n, const double *x, double *y);

#endif
