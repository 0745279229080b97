/* The integrals along an isoline, from the nodes that its branch shares.
 *
 * For one isoline, the nodes fall in three parts. Where u is small, the integrands are series in u,
 * and the nodes' moments give their sums. Where u is large they are constant. Only the window
 * between needs an exponential at each node. */
#include "density/rule.h"
#include "kernels/kernels.h"

/* Up to this u, TT_MOMENTS terms of the series leave under 2e-17. */
static const double SERIES_U = 0.6, LOG_SERIES_U = -0.52;
static const double LAST_U = 42;        /* the window ends here, where u exp(-u) is 2e-17 */
static const double LOG_WINDOW = 5;     /* the window's width in log u, at most about */
static const double SLOPE_MARGIN = 1.2; /* for the error of tt_slope_at */
/* The series takes in nodes down to LOG_NEGLIGIBLE under the window in log u. Beyond FINE_SLOPE the
 * step is so fine that those nodes may fill over MOST_BATCHES, and quadrature is then quicker. */
static const double LOG_NEGLIGIBLE = -39, FINE_SLOPE = 12, MOST_BATCHES = 16;
/* Beyond this log floor, the rounding of so large a shift would show in u, and quadrature takes
 * over. */
static const double DEEPEST_LOG_FLOOR = 12;

/* The sum of the weights of all the nodes before the one at r, as a share of the branch. That is
 * the logistic function p, corrected by the formula of Euler and Maclaurin. */
static double share_before(double r, double step) {
    const double q = 1 / (1 + r), p = r * q, s = p * q, h2 = step * step;
    /* The odd derivatives of dp / dt = s, over (q - p) s. */
    const double third = 1 - 12 * s, fifth = 1 + s * (-60 + 360 * s),
                 seventh = 1 + s * (-252 + s * (5040 - 20160 * s)),
                 ninth = 1 + s * (-1020 + s * (52920 + s * (-604800 + 1814400 * s)));
    const double late =
        fifth * (1. / 30240) - h2 * (seventh * (1. / 1209600) - h2 * ninth * (1. / 47900160));
    return p + s * (h2 * (q - p) * (1. / 12 - h2 * (third * (1. / 720) - h2 * late)) - 0.5 * step);
}

/* The share of the weights from the node at r on: by symmetry, that node's and those before its
 * mirror image. */
static double share_from(double r, double step) {
    return share_before(1 / r, step) + step * r / ((1 + r) * (1 + r));
}

/* The steepest slope in the window that starts at t, or NaN if that ends beyond the reach. */
static double window_slope(tt_branch_rule *b, double t, double level) {
    const double last = tt_crossing_of(b, level + LOG_WINDOW);
    if (isnan(last)) return last;
    double slope = tt_max(tt_slope_at(b, t), tt_slope_at(b, last));
    for (int node = (int)(t + TT_REACH) - TT_REACH + 1; node < last; node++)
        slope = tt_max(slope, tt_slope_at(b, node));
    return SLOPE_MARGIN * slope;
}

/* Near alpha = 1, a steep window may have a long and gentle rise behind it. The series would need
 * all of that rise at the window's fine step, and quadrature is quicker. */
static bool has_long_series(tt_branch_rule *b, const tt_grid *grid, double t, double level) {
    const double first = tt_crossing_of(b, level + LOG_NEGLIGIBLE);
    return !(t - first < MOST_BATCHES * TT_NODES * grid->step);
}

/* The integrals of u, for a window that starts near t, or NaN if they fail. The side is the one
 * that may be small: that of exp(-u) if t <= 0, and otherwise that of 1 - exp(-u). */
static tt_sums sum_nodes(tt_rule *rule, const tt_branch_rule *b, tt_grid *grid, const tt_point *p,
                         double shift, double delta, double t) {
    const tt_sums failure = {TT_NAN, TT_NAN};
    const double most = SERIES_U / (1 + delta), length = p->branch->shape.length;
    const bool above = t <= 0;

    /* Find a batch that the series reaches into. */
    int index = (int)(t / (TT_NODES * grid->step) + grid->half_count) - grid->half_count;
    tt_batch *batch;
    double factor;
    for (int way = 0;; index += way) {
        if (!(batch = tt_batch_at(rule, b, grid, index))) return failure;
        factor = tt_exp(tt_shift_from(&batch->isoline, p) + shift);
        if (way <= 0 && factor * batch->nodes.u[0] > most) way = -1;
        else if (factor * batch->nodes.u[TT_NODES - 1] <= most) way = 1;
        else break;
    }
    if (!batch->is_summed && !tt_sum_batch(rule, b, grid, index)) return failure;
    int first = 0;
    for (int i = TT_ROW - 1; i < TT_NODES; i += TT_ROW) first += factor * batch->nodes.u[i] <= most;
    tt_sums sum = tt_simd->series(batch->nodes.moments[first], factor, delta);
    first *= TT_ROW;
    if (above)
        sum.side =
            length * share_before(batch->first_r * grid->ratio[first], grid->step) - sum.side;

    /* Towards the middle of the branch the weights grow as exp(t), which exp(-u) must outweigh. */
    const double last_u = LAST_U - tt_min(t, 0);
    for (;; first = 0) {
        int end = 0;
        for (int i = 0; i < TT_NODES; i += TT_ROW) end += factor * batch->nodes.u[i] < last_u;
        end *= TT_ROW;
        if (end > first) {
            const tt_sums window =
                tt_simd->window((size_t)(end - first), batch->nodes.u + first,
                                batch->nodes.weight + first, factor, delta, above);
            sum.side += window.side, sum.band += window.band;
        }
        if (end < TT_NODES) {
            if (!above)
                sum.side += length * share_from(batch->first_r * grid->ratio[end], grid->step);
            return sum;
        }
        tt_batch *next = tt_batch_at(rule, b, grid, ++index);
        if (!next) return failure;
        factor /= tt_fall(batch, next);
        batch = next;
    }
}

/* From the integrals of u to those of w = floor + u. */
static tt_integrals with_floor(tt_integrals of_u, double length, double log_floor, double delta) {
    const double floor = tt_exp(log_floor), height = tt_exp(-floor);
    const double thick = floor * delta, loss = tt_expm1(-thick);
    const double own = thick > DBL_EPSILON / 4 ? -loss / delta : floor;
    const double band = own * of_u.above + (1 + loss) * of_u.band;
    const double below = length * -tt_expm1(-floor) + height * of_u.below;
    if (log_floor > TT_DEEP_LOG_FLOOR)
        return (tt_integrals){of_u.above, below, band / floor, log_floor, true, 0};
    return (tt_integrals){height * of_u.above, below, height * band, log_floor, false, 0};
}

/* Returns whether the rule serves the isoline. */
static bool integrate(tt_rule *rule, const tt_point *p, double shift, double delta,
                      tt_integrals *result) {
    tt_branch_rule *b = tt_rule_on(rule, p->branch);
    if (!b) return false;
    const double length = p->branch->shape.length;
    const double from_origin = tt_shift_from(&b->origin, p) + shift;
    const double log_floor = b->log_floor + from_origin;
    const bool is_light = p->branch->light;
    if (is_light && !(log_floor < DEEPEST_LOG_FLOOR)) return false;
    if (is_light && b->series[0] == 0) { /* the exponential law, whose u is 0 */
        *result = with_floor((tt_integrals){.above = length}, length, log_floor, delta);
        return true;
    }

    const double level = LOG_SERIES_U - from_origin, t = tt_crossing_of(b, level);
    if (isnan(t)) return false;
    const bool has_one_step = b->steepest < 2 * TT_LEAST_SLOPE;
    const double slope = has_one_step ? b->steepest : window_slope(b, t, level);
    if (isnan(slope)) return false;
    if (slope > TT_MOST_SLOPE && b->steepest == TT_MOST_SLOPE) {
        *result = tt_integrate_steep(p, shift, tt_exp(t));
        return true;
    }

    tt_grid *grid = tt_grid_for(rule, b, slope);
    if (!grid || (slope > FINE_SLOPE && has_long_series(b, grid, t, level))) return false;
    const tt_sums sum = sum_nodes(rule, b, grid, p, shift, delta, t);
    const double above = t <= 0 ? sum.side : length - sum.side,
                 below = t <= 0 ? length - sum.side : sum.side;
    *result = (tt_integrals){above, below, sum.band, -TT_INF, false, 0};
    if (is_light) *result = with_floor(*result, length, log_floor, delta);
    return sum.side + sum.band < TT_INF;
}

tt_integrals tt_integrate_by_rule(tt_rule *rule, const tt_point *p, double shift, double delta) {
    tt_integrals result;
    return integrate(rule, p, shift, delta, &result) ? result : tt_integrate(p, shift, delta);
}
