#include "density/functions.h"

#include <stdlib.h>

#include "kernels/kernels.h"

enum { STEPS_TO_A_QUANTILE = 6 };

tt_status tt_evaluator_init(tt_evaluator *e, const tt_truncated *truncated, tt_function function,
                            size_t points) {
    *e = (tt_evaluator){.function = function};
    tt_quantity quantity = function <= TT_LOGPDF ? TT_LOG_DENSITY : TT_LOG_ODDS;
    if (function < TT_PPF) return tt_interpolant_init(&e->interpolant, truncated, quantity, points);
    if (tt_interpolant_init(&e->interpolant, truncated, quantity, points * STEPS_TO_A_QUANTILE))
        return TT_NO_MEMORY;
    e->odds = malloc(e->interpolant.count * sizeof *e->odds);
    if (!e->odds) {
        tt_interpolant_free(&e->interpolant);
        return TT_NO_MEMORY;
    }
    for (size_t i = 0; i < e->interpolant.count; i++) e->odds[i] = TT_NAN;
    return TT_OK;
}

void tt_evaluator_free(tt_evaluator *e) {
    tt_interpolant_free(&e->interpolant);
    free(e->odds);
}

/* The interpolant's quantity anywhere on the line. */
static void quantity_block(tt_interpolant *interpolant, size_t n, const double *x, double *y) {
    const tt_truncated *truncated = interpolant->truncated;
    bool odds = interpolant->quantity == TT_LOG_ODDS;
    double inside[TT_BLOCK], outside[TT_BLOCK];
    for (size_t i = 0; i < n; i++) {
        size_t k = tt_truncated_find(truncated, x[i]);
        const tt_interval *one = &truncated->intervals[k];
        /* The bounds as given: an end of the support need not be a double. */
        double low = one->left.point.x, high = one->right.point.x;
        inside[i] = x[i];
        if (odds ? x[i] <= low || x[i] >= high : x[i] < low || x[i] > high || isinf(x[i])) {
            outside[i] = odds ? tt_truncated_odds_before(truncated, k + (x[i] >= high)) : -TT_INF;
        } else if (x[i] < one->low || x[i] > one->high) {
            outside[i] = odds && x[i] > one->high ? TT_INF : -TT_INF;
        } else {
            outside[i] = x[i];
            continue;
        }
        inside[i] = TT_NAN;
    }
    tt_interpolant_block(interpolant, n, inside, y);
    for (size_t i = 0; i < n; i++) y[i] = isnan(inside[i]) ? outside[i] : y[i];
}

/* The probability at the given log odds, where small = exp(-|odds|). */
TT_LANE double probability(double odds, double small) {
    return (odds < 0 ? small : 1) / (1 + small);
}

/* The least x whose cdf (for sign = 1) or sf has reached q. A gap's value is taken as those
 * functions round it, so that it leads back to the gap's left end. */
static double quantile(tt_evaluator *e, double sign, double q) {
    if (!(q >= 0 && q <= 1)) return TT_NAN;
    const tt_truncated *truncated = e->interpolant.truncated;
    double x = tt_quantile(e, sign * tt_log(q / (1 - q)));
    for (size_t k = tt_truncated_find(truncated, x); k > 0 && q > 0 && q < 1; k--) {
        double odds = sign * tt_truncated_odds_before(truncated, k);
        if (sign * probability(odds, tt_exp(-fabs(odds))) < sign * q) break;
        x = truncated->intervals[k - 1].high;
    }
    return x;
}

/* The same, from log q. */
static double log_quantile(tt_evaluator *e, double sign, double log_q) {
    return log_q <= 0 ? tt_quantile(e, sign * (log_q - tt_log(fabs(tt_expm1(log_q))))) : TT_NAN;
}

/* From the log odds to the probability, or to its logarithm. */
static void from_odds(bool logarithm, double sign, size_t n, const double *odds, double *y) {
    double work[TT_BLOCK] = {0}, small[TT_BLOCK];
    for (size_t i = 0; i < n; i++) work[i] = -fabs(odds[i]);
    tt_simd->exp(tt_whole_lanes(n), work, small);
    if (!logarithm) {
        for (size_t i = 0; i < n; i++) y[i] = probability(sign * odds[i], small[i]);
        return;
    }
    for (size_t i = 0; i < n; i++) small[i] = -small[i];
    tt_simd->exponential(tt_whole_lanes(n), small, work);
    for (size_t i = 0; i < n; i++) y[i] = tt_min(0, sign * odds[i]) + work[i];
}

tt_status tt_evaluate(tt_evaluator *e, size_t count, const double *x, double *y) {
    tt_function f = e->function;
    for (size_t n; count; count -= n, x += n, y += n) {
        n = count < TT_BLOCK ? count : TT_BLOCK;
        double value[TT_BLOCK] = {0}, work[TT_BLOCK];
        if (f >= TT_ILOGCDF) {
            for (size_t i = 0; i < n; i++) y[i] = log_quantile(e, f == TT_ILOGCDF ? 1 : -1, x[i]);
            continue;
        }
        if (f >= TT_PPF) {
            for (size_t i = 0; i < n; i++) y[i] = quantile(e, f == TT_PPF ? 1 : -1, x[i]);
            continue;
        }
        quantity_block(&e->interpolant, n, x, value);
        if (f == TT_PDF) tt_simd->exp(tt_whole_lanes(n), value, work);
        if (f <= TT_LOGPDF) memcpy(y, f == TT_PDF ? work : value, n * sizeof *y);
        else from_odds(f == TT_LOGCDF || f == TT_LOGSF, f >= TT_SF ? -1 : 1, n, value, y);
    }
    return e->interpolant.failed ? TT_NO_MEMORY : TT_OK;
}
