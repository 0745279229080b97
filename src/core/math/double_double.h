/* Double-doubles, the unevaluated sums of two doubles: about 31 digits, for the few places where a
 * law's position is subtracted from a point near it. The algorithms are Knuth's sum and Dekker's
 * product. */
#pragma once

#include "math/elementary.h"

typedef struct {
    double hi, lo;
} tt_dd;

static inline tt_dd tt_exact_sum(double x, double y) {
    double sum = x + y, part = sum - x;
    return (tt_dd){sum, (x - (sum - part)) + (y - part)};
}

/* The leading 26 bits of x, for |x| < 2^996. */
static inline double tt_leading_half(double x) {
    double spread = x * (0x1p27 + 1);
    return spread - (spread - x);
}

static inline tt_dd tt_exact_product(double x, double y) {
    double x1 = tt_leading_half(x), x2 = x - x1, y1 = tt_leading_half(y), y2 = y - y1;
    double product = x * y;
    return (tt_dd){product, (((x1 * y1 - product) + x1 * y2) + x2 * y1) + x2 * y2};
}

static inline tt_dd tt_dd_negate(tt_dd x) { return (tt_dd){-x.hi, -x.lo}; }

static inline tt_dd tt_dd_add(tt_dd x, tt_dd y) {
    tt_dd sum = tt_exact_sum(x.hi, y.hi);
    return tt_exact_sum(sum.hi, sum.lo + (x.lo + y.lo));
}

static inline tt_dd tt_dd_multiply(tt_dd x, tt_dd y) {
    tt_dd product = tt_exact_product(x.hi, y.hi);
    return tt_exact_sum(product.hi, product.lo + (x.hi * y.lo + x.lo * y.hi));
}

static inline tt_dd tt_dd_divide(tt_dd x, tt_dd y) {
    double first = x.hi / y.hi;
    tt_dd rest = tt_dd_add(x, tt_dd_multiply(y, (tt_dd){-first, 0}));
    return tt_exact_sum(first, rest.hi / y.hi);
}

/* x - y, rounded. The high parts are finite. */
static inline double tt_dd_difference(tt_dd x, tt_dd y) { return (x.hi - y.hi) + (x.lo - y.lo); }

/* sin(pi x / 2) over sin(pi y / 2), for x and y in [0, 1]. The two Taylor series run side by side.
 */
static inline tt_dd tt_dd_sine_ratio(tt_dd x, tt_dd y) {
    const tt_dd half_pi = {TT_PI / 2, TT_PI_LO / 2};
    x = tt_dd_multiply(x, half_pi), y = tt_dd_multiply(y, half_pi);
    tt_dd x2 = tt_dd_multiply(x, x), y2 = tt_dd_multiply(y, y), over = {0, 0}, under = {0, 0};
    for (size_t k = sizeof TT_SIN_TAYLOR_HI / sizeof(double); k--;) {
        tt_dd term = {TT_SIN_TAYLOR_HI[k], TT_SIN_TAYLOR_LO[k]};
        over = tt_dd_add(tt_dd_multiply(over, x2), term);
        under = tt_dd_add(tt_dd_multiply(under, y2), term);
    }
    return tt_dd_divide(tt_dd_multiply(over, x), tt_dd_multiply(under, y));
}
