/* A bracketed secant method on one segment, in coordinates where the odds are nearly a
 * straight line. */
#include "density/quantile.h"

/* After SECANT_STEPS, every other step is a bisection of the bits of d. So the bracket closes
 * within MOST_STEPS, however badly the secant does. */
enum { SECANT_STEPS = 14, MOST_STEPS = 160 };

/* A search ends at a miss of the odds under TOLERANCE times max(1, |odds|), which is about their
 * own error. */
static const double TOLERANCE = 1e-15;
static const double FAR_BELOW = 40; /* odds this far under the target are lost in its rounding */
/* The secant's next error is about the product of its last two steps. If that product is under
 * SETTLED, the next point is taken untried. The estimate holds only near the root: the straightened
 * miss must be under SMALL_MISS, the odds' own miss under FEW_TOLERANCES, and the step under
 * SMALL_STEP. */
static const double SETTLED = 1e-18, SMALL_MISS = 1e-6, FEW_TOLERANCES = 1e9, SMALL_STEP = 1e-9;

double tt_odds_at_start(tt_interpolant *odds, size_t index) {
    if (index == odds->count) return TT_INF;
    tt_segment *segment = &odds->segments[index];
    const tt_interval *one = &odds->truncated->intervals[segment->interval];
    if (!isnan(segment->odds)) return segment->odds;
    if (segment->start == one->left.point.x) return segment->odds = one->odds;
    return segment->odds = tt_truncated_evaluate(odds->truncated, TT_LOG_ODDS, segment->interval,
                                                 segment->start, 0);
}

/* Whether x lies in a light tail, where the isoline's floor is above 1. */
static bool is_light(const tt_law *law, double x) {
    if (!law->branch[0].light && !law->branch[1].light) return false;
    tt_point p = tt_locate(law, x, 0);
    return tt_log_floor(&p) > 0;
}

static double squashed(double x) { return copysign(tt_log(1 + fabs(x)), x); }

/* As a function of log d, the odds are exponential near an anchor where they are finite, linear in
 * a heavy tail and exponential in a light one. This measure of the miss straightens all three. Odds
 * at the anchor far below the target, as at a rounded end of the support, count as none. */
static double straight_miss(double odds, double target, double at_anchor, bool light) {
    if (target - at_anchor > FAR_BELOW)
        return light ? squashed(odds) - squashed(target) : odds - target;
    double rise = odds - at_anchor, goal = target - at_anchor, share = (odds - target) / goal;
    if (!(rise > 0)) return -TT_INF;
    if (!light) return (odds - target) + tt_log(tt_expm1(-rise) / tt_expm1(-goal));
    return fabs(share) < 0.5 ? tt_log1p(share) : tt_log(rise / goal);
}

double tt_distance_at(tt_interpolant *interpolant, size_t index, double target, bool fully) {
    tt_segment *segment = &interpolant->segments[index];
    const tt_interval *one = &interpolant->truncated->intervals[segment->interval];
    const tt_law *law = interpolant->truncated->measure.law;
    double direction = segment->direction, anchor = segment->anchor;
    double at_anchor = tt_t_at_anchor(interpolant, index);
    if (target <= at_anchor) return 0;
    bool bounded = isfinite(direction > 0 ? one->high : one->low);
    bool light = is_light(law, anchor) || is_light(law, anchor + direction * segment->reach);
    double tolerance = TOLERANCE * tt_max(fabs(target), 1);
    double low = 0, high = segment->reach, last_d = 0, last_miss = TT_NAN, last_step = 1;
    double d = tt_min(tt_max(law->scale, fabs(anchor - tt_bulk(law))), 0.5 * high);
    for (int count = 0; count < MOST_STEPS; count++) {
        double odds = direction * tt_interpolant_in_segment(interpolant, segment, d);
        if (fabs(odds - target) <= tolerance) return d;
        if (odds < target && d == DBL_MAX) return TT_INF;
        *(odds < target ? &low : &high) = d;
        if (tt_bits(high) - tt_bits(low) <= 1 && (bounded || high < DBL_MAX)) break;
        if (!fully && anchor + direction * low == anchor + direction * high) break;

        double miss = straight_miss(odds, target, at_anchor, light);
        bool secant = isfinite(last_miss);
        double step = secant ? tt_log(d / last_d) * miss / (last_miss - miss) : -miss;
        double next = tt_exp_times(step, tt_scaled_of(d));
        bool near = fabs(miss) < SMALL_MISS && fabs(odds - target) < FEW_TOLERANCES * tolerance;
        if (secant && near && fabs(step) < SMALL_STEP && fabs(step * last_step) < SETTLED)
            return tt_clamp(next, low, high);
        if (isfinite(miss)) last_d = d, last_miss = miss, last_step = step;
        bool inside = next > low && next < high && (count < SECANT_STEPS || count % 2);
        bool may_overflow = high == DBL_MAX && !bounded && count > 2 && count < 2 * SECANT_STEPS;
        if (inside) d = next;
        else if (may_overflow && d < DBL_MAX) d = DBL_MAX;
        else d = tt_from_bits(tt_bits(low) + (tt_bits(high) - tt_bits(low)) / 2);
    }
    return high;
}

double tt_quantile(tt_interpolant *odds, double target) {
    const tt_truncated *truncated = odds->truncated;
    if (target == -TT_INF) return truncated->intervals[0].low;
    if (target == TT_INF) return truncated->intervals[truncated->count - 1].high;
    size_t index = tt_segment_below(odds, target);
    const tt_segment *segment = &odds->segments[index];
    return tt_x_at(odds, segment, tt_distance_at(odds, index, segment->direction * target, false));
}
