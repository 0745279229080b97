/* One law on a staircase, whose draws may each have bounds of their own. */
#include "staircase/staircase.h"

static tt_step_constants constants_of(const tt_steps *t, tt_frame f) {
    const double reach = f.scale * TT_FARTHEST_D, nearest = f.scale * TT_NEAREST_D;
    const double inner = tt_max(t->left.inner, t->right.inner), share = 3 * t->least_share;
    const double area = 2 * tt_max(t->left.least_area, t->right.least_area);
    const tt_two origin = {f.origin.hi, -f.origin.hi}, far = origin - reach;
    const bool serves = fabs(f.origin.hi) < reach / 4 && !isnan(f.inverse);
    return (tt_step_constants){
        .open = {t->first == 0 ? origin[0] : far[0], t->last == 0 ? origin[1] : far[1]},
        .far = far,
        .origin_hi = origin,
        .origin_lo = {0 - f.origin.lo, 0 + f.origin.lo},
        .nearest = {nearest, nearest},
        .inverse = {f.inverse, f.inverse},
        .broad = {-t->left.broad, -t->right.broad},
        .inner = {inner, inner},
        .least_share = {share, share},
        .least_area = {area, area},
        .scale = serves ? f.scale : TT_NAN,
    };
}

tt_status tt_stepped_law_place(tt_stepped_law *stepped, const tt_staircase *s, double loc,
                               double scale) {
    if (!tt_in_range(s->law.parameterization, 1, 0, loc, scale)) return TT_BAD_PARAMETER;
    const tt_frame frame = tt_frame_of(s, loc, scale);
    *stepped = (tt_stepped_law){
        s, loc, scale, -TT_INF, TT_INF, frame, constants_of(&s->steps, frame), s->law, {0}};
    return tt_law_place(&stepped->law, loc, scale);
}

tt_status tt_stepped_law_truncate(tt_stepped_law *stepped, double low, double high) {
    const double bounds[2] = {stepped->low = low, stepped->high = high};
    const tt_plan plan = tt_plan_for(stepped->staircase, stepped->frame, low, high);
    if (plan.route != TT_TILED || (isinf(low) && isinf(high))) return TT_OK;
    return tt_tiling_init(&stepped->tiling, &stepped->law, bounds, 1, TT_COARSE_REJECTION, NULL);
}

tt_status tt_stepped_law_fill(const tt_stepped_law *stepped, double low, double high,
                              tt_words *words, size_t n, double *out) {
    low = tt_max(stepped->low, low), high = tt_min(stepped->high, high);
    if (!tt_meets_support(&stepped->law, low, high)) return TT_EMPTY;
    if (stepped->tiling.law && low == stepped->low && high == stepped->high) {
        tt_tiling_fill(&stepped->tiling, words, n, out);
        return TT_OK;
    }
    if (n == 1) {
        const tt_plan plan = tt_plan_for(stepped->staircase, stepped->frame, low, high);
        if (plan.route != TT_TILED) return tt_draw_by_plan(stepped->staircase, &plan, words, out);
    }
    tt_step_elements c = {stepped->staircase,
                          n,
                          {&stepped->loc, false},
                          {&stepped->scale, false},
                          {&low, false},
                          {&high, false},
                          -TT_INF,
                          TT_INF,
                          .unstepped.count = 0};
    tt_status status = tt_step_elements_fill(&c, words, out);
    tt_recent_free(&c.unstepped.recent);
    return status;
}
