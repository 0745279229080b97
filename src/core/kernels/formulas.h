/* The maps X = F(v, W) and their isolines log w(v), in the symbols of docs/method.md. */
#pragma once

#include "kernels/loops.h"

/* The members of a tt_shape, for each lane or for all. */
typedef struct {
    operand alpha, length, pi_less_l, pi_less_al, tau, height, kappa, power;
} shapes;

TT_LANE shapes same_shape(const tt_shape *s) {
    return (shapes){same(s->alpha), same(s->length), same(s->pi_less_l), same(s->pi_less_al),
                    same(s->tau),   same(s->height), same(s->kappa),     same(s->power)};
}

/* A law's two branches differ in their angles and in the sign of tau. */
TT_LANE shapes either_shape(const tt_shape *s, const tt_shape *t, const double *which) {
    shapes both = same_shape(s);
    both.length = either(s->length, t->length, which);
    both.pi_less_l = either(s->pi_less_l, t->pi_less_l, which);
    both.pi_less_al = either(s->pi_less_al, t->pi_less_al, which);
    return both; /* only the centred form reads tau, and only one branch has that form */
}

/* A whole law's word, as pi times its signed distance from the nearer end of (0, 1). On a law of
 * one branch, that is v. */
TT_LANE double angle_of(uint64_t word) {
    uint64_t distance = word << 1 | 1;
    return tt_from_bits(tt_bits(tt_to_double(distance) * (TT_PI * 0x1p-65)) |
                        (word & UINT64_C(1) << 63));
}

/* The v of a whole law of two branches. Each end of (0, 1) is a branch's end b = 0, and the
 * branches meet at a = 0. `beyond` is how far the angle lies past the branch of its own end. */
TT_LANE double across_two(double angle, double beyond) {
    double a = tt_max(fabs(beyond), 0x1p-64 * fabs(angle)),
           b = beyond < 0 ? fabs(angle) : TT_PI - fabs(angle);
    return b < a ? -b : a;
}

TT_LANE double a_of(shapes s, input v, size_t i) {
    return v[i] + tt_choose(v[i] > 0, 0, at(s.length, i));
}
TT_LANE double b_of(shapes s, input v, size_t i) {
    return tt_choose(v[i] > 0, at(s.length, i), 0) - v[i];
}

/* pi - (b + alpha a) */
TT_LANE double sigma_of(shapes s, size_t i, double a, double b) {
    double alpha = at(s.alpha, i), pi_less_l = at(s.pi_less_l, i), pi_less_al = at(s.pi_less_al, i);
    return (alpha < 1 ? pi_less_l : pi_less_al) + fabs(1 - alpha) * (alpha < 1 ? a : b);
}

/* s1 = sin(alpha a), s2 = sin(b) and s3 = sin(b + alpha a). Each is taken of the smaller of its
 * angle and the supplement, and neither is a difference. s1 is left as its angle, since the centred
 * map does without that sine. */
TT_LANE void stable_sines(shapes s, size_t n, input v, output s1, output s2, output s3) {
    LANES(i, n) {
        double a = a_of(s, v, i), b = b_of(s, v, i), alpha = at(s.alpha, i);
        s1[i] = tt_min(alpha * a, at(s.pi_less_al, i) + alpha * b);
        s2[i] = tt_min(b, at(s.pi_less_l, i) + a);
        s3[i] = tt_min(b + alpha * a, sigma_of(s, i, a, b));
    }
    sines(n, s2);
    sines(n, s3);
}

/* g = G - tau = H (s1 - s2) / s2 + (H - tau), with the difference of sines as a product. */
TT_LANE void centred_g(shapes s, size_t n, input v, input s2, output g) {
    block first, second;
    LANES(i, n) {
        double a = a_of(s, v, i), b = b_of(s, v, i);
        first[i] = 0.5 * sigma_of(s, i, a, b);
        second[i] = 0.5 * (at(s.alpha, i) * a - b);
    }
    sines(n, first);
    sines(n, second);
    LANES(i, n) {
        double height = at(s.height, i);
        g[i] = 2 * height * first[i] * second[i] / s2[i] + 1 / (height + at(s.tau, i));
    }
}

/* At alpha = 1, R = (2 / pi) h / cos(Phi) and g = R sin(Phi), where Phi = (a - b) / 2. */
TT_LANE void unit_r_and_g(shapes s, size_t n, input v, output r, output g) {
    LANES(i, n) {
        r[i] = fabs(v[i]);
        g[i] = v[i] - (v[i] > 0 ? TT_PI / 2 : -TT_PI / 2);
    }
    sines(n, r);
    sines(n, g);
    LANES(i, n) {
        double beta = at(s.tau, i);
        r[i] = ((1 - beta) + 2 / TT_PI * beta * a_of(s, v, i)) / r[i];
        g[i] *= r[i];
    }
}

/* The Mittag-Leffler law's sin(alpha a) and sin(alpha b). */
TT_LANE void mittag_sines(shapes s, size_t n, input v, output of_a, output of_b) {
    LANES(i, n) {
        double a = at(s.alpha, i) * a_of(s, v, i), b = at(s.alpha, i) * b_of(s, v, i);
        of_a[i] = tt_min(a, at(s.pi_less_al, i) + b);
        of_b[i] = tt_min(b, at(s.pi_less_al, i) + a);
    }
    sines(n, of_a);
    sines(n, of_b);
}

TT_LANE void mittag_level(shapes s, size_t n, input v, output level) {
    block of_a, of_b;
    mittag_sines(s, n, v, of_a, of_b);
    log_ratios(n, each(of_a), each(of_b), level);
    LANES(i, n) level[i] *= 1 / at(s.alpha, i);
}

/* The draw at (v, w) times mantissa 2^exponent, from z = 0 or from x0 = 0 as the form says. */
TT_LANE void map(tt_form form, shapes s, operand mantissa, operand exponent, size_t n, input v,
                 input w, output y) {
    block s1, s2, s3, g, r, logarithm, k, p;
    if (form == TT_MITTAG) { /* W exp(-level) */
        mittag_level(s, n, v, logarithm);
        exp_parts(n, same(-1), logarithm, k, p);
        LANES(i, n)
            y[i] = tt_exp_join(k[i], p[i], (tt_scaled){w[i] * at(mantissa, i), at(exponent, i)});
        return;
    }
    if (form == TT_UNIT) { /* g + log(W / R) / kappa */
        unit_r_and_g(s, n, v, r, g);
        log_ratios(n, each(w), each(r), logarithm);
        LANES(i, n)
            y[i] = tt_times_pow2((g[i] + at(s.power, i) * logarithm[i]) * at(mantissa, i),
                                 at(exponent, i));
        return;
    }
    /* E = (W / R)^(1 / kappa), with R = H s3 / s2 */
    stable_sines(s, n, v, s1, s2, s3);
    LANES(i, n) {
        tt_log_parts ratio = tt_log_split(w[i] * s2[i], at(s.height, i) * s3[i]);
        k[i] = ratio.k, p[i] = ratio.s;
    }
    LANES(i, n) logarithm[i] = tt_log_join((tt_log_parts){k[i], p[i]});
    exp_parts(n, s.power, logarithm, k, p);
    if (form == TT_POWER) { /* G E, with G = H s1 / s2 */
        sines(n, s1);
        LANES(i, n) {
            tt_scaled factor = {at(s.height, i) * at(mantissa, i) * s1[i] / s2[i], at(exponent, i)};
            y[i] = tt_exp_join(k[i], p[i], factor);
        }
        return;
    }
    centred_g(s, n, v, s2, g);
    LANES(i, n) { /* g E + tau (E - 1); |1 / kappa| < 0.09, so E is in range */
        double power = tt_pow2(k[i]), part = power * p[i];
        double x0 = g[i] * (part + power) + at(s.tau, i) * (part + (power - 1));
        y[i] = tt_times_pow2(x0 * at(mantissa, i), at(exponent, i));
    }
}

/* log w on the isoline of z = mantissa 2^exponent = tau + x0. It is level(v) + shift(x), arranged
 * as log R + kappa log(z / G) so that the two never cancel. */
TT_LANE void isoline(tt_form form, shapes s, operand mantissa, operand exponent, operand x0,
                     size_t n, input v, output log_w) {
    block s1, s2, s3, g, r, k, part;
    if (form == TT_UNIT) {
        unit_r_and_g(s, n, v, r, g);
        log_ratios(n, each(r), same(1), log_w);
        LANES(i, n) log_w[i] += at(s.kappa, i) * (at(x0, i) - g[i]);
        return;
    }
    if (form == TT_MITTAG) {
        mittag_level(s, n, v, log_w);
        LANES(i, n) log_w[i] += tt_log_scaled((tt_scaled){at(mantissa, i), at(exponent, i)});
        return;
    }
    stable_sines(s, n, v, s1, s2, s3);
    sines(n, s1);
    LANES(i, n) s1[i] *= at(s.height, i), s3[i] *= at(s.height, i);
    log_ratios(n, each(s3), each(s2), log_w);
    LANES(i, n) {
        tt_log_parts ratio = tt_log_split(at(mantissa, i) * s2[i], s1[i]);
        k[i] = ratio.k + at(exponent, i), part[i] = ratio.s;
    }
    if (form == TT_CENTRED) { /* near z = G, (z - G) / (z + G) is (x0 - g) / (x0 - g + 2G) */
        centred_g(s, n, v, s2, g);
        LANES(i, n) {
            double apart = (at(x0, i) - g[i]) * s2[i];
            part[i] = tt_choose(k[i] == 0, apart / (apart + 2 * s1[i]), part[i]);
        }
    }
    LANES(i, n) log_w[i] += at(s.kappa, i) * tt_log_join((tt_log_parts){k[i], part[i]});
}

/* The distance from a light end within which log w less its floor comes from a series, as
 * subtraction would lose it. A series of zeros is that of a level with no slope, and holds
 * everywhere. */
TT_LANE double series_reach(const tt_shape *s, tt_floor floor) {
    return floor.series[0] == 0 ? TT_INF : 1 / tt_max(s->alpha, 1);
}

TT_LANE void rise_by_series(tt_floor floor, size_t n, input v, output rise) {
    LANES(i, n) rise[i] = 0;
    for (const double *c = floor.series + TT_EXCESS_TERMS; c > floor.series; c -= 4) {
        LANES(i, n) {
            const double v2 = v[i] * v[i];
            rise[i] = ((((rise[i] + c[-1]) * v2 + c[-2]) * v2 + c[-3]) * v2 + c[-4]) * v2;
        }
    }
}

/* log w less its floor, anywhere on a light branch. */
TT_LANE void rise_above_floor(const tt_shape *s, tt_floor floor, size_t n, input r, input v,
                              input log_w, output rise) {
    rise_by_series(floor, n, v, rise);
    const double reach = series_reach(s, floor);
    LANES(i, n) {
        const double distance = tt_choose(r[i] < 1, fabs(v[i]), TT_PI);
        rise[i] = tt_choose(distance < reach, rise[i], log_w[i] - floor.log_floor);
    }
}

/* From w exp(-w) to (exp(-w) - exp(-w (1 + delta))) / delta, where w = floor + u. */
TT_LANE void thicken(size_t n, double floor, input u, double delta, output band) {
    const double thinnest = 1e-30; /* keeps 0 / 0 away: below it, expm1(x) / x is 1 */
    block fall, change;
    LANES(i, n) fall[i] = -tt_max((floor + u[i]) * delta, thinnest);
    ON_PATH(expm1)(n, fall, change);
    LANES(i, n) band[i] *= change[i] / fall[i];
}
