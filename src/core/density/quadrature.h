/* Integrals along one isoline w(v) of a branch. */
#pragma once

#include "laws/law.h"

/* From this log w up, an isoline's lowest w, its floor, is factored out of its integrals, which
 * could otherwise underflow. */
#define TT_DEEP_LOG_FLOOR 1
#define TT_HIGHEST_FLOOR 1e307 /* beyond this floor, a probability's logarithm overflows */

typedef struct {
    double above; /* the integral of exp(-w) */
    double below; /* the integral of 1 - exp(-w) */
    /* The integral of (exp(-w) - exp(-w (1 + delta))) / delta, or of w exp(-w) at delta = 0. */
    double band;
    /* If deep, `above` has been multiplied by exp(floor), and `band` by exp(floor) / floor. */
    double log_floor;
    bool deep;
    /* The slope of an isoline that is nearly vertical, and otherwise 0. With a slope, `band` is
     * that of delta = 0, and has been multiplied by the slope, as it could underflow. */
    double steep;
} tt_integrals;

/* The lowest log w on the isoline: -inf unless the branch is light. */
double tt_log_floor(const tt_point *p);

/* The integrals along the isoline of p, moved up by `shift` in log w. Relative errors are about
 * 1e-15. */
tt_integrals tt_integrate(const tt_point *p, double shift, double delta);

/* tt_integrate for an isoline that is nearly vertical. `crossing` is about the r at which w crosses
 * 1. */
tt_integrals tt_integrate_steep(const tt_point *p, double shift, double crossing);
