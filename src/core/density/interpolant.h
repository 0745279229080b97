/* A region's log density or log odds as piecewise polynomials, made where they are asked for.
 *
 * The line is cut into segments, each measured from an anchor at which the quantity may be
 * singular: a bound, or the law's bulk. In the logarithm of the distance d from its anchor, a
 * segment is smooth. A value depends on d alone, never on which others were asked for before. */
#pragma once

#include "density/truncated.h"
#include "math/polynomial.h"

typedef struct tt_root tt_root;
typedef struct tt_cell tt_cell;

typedef struct {
    double start;                    /* the lowest x */
    double anchor, direction, reach; /* x = anchor + direction d, for d in [0, reach] */
    /* Cells are laid in the logarithm of a place, offset + stretch (x - anchor), which runs up to
     * `end`. From a singular anchor, the place is d itself. */
    double offset, stretch, end;
    double odds; /* the log odds at the start, or NaN until they are needed */
    size_t interval;
    tt_root **roots; /* one for each span of octaves, or NULL */
} tt_segment;

typedef struct {
    const tt_truncated *truncated;
    tt_quantity quantity;
    enum {
        TT_DIRECT,  /* every value is integrated */
        TT_GROWING, /* a missing cell is made, if there is memory */
        TT_FROZEN,  /* the cells are only read, and a value without one is integrated */
    } mode;
    bool failed; /* memory ran out */
    size_t count, cell_count, cell_capacity, bytes;
    tt_segment *segments;
    tt_cell *cells;
} tt_interpolant;

/* The number of intervals that have segments of their own. The density is smooth across the gaps,
 * so for the density the hull of many intervals counts as one. */
size_t tt_interpolant_intervals(const tt_truncated *truncated, tt_quantity quantity);

/* A new interpolant's mode is TT_DIRECT. */
tt_status tt_interpolant_init(tt_interpolant *interpolant, const tt_truncated *truncated,
                              tt_quantity quantity);
void tt_interpolant_free(tt_interpolant *interpolant);

/* The quantity at the distance d from a segment's anchor. */
double tt_interpolant_in_segment(tt_interpolant *interpolant, tt_segment *segment, double d);
/* tt_interpolant_in_segment at TT_TERMS distances at once. The mode must not be TT_DIRECT. */
void tt_interpolant_along(tt_interpolant *interpolant, tt_segment *segment,
                          const double d[TT_TERMS], double y[TT_TERMS]);

/* The quantity at a finite x of the region. */
double tt_interpolant_at(tt_interpolant *interpolant, double x);

/* The quantity at up to TT_BLOCK points, which may be anywhere or NaN, as far as cells are ready
 * for them. Lists the indices of the other points in `missed`, and returns their number. y holds a
 * block. */
size_t tt_interpolant_block(const tt_interpolant *interpolant, size_t n, const double *x, double *y,
                            size_t *missed);
