/* The maps X = F(v, W) and their isolines log w(v), in the symbols of docs/method.md. */
#ifndef TT_KERNELS_FORMULAS_H
#define TT_KERNELS_FORMULAS_H

#include "kernels/loops.h"

/* The members of a tt_shape, for each lane or for all. */
typedef struct {
    column alpha, length, pi_less_l, pi_less_al, tau, height, kappa, power;
} shapes;

TT_LANE shapes same_shape(const tt_shape *s) {
    return (shapes){same(&s->alpha), same(&s->length), same(&s->pi_less_l), same(&s->pi_less_al),
                    same(&s->tau),   same(&s->height), same(&s->kappa),     same(&s->power)};
}

TT_LANE double a_of(shapes s, input v, size_t i) { return v[i] + tt_choose(v[i] > 0, 0, at(s.length, i)); }
TT_LANE double b_of(shapes s, input v, size_t i) { return tt_choose(v[i] > 0, at(s.length, i), 0) - v[i]; }

/* pi - (b + alpha a) */
TT_LANE double sigma_of(shapes s, size_t i, double a, double b) {
    double alpha = at(s.alpha, i), pi_less_l = at(s.pi_less_l, i), pi_less_al = at(s.pi_less_al, i);
    return (alpha < 1 ? pi_less_l : pi_less_al) + fabs(1 - alpha) * (alpha < 1 ? a : b);
}

/* s1 = sin(alpha a), s2 = sin(b) and s3 = sin(b + alpha a). Each is taken of the smaller of its angle
 * and the supplement, and neither is a difference. s1 is left as its angle, for those who need it. */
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
    LANES(i, n) of_a[i] /= of_b[i];
    logs(n, of_a, level);
    LANES(i, n) level[i] *= 1 / at(s.alpha, i);
}

/* The draw at (v, w) times mantissa 2^exponent, from z = 0 or from x0 = 0 as the form says. */
TT_LANE void map(tt_form form, shapes s, column mantissa, column exponent, size_t n, input v, input w,
                 output y) {
    block s1, s2, s3, g, ratio, logarithm, k, p;
    if (form == TT_MITTAG) { /* W exp(-level) */
        const double minus = -1;
        mittag_level(s, n, v, logarithm);
        exp_parts(n, same(&minus), logarithm, k, p);
        LANES(i, n) y[i] = tt_exp_join(k[i], p[i], (tt_scaled){w[i] * at(mantissa, i), at(exponent, i)});
        return;
    }
    if (form == TT_UNIT) { /* g + log(W / R) / kappa */
        unit_r_and_g(s, n, v, ratio, g);
        LANES(i, n) ratio[i] = w[i] / ratio[i];
        logs(n, ratio, logarithm);
        LANES(i, n)
            y[i] = tt_times_pow2((g[i] + at(s.power, i) * logarithm[i]) * at(mantissa, i), at(exponent, i));
        return;
    }
    /* E = (W / R)^(1 / kappa), with R = H s3 / s2 */
    stable_sines(s, n, v, s1, s2, s3);
    LANES(i, n) ratio[i] = w[i] * s2[i] / (at(s.height, i) * s3[i]);
    logs(n, ratio, logarithm);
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

/* log w on the isoline of z = mantissa 2^exponent = tau + x0. It is level(v) + shift(x), arranged as
 * log R + kappa log(z / G) so that the two never cancel. */
TT_LANE void isoline(tt_form form, shapes s, column mantissa, column exponent, column x0, size_t n,
                     input v, output log_w) {
    block s1, s2, s3, g, r, k, f, shift;
    if (form == TT_UNIT) {
        unit_r_and_g(s, n, v, r, g);
        logs(n, r, log_w);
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
    LANES(i, n) {
        r[i] = at(s.height, i) * s3[i] / s2[i];
        s1[i] = s2[i] / (at(s.height, i) * s1[i]); /* 1 / G */
    }
    logs(n, r, log_w);
    LANES(i, n) {
        tt_log_parts ratio = tt_log_split(at(mantissa, i) * s1[i]);
        k[i] = ratio.k + at(exponent, i), f[i] = ratio.f;
    }
    if (form == TT_CENTRED) { /* near 1, z / G is 1 + (x0 - g) / G */
        centred_g(s, n, v, s2, g);
        LANES(i, n) {
            double near = (at(x0, i) - g[i]) * s1[i];
            f[i] = k[i] == 0 ? near : f[i];
        }
    }
    log_of_parts(n, k, f, shift);
    LANES(i, n) log_w[i] += at(s.kappa, i) * shift[i];
}

#endif
