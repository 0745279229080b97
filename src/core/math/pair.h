/* Unevaluated sums of two doubles: about 31 digits, for the few places where a law's position is
 * subtracted from a point near it. The algorithms are Knuth's sum and Dekker's product. */
#ifndef TT_MATH_PAIR_H
#define TT_MATH_PAIR_H

#include "math/elementary.h"

typedef struct {
    double hi, lo;
} tt_pair;

static inline tt_pair tt_exact_sum(double x, double y) {
    double sum = x + y, part = sum - x;
    return (tt_pair){sum, (x - (sum - part)) + (y - part)};
}

/* The leading 26 bits, for |x| < 2^996. */
static inline double tt_leading_half(double x) {
    double spread = x * (0x1p27 + 1);
    return spread - (spread - x);
}

static inline tt_pair tt_exact_product(double x, double y) {
    double x1 = tt_leading_half(x), x2 = x - x1, y1 = tt_leading_half(y), y2 = y - y1;
    double product = x * y;
    return (tt_pair){product, (((x1 * y1 - product) + x1 * y2) + x2 * y1) + x2 * y2};
}

static inline tt_pair tt_pair_negate(tt_pair x) { return (tt_pair){-x.hi, -x.lo}; }

static inline tt_pair tt_pair_add(tt_pair x, tt_pair y) {
    tt_pair sum = tt_exact_sum(x.hi, y.hi);
    return tt_exact_sum(sum.hi, sum.lo + (x.lo + y.lo));
}

static inline tt_pair tt_pair_multiply(tt_pair x, tt_pair y) {
    tt_pair product = tt_exact_product(x.hi, y.hi);
    return tt_exact_sum(product.hi, product.lo + (x.hi * y.lo + x.lo * y.hi));
}

static inline tt_pair tt_pair_divide(tt_pair x, tt_pair y) {
    double first = x.hi / y.hi;
    tt_pair rest = tt_pair_add(x, tt_pair_multiply(y, (tt_pair){-first, 0}));
    return tt_exact_sum(first, rest.hi / y.hi);
}

/* x - y, rounded. The high parts are finite. */
static inline double tt_pair_difference(tt_pair x, tt_pair y) {
    return (x.hi - y.hi) + (x.lo - y.lo);
}

/* sin(pi x / 2) over sin(pi y / 2), for x and y in [0, 1]. The two Taylor series run side by side.
 */
static inline tt_pair tt_pair_sine_ratio(tt_pair x, tt_pair y) {
    const tt_pair half_pi = {TT_PI / 2, TT_PI_LO / 2};
    x = tt_pair_multiply(x, half_pi), y = tt_pair_multiply(y, half_pi);
    tt_pair x2 = tt_pair_multiply(x, x), y2 = tt_pair_multiply(y, y), over = {0, 0}, under = {0, 0};
    for (size_t k = sizeof TT_SIN_TAYLOR_HI / sizeof(double); k--;) {
        tt_pair term = {TT_SIN_TAYLOR_HI[k], TT_SIN_TAYLOR_LO[k]};
        over = tt_pair_add(tt_pair_multiply(over, x2), term);
        under = tt_pair_add(tt_pair_multiply(under, y2), term);
    }
    return tt_pair_divide(tt_pair_multiply(over, x), tt_pair_multiply(under, y));
}

#endif
