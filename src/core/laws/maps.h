/* The maps X = F(v, W) and their isolines log w(v), in the symbols of docs/method.md.
 *
 * A position on a branch is one signed double, v: +a in the half next to a = 0, and -b in the other.
 * Both ends are then resolved to full relative precision. */
#ifndef TT_LAWS_MAPS_H
#define TT_LAWS_MAPS_H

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

/* The one branch of alpha = 1. At beta = 0 the isolines are vertical and kappa is infinite; the
 * floor keeps it finite, and moves no probability by more than 1e-57 of itself. */
TT_LANE tt_shape tt_unit_shape(double beta) {
    double tau = tt_max(fabs(beta), 0x1p-200);
    return (tt_shape){
        .alpha = 1, .length = TT_PI, .tau = tau, .kappa = -TT_PI / 2 / tau, .power = -2 / TT_PI * tau};
}

TT_LANE tt_shape tt_mittag_shape(double alpha) {
    return (tt_shape){
        .alpha = alpha, .length = TT_PI, .pi_less_al = TT_PI * (1 - alpha), .kappa = 1, .power = 1};
}

TT_LANE double tt_a(tt_shape s, double v) { return v + (v > 0 ? 0 : s.length); }
TT_LANE double tt_b(tt_shape s, double v) { return (v > 0 ? s.length : 0) - v; }

/* Each sine is taken of the smaller of its angle and the supplement. */
TT_LANE double tt_s1(tt_shape s, double a, double b) {
    return tt_sin(tt_min(s.alpha * a, s.pi_less_al + s.alpha * b));
}

TT_LANE double tt_s2(tt_shape s, double a, double b) { return tt_sin(tt_min(b, s.pi_less_l + a)); }

/* pi - (b + alpha a) */
TT_LANE double tt_sigma(tt_shape s, double a, double b) {
    return (s.alpha < 1 ? s.pi_less_l : s.pi_less_al) + fabs(1 - s.alpha) * (s.alpha < 1 ? a : b);
}

TT_LANE double tt_s3(tt_shape s, double a, double b) {
    return tt_sin(tt_min(b + s.alpha * a, tt_sigma(s, a, b)));
}

/* g = G - tau = H (s1 - s2) / s2 + (H - tau), with the difference of sines as a product. */
TT_LANE double tt_centred_g(tt_shape s, double a, double b, double over_s2) {
    double sines = tt_sin(0.5 * tt_sigma(s, a, b)) * tt_sin(0.5 * (s.alpha * a - b));
    return 2 * s.height * sines * over_s2 + 1 / (s.height + s.tau);
}

/* R at alpha = 1, where g = R sin(Phi). */
TT_LANE double tt_unit_r(tt_shape s, double a, double b) {
    return ((1 - s.tau) + 2 / TT_PI * s.tau * a) / tt_s2(s, a, b);
}

/* level(v) of the Mittag-Leffler law. */
TT_LANE double tt_mittag_level(tt_shape s, double a, double b) {
    return tt_log_normal(tt_s1(s, a, b) / tt_s1(s, b, a)) * (1 / s.alpha);
}

/* The draw at (v, w) times scale, measured from z = 0 or from x0 = 0 as the form says. */
TT_LANE double tt_map(tt_form form, tt_shape s, double v, double w, tt_scaled scale) {
    double a = tt_a(s, v), b = tt_b(s, v);
    if (form == TT_MITTAG)
        return tt_exp_times(-tt_mittag_level(s, a, b), (tt_scaled){w * scale.mantissa, scale.exponent});
    if (form == TT_UNIT) {
        double r = tt_unit_r(s, a, b);
        double x0 = r * tt_sin(0.5 * (a - b)) + s.power * tt_log_normal(w / r);
        return tt_times_pow2(x0 * scale.mantissa, scale.exponent);
    }
    double s2 = tt_s2(s, a, b);
    double exponent = s.power * tt_log_normal(w * s2 / (s.height * tt_s3(s, a, b)));
    if (form == TT_POWER) {
        double factor = s.height * scale.mantissa * tt_s1(s, a, b) / s2;
        return tt_exp_times(exponent, (tt_scaled){factor, scale.exponent});
    }
    tt_exp_parts e = tt_exp_split(exponent); /* |power| < 0.09 in this form */
    double two_k = tt_pow2(e.k), part = two_k * e.p;
    double x0 = tt_centred_g(s, a, b, 1 / s2) * (part + two_k) + s.tau * (part + (two_k - 1));
    return tt_times_pow2(x0 * scale.mantissa, scale.exponent);
}

/* log w on the isoline of the point z = tau + x0: level(v) + shift(x), arranged as
 * log R + kappa log(z / G) so that the two never cancel. */
TT_LANE double tt_isoline(tt_form form, tt_shape s, double v, tt_scaled z, double x0) {
    double a = tt_a(s, v), b = tt_b(s, v);
    if (form == TT_MITTAG) return tt_mittag_level(s, a, b) + tt_log_scaled(z);
    if (form == TT_UNIT) {
        double r = tt_unit_r(s, a, b);
        return tt_log_normal(r) + s.kappa * (x0 - r * tt_sin(0.5 * (a - b)));
    }
    double s2 = tt_s2(s, a, b), over_s2 = 1 / s2, over_g = s2 / (s.height * tt_s1(s, a, b));
    tt_log_parts ratio = tt_log_split(z.mantissa * over_g);
    ratio.k += z.exponent;
    if (form == TT_CENTRED) {
        double f = (x0 - tt_centred_g(s, a, b, over_s2)) * over_g;
        ratio.f = ratio.k == 0 ? f : ratio.f;
    }
    return tt_log_normal(s.height * tt_s3(s, a, b) * over_s2) + s.kappa * tt_log_join(ratio);
}

/* |d level / dt|, where t = log(a / b). It cancels near a light end, and nowhere that is steep. */
TT_LANE double tt_slope(tt_form form, tt_shape s, double v) {
    double a = tt_a(s, v), b = tt_b(s, v), jacobian = a * b / s.length;
    if (form == TT_MITTAG)
        return jacobian / tt_s1(s, b, a) * tt_s1(s, s.length, 0) / tt_s1(s, a, b);
    double s2 = tt_s2(s, a, b), c2 = tt_sin(TT_PI / 2 - b);
    if (form == TT_UNIT) {
        double r = tt_unit_r(s, a, b);
        return jacobian / s2 * (2 * c2 - s.power / r - s.kappa * r);
    }
    double s1 = tt_s1(s, a, b), c1 = tt_sin(TT_PI / 2 - s.alpha * a);
    double s3 = tt_s3(s, a, b), c3 = tt_sin(TT_PI / 2 - (b + s.alpha * a));
    return fabs(jacobian / s2 * (c2 - s.kappa * s3 / s1) + jacobian / s3 * (s.alpha - 1) * c3 -
                jacobian / s1 * s.alpha * c1);
}

#endif
