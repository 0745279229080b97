/* The constants of a branch, in the symbols of docs/method.md.
 *
 * A position on a branch is one signed double, v: +a in the half next to a = 0, and -b in the
 * other. Both ends are then resolved to full relative precision. */
#pragma once

#include "math/elementary.h"

/* Beyond this tau, z = tau + x0 would lose more than three bits of x0. */
#define TT_CENTRED_TAU 8

typedef enum {
    TT_POWER,   /* stable, alpha != 1, measured from z = 0 */
    TT_CENTRED, /* the same map, measured from z = tau */
    TT_UNIT,    /* stable, alpha = 1 */
    TT_MITTAG,  /* Mittag-Leffler */
} tt_form;

/* The constants of a branch that its formulas read. */
typedef struct {
    double alpha;
    double length;       /* l = a + b; the branch's probability is l / pi */
    double pi_less_l;    /* pi - l */
    double pi_less_al;   /* pi - alpha l */
    double tau;          /* beta tan(pi alpha / 2) as this branch sees it; |beta| at alpha = 1 */
    double height;       /* H = sqrt(1 + tau^2) */
    double kappa, power; /* shift(x) is kappa log z, or kappa x0 at alpha = 1; power = 1 / kappa */
} tt_shape;

/* |tan(pi alpha / 2)|, for alpha != 1. */
TT_LANE double tt_stable_tangent(double alpha) {
    return tt_sin(TT_PI / 2 * tt_min(alpha, 2 - alpha)) / tt_sin(TT_PI / 2 * fabs(1 - alpha));
}

/* The branch z > 0, for alpha != 1 and t = tt_stable_tangent(alpha). No angle is a difference. */
TT_LANE tt_shape tt_power_shape(double alpha, double beta, double t) {
    double below = alpha < 1 ? 1 : -1, skew = beta * t * t;
    double first = tt_atan2((1 + beta) * t, below * (1 - skew));
    double second = tt_atan2((1 - below * beta) * t, 1 + below * skew);
    double wider = TT_PI * fabs(1 - alpha) + second, tau = below * beta * t;
    return (tt_shape){
        .alpha = alpha,
        .length = first / alpha,
        .pi_less_l = (alpha < 1 ? second : wider) / alpha,
        .pi_less_al = alpha < 1 ? wider : second,
        .tau = tau,
        .height = sqrt(1 + tau * tau),
        .kappa = alpha / (alpha - 1),
        .power = (alpha - 1) / alpha,
    };
}

/* The one branch of alpha = 1. At beta = 0 the isolines are vertical and kappa is infinite. A least
 * tau of 2^-200 keeps kappa finite, and moves no probability by more than 1e-57 of itself. */
TT_LANE tt_shape tt_unit_shape(double beta) {
    double tau = tt_max(fabs(beta), 0x1p-200);
    return (tt_shape){.alpha = 1,
                      .length = TT_PI,
                      .tau = tau,
                      .kappa = -TT_PI / 2 / tau,
                      .power = -2 / TT_PI * tau};
}

/* In S1 at alpha = 1, the scale also moves the law: by scale log(scale), times this factor. */
TT_LANE double tt_scale_shift_factor(double beta) { return 2 / TT_PI * beta; }

/* The one branch of the Mittag-Leffler law. */
TT_LANE tt_shape tt_mittag_shape(double alpha) {
    return (tt_shape){
        .alpha = alpha, .length = TT_PI, .pi_less_al = TT_PI * (1 - alpha), .kappa = 1, .power = 1};
}
