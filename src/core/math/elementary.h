/* Elementary functions built from correctly rounded +, -, * and /, so that their bits are the same
 * on every CPU and C library. Those marked TT_LANE have no branches and vectorise.
 * tests/core/test_elementary.py holds each to the error stated here. */
#pragma once

#include <float.h>
#include <math.h> /* for the exact operations alone: fabs, copysign, sqrt, frexp, ldexp */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "math/coefficients.h"

/* An FLT_EVAL_METHOD of 16 is harmless: it differs from 0 only for _Float16. */
#if (FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16) || defined(__FAST_MATH__) ||                   \
    __FINITE_MATH_ONLY__
#error "tailtiles needs exact doubles: take fast-math and x87 arithmetic out of CFLAGS"
#endif
_Static_assert(
    sizeof 0.1 == 8,
    "tailtiles needs exact doubles: take fast-math and single-precision constants out of CFLAGS");

#define TT_LANE static inline __attribute__((always_inline))

#define TT_INF ((double)INFINITY)
#define TT_NAN ((double)NAN)
#define TT_HUGE 1e300   /* leaves room for a few sums and products below DBL_MAX */
#define TT_MOST_LOG 700 /* exp of this leaves such room too */
#define TT_PI 0x1.921fb54442d18p+1
#define TT_PI_LO 0x1.1a62633145c07p-53
#define TT_LOG2 0x1.62e42fefa39efp-1
#define TT_LOG2_HI 0x1.62e42feep-1 /* short, so that its product with an exponent is exact */
#define TT_LOG2_LO 0x1.a39ef35793c76p-33

TT_LANE uint64_t tt_bits(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

TT_LANE double tt_from_bits(uint64_t bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* Unlike ?:, this evaluates both values, which lets a loop do without a branch. */
TT_LANE double tt_choose(bool first, double x, double y) { return first ? x : y; }

/* If an argument is NaN, tt_min and tt_max return y. tt_clamp passes on a NaN in x. */
TT_LANE double tt_min(double x, double y) { return x < y ? x : y; }
TT_LANE double tt_max(double x, double y) { return x > y ? x : y; }
TT_LANE double tt_clamp(double x, double low, double high) { return tt_min(high, tt_max(low, x)); }

/* x, brought into [-most, most]. */
TT_LANE double tt_limit(double x, double most) { return copysign(tt_min(most, fabs(x)), x); }

/* The nearest integer, for |x| < 2^51. */
TT_LANE double tt_round(double x) { return (x + 0x1.8p52) - 0x1.8p52; }

/* 2^k, for an integer k in [-1022, 1023]. */
TT_LANE double tt_pow2(double k) { return tt_from_bits(tt_bits(k + (0x1.8p52 + 1023)) << 52); }

/* The top 52 bits of a word, as the middle of one of 2^52 equal cells of (0, 1). */
TT_LANE double tt_uniform(uint64_t word) {
    return tt_from_bits(word >> 12 | tt_bits(1)) - (1 - 0x1p-53);
}

/* The double that is nearest to n, by operations that SIMD has. */
TT_LANE double tt_to_double(uint64_t n) {
    double high = tt_from_bits(n >> 32 | tt_bits(0x1p84)) - (0x1p84 + 0x1p52);
    return high + tt_from_bits((n & 0xffffffff) | tt_bits(0x1p52));
}

/* mantissa * 2^exponent: a number that may lie outside the range of a double. */
typedef struct {
    double mantissa, exponent;
} tt_scaled;

/* x * 2^k, for an integer k. Exact but for underflow, if 2^-1000 < |x| < 2^900. */
TT_LANE double tt_times_pow2(double x, double k) {
    uint64_t both = tt_bits(tt_limit(k, 2040) + (0x1p52 + 2 * 1023)),
             half = both >> 1; /* two biased exponents */
    return x * tt_from_bits(half << 52) * tt_from_bits((both - half) << 52);
}

/* Polynomials by their number of terms, in pairs so that the chains of operations are short. */
TT_LANE double tt_poly4(const double *c, double x, double x2) {
    return (c[0] + c[1] * x) + (c[2] + c[3] * x) * x2;
}

TT_LANE double tt_poly7(const double *c, double x) {
    double x2 = x * x;
    return (c[0] + c[1] * x) + ((c[2] + c[3] * x) + ((c[4] + c[5] * x) + c[6] * x2) * x2) * x2;
}

TT_LANE double tt_poly11(const double *c, double x) {
    double x2 = x * x, x4 = x2 * x2;
    return tt_poly4(c, x, x2) +
           (tt_poly4(c + 4, x, x2) + ((c[8] + c[9] * x) + c[10] * x2) * x4) * x4;
}

/* The longer functions come in steps, which the kernels run as separate loops.
 *
 * x = k log 2 + r with |r| <= log(2) / 2, so that exp(x) = 2^k (1 + p) with p = expm1(r). */
typedef struct {
    double k, r;
} tt_exp_parts;

/* Beyond 4000, the exponential overflows whatever multiplies it. */
TT_LANE double tt_exp_range(double x) { return tt_limit(x, 4000); }

/* For |x| < 2^40, and accurate for |x| < 2^20. */
TT_LANE tt_exp_parts tt_exp_split(double x) {
    double k = tt_round(x * (1 / TT_LOG2));
    return (tt_exp_parts){k, (x - k * TT_LOG2_HI) - k * TT_LOG2_LO};
}

TT_LANE double tt_expm1_near_0(double r) { return r + r * r * tt_poly11(TT_EXP, r); }

TT_LANE double tt_exp_join(double k, double p, tt_scaled factor) {
    return tt_times_pow2(factor.mantissa * (1 + p), k + factor.exponent);
}

TT_LANE double tt_expm1_join(double k, double p, tt_scaled factor) {
    k = tt_max(-100, k);
    return tt_times_pow2(factor.mantissa * (p + (1 - tt_pow2(tt_max(-100, -k)))),
                         k + factor.exponent);
}

/* factor * exp(x) and factor * expm1(x), with no overflow or underflow on the way. */
TT_LANE double tt_exp_times(double x, tt_scaled factor) {
    tt_exp_parts e = tt_exp_split(tt_exp_range(x));
    return tt_exp_join(e.k, tt_expm1_near_0(e.r), factor);
}

TT_LANE double tt_expm1_times(double x, tt_scaled factor) {
    tt_exp_parts e = tt_exp_split(tt_exp_range(x));
    return tt_expm1_join(e.k, tt_expm1_near_0(e.r), factor);
}

#define TT_ONE ((tt_scaled){1, 0})

/* For any x, exp is within 1.5 ulp, and expm1 within 2.5. */
TT_LANE double tt_exp(double x) { return tt_exp_times(x, TT_ONE); }
TT_LANE double tt_expm1(double x) { return tt_expm1_times(x, TT_ONE); }

/* 1 / (1 + exp(-x)), given small = exp(-|x|). */
TT_LANE double tt_logistic(double x, double small) {
    return tt_choose(x < 0, small, 1) / (1 + small);
}

/* x = 2^k (1 + s) / (1 - s) with |s| <= 1/5, so that log(x) = k log 2 + 2 atanh(s). */
typedef struct {
    double k, s;
} tt_log_parts;

/* The bits of a double are nearly its logarithm: this is k + 1023, for the ratio x / y. */
TT_LANE uint64_t tt_log_exponent(double x, double y) {
    return (tt_bits(x) - tt_bits(y) + (tt_bits(1) + (UINT64_C(1) << 51))) >> 52;
}

/* k as a double, from the k + 1023 that tt_log_exponent gives. */
TT_LANE double tt_unbiased(uint64_t exponent) {
    return tt_from_bits(exponent | tt_bits(0x1p52)) - (0x1p52 + 1023);
}

/* The parts of log(x / y), where x, y and their ratio are positive and normal, and y is below
 * 2^1022. */
TT_LANE tt_log_parts tt_log_split(double x, double y) {
    uint64_t exponent = tt_log_exponent(x, y);
    double near = tt_from_bits(tt_bits(x) - (exponent << 52) + tt_bits(1));
    return (tt_log_parts){tt_unbiased(exponent), (near - y) / (near + y)};
}

/* The parts of log(1 + x), for -1 < x < 2^1000. */
TT_LANE tt_log_parts tt_log1p_split(double x) {
    uint64_t exponent = tt_log_exponent(1 + x, 1);
    double power = tt_from_bits(exponent << 52);
    return (tt_log_parts){tt_unbiased(exponent), (x + (1 - power)) / (x + (1 + power))};
}

TT_LANE double tt_log_join(tt_log_parts x) {
    double z = x.s * x.s;
    return x.k * TT_LOG2 + (x.s * z * tt_poly7(TT_LOG, z) + (x.s + x.s));
}

/* Within 3 ulp, for a positive normal mantissa. */
TT_LANE double tt_log_scaled(tt_scaled x) {
    tt_log_parts parts = tt_log_split(x.mantissa, 1);
    return tt_log_join((tt_log_parts){parts.k + x.exponent, parts.s});
}

/* Within 3 ulp, for any x >= 0. */
TT_LANE double tt_log(double x) {
    double y = tt_log_scaled((tt_scaled){x * (x < DBL_MIN ? 0x1p54 : 1), x < DBL_MIN ? -54 : 0});
    y = x == 0 ? -TT_INF : y;
    return x <= DBL_MAX ? y : x;
}

/* Within 3 ulp, for -1 < x < 2^1000. */
TT_LANE double tt_log1p(double x) { return tt_log_join(tt_log1p_split(x)); }

/* Within 3 ulp, for |x| <= pi / 2. */
TT_LANE double tt_sin(double x) {
    const double *c = TT_SIN, z = x * x, z2 = z * z;
    return x + x * z * ((c[0] + c[1] * z) + ((c[2] + c[3] * z) + tt_poly4(c + 4, z, z2) * z2) * z2);
}

/* Within 3 ulp, for y >= 0 and a point other than the origin. */
TT_LANE double tt_atan2(double y, double x) {
    const double tan_pi_8 = 0x1.a827999fcef32p-2;
    double small = tt_min(y, fabs(x)), large = tt_max(y, fabs(x));
    double turn = small > tan_pi_8 * large ? 1 : 0; /* by an eighth of the circle */
    double t = (small - turn * large) / (large + turn * small), z = t * t;
    double angle =
        turn * (TT_PI / 4) + (t + (turn * (TT_PI_LO / 4) + t * z * tt_poly11(TT_ATAN, z)));
    angle = y > fabs(x) ? TT_PI / 2 - (angle - TT_PI_LO / 2) : angle;
    return x < 0 ? TT_PI - (angle - TT_PI_LO) : angle;
}

/* Any finite x as a tt_scaled, whose mantissa has a size in [1/2, 1). */
static inline tt_scaled tt_scaled_of(double x) {
    const uint64_t field = UINT64_C(0x7ff) << 52, own = tt_bits(x) & field;
    if (own && own != field) /* a normal number, without the call */
        return (tt_scaled){tt_from_bits(tt_bits(x) - own + tt_bits(0.5)), (int)(own >> 52) - 1022};
    int exponent;
    double mantissa = frexp(x, &exponent);
    return (tt_scaled){mantissa, exponent};
}

/* log(Gamma(x)) for x > 0, within 2e-14 max(1, |result|): Stirling's series from 10 up. */
static inline double tt_log_gamma(double x) {
    const double half_log_2pi = 0x1.d67f1c864beb5p-1;
    double product = 1;
    for (; x < 10; x += 1) product *= x;
    const double *c = TT_STIRLING, z = 1 / (x * x);
    double series = (tt_poly4(c, z, z * z) + tt_poly4(c + 4, z, z * z) * (z * z * z * z)) / x;
    return ((x - 0.5) * tt_log(x) - x) - tt_log(product) + (half_log_2pi + series);
}
