/* Probabilities and densities that may underflow a double, as factor * exp(power). The power is 0
 * in ordinary cases, so that sums and differences lose nothing to a logarithm's rounding. */
#pragma once

#include "math/elementary.h"

typedef struct {
    double factor, power;
} tt_amount;

/* Outside these bounds a factor moves into the power, before a further product can underflow or
 * overflow. */
#define TT_LEAST_FACTOR 1e-290
#define TT_MOST_FACTOR 1e290
#define TT_NOTHING ((tt_amount){0, 0})

static inline bool tt_is_nothing(tt_amount x) { return x.factor == 0 || x.power == -TT_INF; }

static inline double tt_amount_log(tt_amount x) { return tt_log(x.factor) + x.power; }

/* x * over / under, for finite over >= 0 and under > 0. */
static inline tt_amount tt_amount_times(tt_amount x, double over, double under) {
    double ratio = over / under, factor = x.factor * ratio;
    if (ratio > TT_LEAST_FACTOR && factor > TT_LEAST_FACTOR && factor < TT_MOST_FACTOR)
        return (tt_amount){factor, x.power};
    if (x.factor == 0 || over == 0) return TT_NOTHING;
    return (tt_amount){x.factor, x.power + (tt_log(over) - tt_log(under))};
}

/* log(x / y), unless both are nothing. */
static inline double tt_log_ratio(tt_amount x, tt_amount y) {
    if (tt_is_nothing(x)) return -TT_INF;
    if (tt_is_nothing(y)) return TT_INF;
    return tt_amount_log(tt_amount_times((tt_amount){x.factor, x.power - y.power}, 1, y.factor));
}

/* The factor that x has at the given power. */
static inline double tt_factor_at(tt_amount x, double power) {
    if (tt_is_nothing(x)) return 0;
    return x.power == power ? x.factor : tt_exp_times(x.power - power, tt_scaled_of(x.factor));
}

static inline tt_amount tt_amount_add(tt_amount x, tt_amount y) {
    if (tt_is_nothing(x)) return y;
    if (tt_is_nothing(y)) return x;
    double power = tt_max(x.power, y.power); /* so that a long sum's factor cannot overflow */
    return (tt_amount){tt_factor_at(x, power) + tt_factor_at(y, power), power};
}
