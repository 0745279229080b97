#include "math/roots.h"

/* Widths of a bracket, over its distance from the nearer end of the range. Under NARROW, the logit
 * is as good as straight, and is not worth its logarithms. Under SETTLED, a search that has found
 * no slope may end. A step under FINEST would be lost in the position's rounding. */
static const double NARROW = 0x1p-10, SETTLED = 0x1p-40, FINEST = 0x1p-50;
/* Differences of values, in ulps of the target. A step aims at a change of at least NUDGE_ULPS, or
 * it might never pass the root. Ends within CLOSE_ULPS may end the search. A slope is taken only
 * over CLEAR_ULPS, as a shorter rise is much rounding. */
static const double NUDGE_ULPS = 8, CLOSE_ULPS = 64, CLEAR_ULPS = 1024;
/* A clear rise between two neighbouring doubles is a jump if it is JUMP times that over the next
 * BESIDE ulps. Within CLEAR_ULPS of an end of the range, even a smooth function may be that steep.
 */
static const double JUMP = 8, BESIDE = 8;
/* After so many steps every other one is a bisection, so that bad interpolations cannot drag on. */
enum { TRUSTED_STEPS = 24 };

static double ulp_of(double x) { return tt_max(DBL_EPSILON * fabs(x), DBL_TRUE_MIN); }

/* From the latest position to the nearer end of the range. */
static double distance(const tt_root_search *s) {
    return tt_min(s->latest.position - s->start, s->stop - s->latest.position);
}

static tt_trial trial_at(const tt_root_search *s, double position, double value, bool is_wide) {
    if (!is_wide) return (tt_trial){position, value, TT_NAN, TT_NAN};
    double ratio = value / s->target;
    return (tt_trial){position, value, tt_log((position - s->start) / (s->stop - position)),
                      ratio > 0 ? tt_log(ratio) : TT_NAN};
}

/* The share of the way from a to b at which y is 0, or NaN if the three points are too bent. */
static double interpolated(double a, double b, double c, double ya, double yb, double yc) {
    double along = (a - b) / (c - b), up = (ya - yb) / (yc - yb);
    if (!(up * up < along && (1 - up) * (1 - up) < 1 - along)) return TT_NAN;
    return ya / (yb - ya) * (yc / (yb - yc)) +
           (c - a) / (b - a) * (ya / (yc - ya)) * (yb / (yc - yb));
}

/* The position whose logit is `move` above that of the latest trial. */
static double moved_in_logit(const tt_root_search *s, double move) {
    const double from = s->latest.position, below = from - s->start, above = s->stop - from;
    if (fabs(move) < 1) {
        double growth = tt_expm1(move);
        return from + below * (above * growth / (above + below * (1 + growth)));
    }
    const double logit = s->latest.logit + move, small = tt_exp(-fabs(logit));
    const double offset = (s->stop - s->start) * (small / (1 + small));
    return logit < 0 ? s->start + offset : s->stop - offset;
}

static bool is_wide(const tt_root_search *s) {
    return fabs(s->opposite.position - s->latest.position) > NARROW * distance(s) &&
           !isnan(s->latest.logit + s->opposite.logit);
}

/* The position to try next, before it is kept clear of the bracket's ends. */
static double proposal(const tt_root_search *s) {
    const tt_trial a = s->latest, b = s->opposite, c = s->previous;
    const bool bisects = s->steps > TRUSTED_STEPS && s->steps % 2, wide = is_wide(s);
    const bool in_logs = wide && isfinite(a.log_ratio + b.log_ratio + c.log_ratio);
    const double ya = in_logs ? a.log_ratio : a.value - s->target,
                 yb = in_logs ? b.log_ratio : b.value - s->target,
                 yc = in_logs ? c.log_ratio : c.value - s->target;
    double share = s->steps == 0 ? tt_clamp(ya / (ya - yb), NARROW, 1 - NARROW)
                   : wide        ? interpolated(a.logit, b.logit, c.logit, ya, yb, yc)
                                 : interpolated(a.position, b.position, c.position, ya, yb, yc);
    if (ya == 0 && s->previous.value != s->target) share = 0;
    if (bisects || !(share >= 0 && share <= 1)) share = 0.5;
    return wide ? moved_in_logit(s, share * (b.logit - a.logit))
                : a.position + share * (b.position - a.position);
}

/* The run, or position over value, from the latest trial to another. Over a wide range, the
 * function is taken to be a power. */
static double run_from(const tt_root_search *s, tt_trial other) {
    const tt_trial own = s->latest;
    const double width = fabs(other.position - own.position);
    const double as_power = fabs((other.logit - own.logit) / (other.log_ratio - own.log_ratio));
    return width > 0.5 * distance(s) && isfinite(as_power)
               ? as_power * distance(s) / fabs(own.value)
               : width / fabs(other.value - own.value);
}

/* The nearest point whose value differs clearly from the latest gives the slope. */
static void note_run(tt_root_search *s) {
    const tt_trial others[] = {s->reference, s->opposite, s->previous};
    double nearest = TT_INF;
    for (int k = 0; k < 3; k++) {
        const double width = fabs(others[k].position - s->latest.position);
        if (fabs(others[k].value - s->latest.value) > CLEAR_ULPS * ulp_of(s->target) &&
            width < nearest)
            nearest = width, s->reference = others[k];
    }
    const double run = nearest < TT_INF ? run_from(s, s->reference) : TT_NAN;
    if (isfinite(run)) s->run = run, s->has_slope = true;
}

/* Choose the next position, unless the bracket is as narrow as the values can tell. */
static bool go_on(tt_root_search *s) {
    const double low = tt_min(s->latest.position, s->opposite.position),
                 high = tt_max(s->latest.position, s->opposite.position);
    const double width = high - low, rise = fabs(s->opposite.value - s->latest.value);
    const double ulp = ulp_of(s->target), near = distance(s), middle = low + 0.5 * width;
    note_run(s);
    /* Close values are not enough: one end may lie far along a stretch where the function is flat.
     */
    const bool is_close = rise <= CLOSE_ULPS * ulp &&
                          width <= (s->has_slope ? CLOSE_ULPS * ulp * s->run : SETTLED * near);
    if (is_close) return false;
    if (!(low < middle && middle < high)) {
        s->is_checking = rise > CLEAR_ULPS * ulp && 4 * BESIDE * width < s->stop - s->start;
        s->next = low - s->start > s->stop - high ? low - BESIDE * width : high + BESIDE * width;
        return s->is_checking;
    }
    /* A step of at least `least` soon puts a point just beyond the root, which closes the
     * bracket. */
    const bool is_stuck = fabs(s->latest.value - s->previous.value) <= ulp &&
                          fabs(s->latest.value - s->target) <= NUDGE_ULPS * ulp;
    const double least =
        tt_max(tt_max(NUDGE_ULPS * ulp * s->run, FINEST * near),
               is_stuck * NUDGE_ULPS * fabs(s->latest.position - s->previous.position));
    const double first = low + tt_max(tt_min(least, NARROW * (low - s->start)), ulp_of(low)),
                 last = high - tt_max(tt_min(least, NARROW * (s->stop - high)), ulp_of(high));
    s->next = tt_clamp(proposal(s), first, last);
    /* In a discrete function, the bracket often comes from a neighbour with the very same root. */
    if (s->steps == 2 && s->latest.value == s->previous.value)
        s->next =
            tt_from_bits(tt_bits(s->opposite.position) + 2 * (s->opposite.position == low) - 1);
    if (!(first < last && low < s->next && s->next < high)) s->next = middle;
    return true;
}

bool tt_search_begin(tt_root_search *s, double start, double stop, double target,
                     const double position[2], const double value[2]) {
    *s = (tt_root_search){.start = start, .stop = stop, .target = target};
    s->latest = s->previous = s->reference = trial_at(s, position[0], value[0], true);
    s->opposite = trial_at(s, position[1], value[1], true);
    s->run = (position[1] - position[0]) / fabs(value[1] - value[0]);
    if ((value[0] > target) != (value[1] > target)) return go_on(s);
    if (fabs(value[1] - target) < fabs(value[0] - target)) s->latest = s->opposite;
    s->opposite = s->latest;
    return false;
}

bool tt_search_step(tt_root_search *s, double value) {
    if (s->is_checking) {
        const double a = s->latest.value, b = s->opposite.value;
        const double beside = tt_min(fabs(value - a), fabs(value - b));
        const bool is_interior = distance(s) > CLEAR_ULPS * ulp_of(s->latest.position);
        s->jumps = beside == 0 || (is_interior && JUMP * beside < fabs(a - b));
        return false;
    }
    const tt_trial trial = trial_at(s, s->next, value, is_wide(s));
    if ((value > s->target) == (s->latest.value > s->target)) s->previous = s->latest;
    else s->previous = s->opposite, s->opposite = s->latest;
    s->latest = trial, s->steps++;
    return go_on(s);
}

tt_crossing tt_search_result(const tt_root_search *s) {
    const bool in_order = s->latest.position < s->opposite.position;
    const tt_trial low = in_order ? s->latest : s->opposite,
                   high = in_order ? s->opposite : s->latest;
    const double width = high.position - low.position;
    const double share = s->jumps ? 0.5 : (s->target - low.value) / (high.value - low.value);
    const double error = tt_min(ulp_of(s->target) * s->run, distance(s));
    return (tt_crossing){low.position, high.position, share >= 0 && share <= 1 ? share * width : 0,
                         s->jumps ? 0 : error,
                         s->jumps    ? tt_max(low.value, high.value)
                         : width > 0 ? s->target
                                     : TT_INF};
}
