/* Integrals along one isoline w(v) of a branch. */
#ifndef TT_DENSITY_QUADRATURE_H
#define TT_DENSITY_QUADRATURE_H

#include "laws/law.h"

/* From this w up, an isoline's lowest value is factored out of its integrals. */
#define TT_DEEP_LOG_FLOOR 1
#define TT_HIGHEST_FLOOR 1e307 /* beyond it, a probability's logarithm overflows */

typedef struct {
    double above;     /* of exp(-w) */
    double below;     /* of 1 - exp(-w) */
    double band;      /* of (exp(-w) - exp(-w (1 + delta))) / delta; w exp(-w) at delta = 0 */
    double log_floor; /* if deep, above is times exp(floor), and band times exp(floor) / floor */
    bool deep;
    /* If the isoline is nearly vertical, its slope, and otherwise 0. band is then that of
     * delta = 0, and is times this, as it could underflow. */
    double steep;
} tt_integrals;

/* The lowest log w on the isoline: -inf unless the branch is light. */
double tt_log_floor(const tt_point *p);

/* For the isoline of p, moved up by `shift` in log w. Relative errors are about 1e-15. */
tt_integrals tt_integrate(const tt_point *p, double shift, double delta);

/* The same where it is nearly vertical, given about the r at which w crosses 1. */
tt_integrals tt_integrate_steep(const tt_point *p, double shift, double crossing);

#endif
