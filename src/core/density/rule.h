/* Trapezoid rules in t = log r, which all the isolines of a branch share.
 *
 * As log w = level(t) + shift(x), the costly part is computed once at each node. The nodes are the
 * multiples of a step, and are made a batch at a time, as they are asked for. Each batch
 * depends on the branch alone, so no value depends on earlier calls.
 *
 * On a light branch, everything is in terms of u = w - floor, which is a multiple of exp(shift)
 * too. Elsewhere u = w. */
#pragma once

#include "density/quadrature.h"
#include "tables/nodes.h"

enum {
    TT_REACH = 64, /* `level` is tabled at the whole t from -TT_REACH to below TT_REACH */
    TT_STEPS = 6,  /* the sizes of step, each twice the one before */
};

/* The least slope that a step is chosen for. Even a level that hardly rises goes as r^2 beside a
 * light end, or a nearly light one. */
#define TT_LEAST_SLOPE 2
/* Beyond this slope, the rounding of log u would show, and W is the better variable. */
#define TT_MOST_SLOPE 96

/* TT_NODES nodes, with u on an isoline that crosses 1 near them, so that little is rounded. */
typedef struct {
    tt_nodes nodes;
    tt_point isoline;
    double first_r;
    double fall;    /* u on `isoline` over u on the previous batch's; NaN until it is needed */
    bool is_summed; /* whether the moments include all the earlier batches */
} tt_batch;

/* The nodes of one step. */
typedef struct {
    double step, ratio[TT_NODES]; /* r at a batch's nodes, over its first */
    int half_count;
    tt_batch *batches[]; /* from -half_count on; NULL until made */
} tt_grid;

typedef struct {
    tt_point origin; /* the isoline that shifts are measured from, in the law's bulk */
    double log_floor, series[TT_EXCESS_TERMS]; /* the origin's tt_floor, if the branch is light */
    double steepest;                           /* the slope in t that the least step serves */
    double level[2 * TT_REACH];                /* the origin's log u, at each whole t */
    bool has_ends;                             /* if false, only the middle of `level` is known */
    tt_grid *grids[TT_STEPS];
} tt_branch_rule;

/* A rule starts as all zeros but for `law`, and serves one thread at a time. */
typedef struct {
    const tt_law *law;
    tt_branch_rule *branches[2];
    size_t bytes;
    bool failed; /* memory ran out */
} tt_rule;

/* Leaves the rule as it started, and fit for further use. */
void tt_rule_free(tt_rule *rule);

/* shift(q) - shift(p), for points of the same shape under any loc and scale. */
double tt_shift_from(const tt_point *p, const tt_point *q);

/* A branch's rule. This and the next two functions make what is missing, and give NULL without
 * memory. */
tt_branch_rule *tt_rule_on(tt_rule *rule, const tt_branch *branch);
/* The grid of the widest step that serves the slope, which is at most b->steepest. */
tt_grid *tt_grid_for(tt_rule *rule, tt_branch_rule *b, double slope);
/* The batch that starts at t = index TT_NODES step, or NULL if that is far beyond the reach. */
tt_batch *tt_batch_at(tt_rule *rule, const tt_branch_rule *b, tt_grid *grid, int index);

/* Add the earlier batches to the moments of batch `index`. Returns whether they could all be
 * made. */
bool tt_sum_batch(tt_rule *rule, const tt_branch_rule *b, tt_grid *grid, int index);

static inline double tt_fall(const tt_batch *previous, tt_batch *batch) {
    if (isnan(batch->fall))
        batch->fall = tt_exp(tt_shift_from(&previous->isoline, &batch->isoline));
    return batch->fall;
}

/* About the t at which `level` passes a value, or NaN if that is beyond the reach. */
double tt_crossing_of(tt_branch_rule *b, double level);

/* About the slope of `level`, at a t that tt_crossing_of gave. */
double tt_slope_at(const tt_branch_rule *b, double t);

/* tt_integrate to the same accuracy, many times faster once the nodes are there. An isoline that
 * the rule cannot serve goes to tt_integrate. */
tt_integrals tt_integrate_by_rule(tt_rule *rule, const tt_point *p, double shift, double delta);
