/* Where monotone functions pass their targets, for a caller who evaluates many of them at once.
 *
 * Each root keeps a bracket, by Chandrupatla's method: inverse quadratic interpolation where the
 * last three points allow it, and bisection elsewhere. A wide bracket is measured in the logit of
 * the position, and values of one sign in their logarithm, so that a power law is a straight line.
 */
#ifndef TT_MATH_ROOTS_H
#define TT_MATH_ROOTS_H

#include "math/elementary.h"

typedef struct {
    double position, value;
    double logit, log_ratio; /* of the position in its range, and of the value over the target */
} tt_trial;

typedef struct {
    double start, stop, target; /* the range that positions lie strictly within */
    tt_trial latest, opposite, previous, reference;
    double run; /* position over value near the root, as the reference shows it */
    double next;
    int steps;
    bool has_slope;
    bool is_checking, jumps; /* the last point only tells a jump from a steep slope */
} tt_root_search;

/* The function passes from <= target to > target, or back, at low + offset. */
typedef struct {
    double low, high, offset;
    double error; /* what rounding the function's values may do to that */
    double above; /* its least value above the target: the target itself, unless it jumps there */
} tt_crossing;

/* Each returns whether the function is wanted at `next`. Equal sides give the end that is nearer.
 */
bool tt_search_begin(tt_root_search *search, double start, double stop, double target,
                     const double position[2], const double value[2]);
bool tt_search_step(tt_root_search *search, double value);

tt_crossing tt_search_result(const tt_root_search *search);

#endif
