/* A law conditioned on a union of intervals. */
#pragma once

#include "density/mass.h"

typedef struct {
    double low, high;        /* within the support */
    tt_values left, right;   /* at the bounds as given */
    tt_amount before, after; /* the region's mass in the intervals to either side */
    double odds;             /* the log odds at the left end */
} tt_interval;

typedef struct {
    tt_measure measure;
    tt_amount mass;
    double log_mass; /* log of the region's probability under the whole law, without the gain */
    size_t count;
    tt_interval *intervals;
} tt_truncated;

/* What the distribution functions are computed from. */
typedef enum {
    TT_LOG_DENSITY, /* as if every x were in the region */
    TT_LOG_ODDS,    /* log(cdf / sf) */
} tt_quantity;

/* bounds holds count pairs: in order, apart, and each meeting the support. The law must outlive
 * the region. A region that failed needs no tt_truncated_free. */
tt_status tt_truncated_init(tt_truncated *truncated, const tt_law *law, const double *bounds,
                            size_t count, tt_poll poll);
void tt_truncated_free(tt_truncated *truncated);

/* The measure for a region. It has a gain if the whole region lies deep in light tails. */
tt_measure tt_measure_for(const tt_law *law, const double *bounds, size_t count);

/* The last interval that starts at or before x, or else the first. */
TT_LANE size_t tt_truncated_find(const tt_truncated *truncated, double x) {
    size_t first = 0;
    for (size_t n = truncated->count; n > 1; n -= n / 2)
        first += truncated->intervals[first + n / 2].low <= x ? n / 2 : 0;
    return first;
}

/* The quantity at x + dx, by quadrature. For the odds, x + dx must lie in the given interval. */
double tt_truncated_evaluate(const tt_truncated *truncated, tt_quantity quantity, size_t interval,
                             double x, double dx);

/* log(d f(anchor + direction d)): the probability per unit of log d. The ray stays in the region,
 * and does not cross z = 0. */
double tt_log_density_on_ray(const tt_truncated *truncated, tt_dd anchor, double direction,
                             double log_d);

/* The log odds in the gap before an interval. The index truncated->count stands for beyond the
 * last. */
TT_LANE double tt_truncated_odds_before(const tt_truncated *truncated, size_t interval) {
    return interval < truncated->count ? truncated->intervals[interval].odds : TT_INF;
}
