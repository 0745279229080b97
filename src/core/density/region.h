/* A law conditioned on a union of intervals. */
#ifndef TT_DENSITY_REGION_H
#define TT_DENSITY_REGION_H

#include "density/mass.h"

typedef struct {
    double low, high;        /* within the support */
    tt_cut left, right;      /* at the bounds as given */
    tt_amount before, after; /* the region's mass in the intervals to either side */
} tt_interval;

typedef struct {
    tt_measure measure;
    tt_amount mass;
    double log_mass; /* under the law itself, without the lift */
    size_t count;
    tt_interval *intervals;
} tt_region;

/* What the distribution functions are computed from. */
typedef enum {
    TT_LOG_DENSITY, /* as if every x were in the region */
    TT_LOG_ODDS,    /* log(cdf / sf) */
} tt_quantity;

/* bounds holds count pairs: in order, apart, and each meeting the support. The law must outlive
 * the region. A region that failed needs no tt_region_free. */
tt_status tt_region_init(tt_region *region, const tt_law *law, const double *bounds, size_t count);
void tt_region_free(tt_region *region);

/* The last interval that starts at or before x, or else the first. */
size_t tt_region_find(const tt_region *region, double x);

/* The quantity at x + dx, by quadrature. For the odds, that lies in the given interval. */
double tt_region_evaluate(const tt_region *region, tt_quantity quantity, size_t interval, double x,
                          double dx);

/* The log odds in the gap before an interval; `count` stands for beyond the last. */
double tt_region_odds_before(const tt_region *region, size_t interval);

#endif
