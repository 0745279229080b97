/* The probability between two points of a region, over arrays.
 *
 * With the log odds a at x and b at y, the probability is cdf(y) sf(x) (1 - exp(a - b)). Where
 * b - a would lose its digits, (x, y] is thin, and the density is integrated instead. */
#include "density/functions.h"
#include "kernels/kernels.h"
#include "math/rules.h"

enum { NODES = sizeof TT_LEGENDRE_NODE / sizeof(double), THIN_TO_A_BLOCK = TT_BLOCK / NODES };

/* An interval is thin if b - a is under WIDE, and under THIN times the roundings that a has
 * gathered. */
static const double THIN = 1.0 / 128, WIDE = 0.25;
/* Logarithms of probabilities. Under DEEP, the rounding of an interpolated logarithm would show in
 * the probability, so quadrature takes over. Under UNDERFLOW_LOG, the probability is 0 anyway. */
static const double DEEP = -200, UNDERFLOW_LOG = -750;
/* The most that the density's last two Legendre terms may be, over its first, for Gauss's rule to
 * serve. The rule's error is about the square of that ratio. */
static const double SMOOTH = 1e-7;
/* The most that rounding a node to a double may do to the log density. With more, quadrature takes
 * over. */
static const double NODE_ROUNDING = 1e-13;

/* The mass between two bounds, in the units of the region's mass. Unless the region has a gain
 * already, the part takes one of its own, as the difference of two tails would magnify the rounding
 * of their exponents. */
static tt_amount part_mass(const tt_measure *region, const double bounds[2]) {
    tt_measure m = region->log_gain > 0 ? *region : tt_measure_for(region->law, bounds, 1);
    m.rule = region->rule;
    if (m.log_gain > TT_HIGHEST_FLOOR) return TT_NOTHING;
    const tt_values left = tt_values_at(&m, tt_locate(m.law, bounds[0], 0)),
                    right = tt_values_at(&m, tt_locate(m.law, bounds[1], 0));
    const tt_amount mass = tt_mass_between(&m, &left, &right);
    return (tt_amount){mass.factor, mass.power - (m.log_gain - region->log_gain)};
}

/* log P(x < X <= y), by quadrature in each interval of the region that (x, y] overlaps. */
static double exact_log(const tt_truncated *t, double x, double y) {
    tt_amount sum = TT_NOTHING;
    for (size_t k = tt_truncated_find(t, x); k < t->count && t->intervals[k].low <= y; k++) {
        const tt_interval *one = &t->intervals[k];
        const double part[2] = {tt_max(x, one->left.point.x), tt_min(y, one->right.point.x)};
        if (part[0] < part[1]) sum = tt_amount_add(sum, part_mass(&t->measure, part));
    }
    return tt_min(tt_log_ratio(sum, t->mass), 0);
}

/* Whether (x, y] lies in one interval, and well clear of a density that is singular at z = 0. */
static bool is_regular(const tt_truncated *t, double x, double y) {
    const tt_interval *one = &t->intervals[tt_truncated_find(t, x)];
    const tt_law *law = t->measure.law;
    bool is_clear =
        law->branch[0].shape.alpha >= 1 || 2 * (y - x) < tt_max(x - law->zero.hi, law->zero.hi - y);
    return one->low <= x && y <= one->high && y - x <= DBL_MAX && is_clear;
}

/* log P(x < X <= y) from the density at the Gauss nodes, or NaN if the density is not smooth
 * enough. over_first is the density at each node, over that at the first. */
static double integrated_log(const double *log_f, const double *over_first, double x, double y) {
    double term[3] = {0}, spread = 0;
    for (size_t i = 0; i < NODES; i++) {
        double t = TT_LEGENDRE_NODE[i], previous = 1, legendre = t;
        for (int k = 1; k < NODES - 1; k++) {
            double next = ((2 * k + 1) * t * legendre - k * previous) * (1.0 / (k + 1));
            previous = legendre, legendre = next;
        }
        double weighed = 0.5 * TT_LEGENDRE_WEIGHT[i] * over_first[i];
        term[0] += weighed, term[1] += weighed * previous, term[2] += weighed * legendre;
        spread = tt_max(spread, fabs(log_f[i] - log_f[0]));
    }
    double noise = 16 * DBL_EPSILON * tt_max(fabs(log_f[0]), 1), ulp = DBL_EPSILON * fabs(x);
    bool is_smooth = fabs(term[1]) + fabs(term[2]) < SMOOTH / (2 * NODES) * term[0] &&
                     (spread - noise) * ulp < NODE_ROUNDING * (y - x);
    return is_smooth ? log_f[0] + tt_log(term[0]) + tt_log(y - x) : TT_NAN;
}

/* Set p[k] to log P(x[k] < X <= y[k]), for each listed k, whose interval is thin. */
static void thin_block(const tt_truncated *t, tt_interpolant *density, size_t count,
                       const size_t *listed, const double *x, const double *y, double *p) {
    double nodes[TT_BLOCK] = {0}, log_f[TT_BLOCK], over_first[TT_BLOCK];
    for (size_t i = 0; i < count * NODES; i++) {
        const size_t k = listed[i / NODES];
        bool regular = density->mode == TT_GROWING && is_regular(t, x[k], y[k]);
        nodes[i] =
            regular ? x[k] + (y[k] - x[k]) * (0.5 + 0.5 * TT_LEGENDRE_NODE[i % NODES]) : TT_NAN;
    }
    tt_quantity_block(density, count * NODES, nodes, log_f);
    for (size_t i = 0; i < count * NODES; i++) nodes[i] = log_f[i] - log_f[i / NODES * NODES];
    tt_simd->exp(count * NODES, nodes, over_first);
    for (size_t j = 0; j < count; j++) {
        const size_t k = listed[j];
        p[k] = integrated_log(log_f + j * NODES, over_first + j * NODES, x[k], y[k]);
        if (isnan(p[k])) p[k] = exact_log(t, x[k], y[k]);
    }
}

/* log P(x < X <= y) as the sum of its three factors' logarithms, for a probability that is near 1
 * or underflows. */
static double extreme_log(double a, double b) {
    return (tt_min(b, 0) - tt_log1p(tt_exp(-fabs(b)))) +
           (tt_min(-a, 0) - tt_log1p(tt_exp(-fabs(a)))) +
           (b - a > 1 ? tt_log1p(-tt_exp(a - b)) : tt_log(-tt_expm1(a - b)));
}

/* The roundings that the log odds carry beyond what their size shows. A rounding of w moves exp(-w)
 * by w roundings. In a nearly light tail, w reaches about minus the logarithm of the faint power
 * law's weight, however moderate the odds of a region there are. */
static double hidden_roundings(const tt_truncated *t) {
    const tt_law *law = t->measure.law;
    if (t->measure.log_gain > 0) return 0; /* the floor is factored out */
    const double alpha = law->branch[0].shape.alpha;
    const double weight = law->parameterization == TT_MITTAG_LEFFLER
                              ? 1 - alpha
                              : (2 - alpha) * (1 - fabs(law->beta));
    return tt_min(-t->log_mass, -tt_log(tt_min(weight, 1)));
}

static void between_block(tt_evaluator *e, bool logarithm, size_t n, const double *x,
                          const double *y, double *out) {
    const tt_truncated *t = &e->truncated;
    tt_interpolant *odds = &e->interpolants[TT_LOG_ODDS],
                   *density = &e->interpolants[TT_LOG_DENSITY];
    const size_t lanes = tt_whole_lanes(n);
    double a[TT_BLOCK], b[TT_BLOCK], below[TT_BLOCK], above[TT_BLOCK], gap[TT_BLOCK], p[TT_BLOCK];
    tt_quantity_block(odds, n, x, a);
    tt_quantity_block(odds, n, y, b);
    tt_simd->logistic(lanes, 1, b, below);
    tt_simd->logistic(lanes, -1, a, above);
    for (size_t i = 0; i < lanes; i++) gap[i] = a[i] - b[i];
    tt_simd->expm1(lanes, gap, p);
    for (size_t i = 0; i < lanes; i++) p[i] *= -below[i] * above[i];
    if (logarithm) tt_simd->log(lanes, p, below);
    memcpy(out, logarithm ? below : p, n * sizeof *out);

    size_t thin[TT_BLOCK], count = 0;
    const double roundings = 1 + hidden_roundings(t);
    for (size_t i = 0; i < n; i++) {
        const bool is_wide = -gap[i] >= tt_min(THIN * (roundings + fabs(a[i])), WIDE);
        const double depth = tt_min(b[i], -a[i]);
        if (depth < DEEP && depth > UNDERFLOW_LOG && !logarithm && x[i] < y[i]) {
            out[i] = tt_exp(exact_log(t, x[i], y[i]));
        } else if (is_wide && x[i] < y[i]) {
            if (logarithm && !(p[i] > TT_LEAST_FACTOR && p[i] < 1 - WIDE))
                out[i] = extreme_log(a[i], b[i]);
        } else if (x[i] < y[i]) {
            thin[count++] = i;
        } else {
            out[i] = x[i] >= y[i] ? (logarithm ? -TT_INF : 0) : TT_NAN;
        }
    }
    for (size_t k = 0; k < count; k += THIN_TO_A_BLOCK) {
        size_t some = count - k < THIN_TO_A_BLOCK ? count - k : THIN_TO_A_BLOCK;
        thin_block(t, density, some, thin + k, x, y, out);
    }
    for (size_t k = 0; k < count && !logarithm; k++) out[thin[k]] = tt_exp(out[thin[k]]);
}

tt_status tt_evaluate_between(tt_evaluator *e, bool logarithm, size_t count, const double *x,
                              const double *y, double *p) {
    for (size_t n; count; count -= n, x += n, y += n, p += n) {
        n = count < TT_BLOCK ? count : TT_BLOCK;
        between_block(e, logarithm, n, x, y, p);
    }
    return tt_evaluator_status(e);
}
