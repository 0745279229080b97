/* A staircase: one table for a law's shape, which serves any loc, scale and bounds.
 *
 * tables/steps.h describes the steps. An element takes one of three routes, which depends on it
 * alone. A wide interval takes a candidate that is uniform in the area under the envelope between
 * its bounds. A thin one, whose area would cancel, takes one that is uniform in its own units. Any
 * other goes to the tiles. A rejected element takes further words before the next one starts. */
#pragma once

#include "staircase/approximation.h"
#include "tiles/elements.h"

/* Areas and tops are multiplied by this, so that they stay normal numbers far into a light tail. */
#define TT_AREA_UNIT 0x1p400

typedef struct {
    tt_steps steps;
    size_t count;       /* the length of steps.rows */
    size_t guide_count; /* the length of steps.guide */
    bool is_empty;      /* every element goes to the tiles */
    tt_law law;         /* at loc 0 and scale 1 */
    tt_law standard;    /* the same shape, with the steps' origin at 0 */
    tt_approximation approximations[2];
    tt_amount inner_remainders[2];
} tt_staircase;

/* The staircase must not be moved. A staircase that failed needs no tt_staircase_free. */
tt_status tt_staircase_init(tt_staircase *staircase, tt_parameterization parameterization,
                            double alpha, double beta);
void tt_staircase_free(tt_staircase *staircase);

/* The frame of the law with this loc and scale, which are in range. */
tt_frame tt_frame_of(const tt_staircase *staircase, double loc, double scale);

/* One element, on its way to a draw. */
typedef struct {
    enum { TT_WIDE, TT_THIN, TT_TILED } route;
    tt_frame frame;
    tt_bounds bounds;
    tt_extent extent;
    /* For a thin interval: a height above the density, and a share of that height which is under
     * the density. */
    double top, squeeze;
} tt_plan;

/* Whether an interval that is not wide is thin. If so, sets the plan's top and squeeze. */
bool tt_find_thin(const tt_steps *steps, tt_plan *plan);

/* The plan for an element with low < high. Bounds that miss the support come out as TT_TILED. */
tt_plan tt_plan_for(const tt_staircase *staircase, tt_frame frame, double low, double high);

TT_LANE double tt_thin_draw(tt_bounds b, uint64_t word) {
    return tt_min(b.low + tt_uniform(word) * (b.high - b.low), b.high);
}

TT_LANE bool tt_is_under_thin_squeeze(const tt_plan *plan, uint64_t word) {
    return (double)(word % TT_HEIGHTS + 1) <= plan->squeeze * TT_HEIGHTS;
}

/* The draw of a wide or a thin element, which takes no word that it does not need. */
tt_status tt_draw_by_plan(const tt_staircase *staircase, const tt_plan *plan, tt_words *words,
                          double *out);

/* Values for all the elements of a call: one for each, or one for all. */
typedef struct {
    const double *values;
    bool varies;
} tt_argument;

typedef struct {
    const tt_staircase *staircase;
    size_t count;
    tt_argument loc, scale, low, high;
    double least, most;    /* every element's bounds are cut to this range */
    tt_elements unstepped; /* zero at first; tt_recent_free its `recent` at the end */
} tt_step_elements;

/* The index of the first element that cannot be drawn from, or count. */
size_t tt_step_elements_check(tt_step_elements *elements);

/* One draw for each element, once all have passed the check. */
tt_status tt_step_elements_fill(tt_step_elements *elements, tt_words *words, double *out);

/* A law on an interval. If the steps do not serve the interval, the law keeps a tiling of it. */
typedef struct {
    const tt_staircase *staircase;
    double loc, scale, low, high;
    tt_frame frame;
    tt_step_constants constants;
    tt_law law;
    tt_tiling tiling;
} tt_stepped_law;

/* Make `stepped` the whole law at this loc and scale. The staircase must outlive `stepped`, which
 * must not be moved. */
tt_status tt_stepped_law_place(tt_stepped_law *stepped, const tt_staircase *staircase, double loc,
                               double scale);

/* Truncate a whole law, once, to bounds that have probability. The caller must then free its
 * tiling. */
tt_status tt_stepped_law_truncate(tt_stepped_law *stepped, double low, double high);

/* n draws within both these bounds and the law's own. If that leaves no probability, returns
 * TT_EMPTY and draws nothing. */
tt_status tt_stepped_law_fill(const tt_stepped_law *stepped, double low, double high,
                              tt_words *words, size_t n, double *out);
