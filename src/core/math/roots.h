/* Where monotone functions pass their targets, for a caller who evaluates many of them at once.
 *
 * Each root keeps a bracket, by Chandrupatla's method: inverse quadratic interpolation where the
 * last three points allow it, and bisection elsewhere. A wide bracket is measured in the logit of
 * the position, and values of one sign in their logarithm, so that a power law is a straight line.
 */
#pragma once

#include "math/elementary.h"

typedef struct {
    double position, value;
    /* The logit of the position in its range, and log(value / target). */
    double logit, log_ratio;
} tt_trial;

typedef struct {
    double start, stop, target; /* positions lie strictly between start and stop */
    /* The root lies between `latest` and `opposite`. `previous` is the trial that last left the
     * bracket, and `reference` the one from which the slope is taken. */
    tt_trial latest, opposite, previous, reference;
    double run; /* position over value near the root, as the reference shows it */
    double next;
    int steps;
    bool has_slope;
    /* While is_checking, the next value serves only to tell whether the function jumps or is
     * steep. */
    bool is_checking, jumps;
} tt_root_search;

/* The function passes from <= target to > target, or back, at low + offset. */
typedef struct {
    double low, high, offset;
    double error; /* how far the rounding of the function's values may move the crossing */
    /* The function's least value above the target: the target itself, unless there is a jump. */
    double above;
} tt_crossing;

/* Both return whether the function's value is wanted at search->next, for a further step. If the
 * first two values lie on one side of the target, the crossing is put at the one that is nearer to
 * it. */
bool tt_search_begin(tt_root_search *search, double start, double stop, double target,
                     const double position[2], const double value[2]);
bool tt_search_step(tt_root_search *search, double value);

tt_crossing tt_search_result(const tt_root_search *search);
