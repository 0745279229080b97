#include "density/functions.h"

#include "density/quantile.h"
#include "kernels/kernels.h"

enum {
    /* A region of few intervals has small tables, which a law keeps for later calls. */
    FEW_INTERVALS = 32,
    /* With few intervals, an array this long is interpolated. A shorter one is quicker to
     * integrate. */
    LONG_ARRAY = 128,
    /* With more intervals, each call must pay for its own tables. An interval's table costs about
     * this many integrals. */
    POINTS_TO_PAY = 512,
    /* A quantile costs about this many integrals, so its array is long that much sooner. */
    STEPS_TO_A_QUANTILE = 6,
};

static tt_quantity quantity_of(tt_function function) {
    return function <= TT_LOGPDF ? TT_LOG_DENSITY : TT_LOG_ODDS;
}

static bool is_long(const tt_truncated *truncated, tt_function function, size_t points) {
    size_t intervals = tt_interpolant_intervals(truncated, quantity_of(function));
    if (intervals <= FEW_INTERVALS) return points >= LONG_ARRAY;
    return points * (function >= TT_PPF ? STEPS_TO_A_QUANTILE : 1) / intervals >= POINTS_TO_PAY;
}

void tt_evaluator_init(tt_evaluator *e, const tt_truncated *truncated) {
    *e = (tt_evaluator){.truncated = *truncated, .rule.law = truncated->measure.law};
    e->truncated.measure.rule = &e->rule;
}

void tt_evaluator_free(tt_evaluator *e) { tt_evaluator_trim(e, 0); }

tt_status tt_evaluator_prepare(tt_evaluator *e, tt_function function, size_t points) {
    const tt_quantity quantity = quantity_of(function);
    tt_interpolant *interpolant = &e->interpolants[quantity];
    if (!interpolant->segments && tt_interpolant_init(interpolant, &e->truncated, quantity))
        return TT_NO_MEMORY;
    interpolant->mode = is_long(&e->truncated, function, points) ? TT_GROWING : TT_DIRECT;
    return TT_OK;
}

tt_status tt_evaluator_status(const tt_evaluator *e) {
    const bool failed = e->rule.failed || e->interpolants[0].failed || e->interpolants[1].failed;
    return failed ? TT_NO_MEMORY : TT_OK;
}

/* The density's tables may have half of the bytes, and the odds' the other half. The rule is the
 * quickest to make again, and has what is left. */
size_t tt_evaluator_trim(tt_evaluator *e, size_t most_bytes) {
    tt_interpolant *density = &e->interpolants[TT_LOG_DENSITY],
                   *odds = &e->interpolants[TT_LOG_ODDS];
    if (density->bytes > most_bytes / 2) tt_interpolant_free(density);
    if (odds->bytes + e->inverse.bytes > most_bytes / 2) {
        tt_interpolant_free(odds);
        tt_inverse_free(&e->inverse);
    }
    const size_t bytes = density->bytes + odds->bytes + e->inverse.bytes;
    if (bytes + e->rule.bytes > most_bytes) tt_rule_free(&e->rule);
    return bytes + e->rule.bytes;
}

/* The interpolant's quantity anywhere on the line. */
static double quantity_at(tt_interpolant *interpolant, double x) {
    const tt_truncated *truncated = interpolant->truncated;
    bool odds = interpolant->quantity == TT_LOG_ODDS;
    size_t k = tt_truncated_find(truncated, x);
    const tt_interval *one = &truncated->intervals[k];
    /* The bounds as given: an end of the support need not be a double. */
    double low = one->left.point.x, high = one->right.point.x;
    if (odds ? x <= low || x >= high : x < low || x > high || isinf(x))
        return odds ? tt_truncated_odds_before(truncated, k + (x >= high)) : -TT_INF;
    if (x < one->low || x > one->high) return odds && x > one->high ? TT_INF : -TT_INF;
    return isnan(x) ? x : tt_interpolant_at(interpolant, x);
}

void tt_quantity_block(tt_interpolant *interpolant, size_t n, const double *x, double *y) {
    const tt_truncated *truncated = interpolant->truncated;
    if (interpolant->mode == TT_DIRECT) {
        for (size_t i = 0; i < tt_whole_lanes(n); i++)
            y[i] = i < n ? quantity_at(interpolant, x[i]) : 0;
    } else {
        size_t missed[TT_BLOCK], misses = tt_interpolant_block(interpolant, n, x, y, missed);
        while (misses--) y[missed[misses]] = quantity_at(interpolant, x[missed[misses]]);
    }
    if (tt_interpolant_intervals(truncated, interpolant->quantity) == truncated->count) return;
    for (size_t i = 0; i < n; i++) /* a hull knows nothing of its gaps */
        if (x[i] > truncated->intervals[tt_truncated_find(truncated, x[i])].high) y[i] = -TT_INF;
}

/* From a block of log odds to the probability, or to its logarithm. y holds a block. */
static void from_odds(bool logarithm, double sign, size_t n, const double *odds, double *y) {
    if (!logarithm) {
        tt_simd->logistic(tt_whole_lanes(n), sign, odds, y);
        return;
    }
    double work[TT_BLOCK] = {0}, small[TT_BLOCK];
    for (size_t i = 0; i < n; i++) work[i] = -fabs(odds[i]);
    tt_simd->exp(tt_whole_lanes(n), work, small);
    for (size_t i = 0; i < n; i++) small[i] = -small[i];
    tt_simd->exponential(tt_whole_lanes(n), small, work);
    for (size_t i = 0; i < n; i++) y[i] = tt_min(0, sign * odds[i]) + work[i];
}

/* From probabilities, or their logarithms, to log odds, with NaN for what is no probability. `odds`
 * holds a block. */
static void to_odds(bool logarithm, size_t n, const double *q, double *odds) {
    if (logarithm) {
        for (size_t i = 0; i < n; i++)
            odds[i] = q[i] <= 0 ? q[i] - tt_log(fabs(tt_expm1(q[i]))) : TT_NAN;
        return;
    }
    double ratio[TT_BLOCK] = {0};
    for (size_t i = 0; i < n; i++) ratio[i] = q[i] / (1 - q[i]);
    tt_simd->log(tt_whole_lanes(n), ratio, odds);
    for (size_t i = 0; i < n; i++)
        if (!(q[i] >= DBL_MIN && q[i] < 1))
            odds[i] = q[i] >= 0 && q[i] <= 1 ? tt_log(ratio[i]) : TT_NAN;
}

/* The quantile x of q, moved back to a gap's left end if q is the gap's probability, as the cdf
 * (for sign = 1) or sf rounds it. */
static double before_gaps(const tt_truncated *truncated, double sign, double q, double x) {
    for (size_t k = tt_truncated_find(truncated, x); k > 0 && q > 0 && q < 1; k--) {
        double odds = sign * tt_truncated_odds_before(truncated, k);
        if (sign * tt_logistic(odds, tt_exp(-fabs(odds))) < sign * q) break;
        x = truncated->intervals[k - 1].high;
    }
    return x;
}

static tt_status quantile_block(tt_evaluator *e, tt_function f, size_t n, const double *q,
                                double *x) {
    tt_interpolant *odds = &e->interpolants[TT_LOG_ODDS];
    const tt_truncated *truncated = odds->truncated;
    bool logarithm = f >= TT_ILOGCDF;
    double target[TT_BLOCK], sign = f == TT_PPF || f == TT_ILOGCDF ? 1 : -1;
    to_odds(logarithm, n, q, target);
    for (size_t i = 0; i < n; i++) target[i] *= sign;
    if (odds->mode == TT_GROWING && truncated->count <= FEW_INTERVALS) {
        if (tt_inverse_block(&e->inverse, odds, n, target, x)) return TT_NO_MEMORY;
    } else {
        for (size_t i = 0; i < n; i++)
            x[i] = isnan(target[i]) ? target[i] : tt_quantile(odds, target[i]);
    }
    if (truncated->count > 1 && !logarithm)
        for (size_t i = 0; i < n; i++) x[i] = before_gaps(truncated, sign, q[i], x[i]);
    return TT_OK;
}

static void function_block(tt_interpolant *interpolant, tt_function f, size_t n, const double *x,
                           double *y) {
    double value[TT_BLOCK], result[TT_BLOCK];
    tt_quantity_block(interpolant, n, x, value);
    if (f == TT_PDF) tt_simd->exp(tt_whole_lanes(n), value, result);
    if (f >= TT_CDF)
        from_odds(f == TT_LOGCDF || f == TT_LOGSF, f >= TT_SF ? -1 : 1, n, value, result);
    memcpy(y, f == TT_LOGPDF ? value : result, n * sizeof *y);
}

tt_status tt_evaluate(tt_evaluator *e, tt_function f, size_t count, const double *x, double *y) {
    for (size_t n; count; count -= n, x += n, y += n) {
        n = count < TT_BLOCK ? count : TT_BLOCK;
        if (f < TT_PPF) function_block(&e->interpolants[quantity_of(f)], f, n, x, y);
        else if (quantile_block(e, f, n, x, y)) return TT_NO_MEMORY;
    }
    return tt_evaluator_status(e);
}
