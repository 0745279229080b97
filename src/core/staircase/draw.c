/* One element's draw, which defines the stream. A candidate takes one word. If its height is
 * over the squeeze, a second word gives that height's further digits. */
#include "staircase/staircase.h"

/* An interval is thin only if its squeeze is at least LEAST_SQUEEZE, or it would reject too often;
 * and if it spans at most MOST_THIN_STEPS, which are looked at one by one. */
static const double LEAST_SQUEEZE = 0.25;
enum { MOST_THIN_STEPS = 64 };

tt_frame tt_frame_of(const tt_staircase *s, double loc, double scale) {
    const tt_steps *t = &s->steps;
    tt_dd move = t->log_move != 0 ? (tt_dd){t->log_move * tt_log(scale), 0} : t->move;
    bool moves = t->log_move != 0 || t->move.hi != 0;
    tt_dd origin = moves ? tt_moved_origin(loc, scale, move) : (tt_dd){loc, 0};
    return (tt_frame){origin, scale, s->is_empty ? TT_NAN : tt_inverse_scale(origin.hi, scale)};
}

static double envelope_at(tt_step_row row, double distance) {
    double root = 1 + row.bend * (distance - row.start);
    return row.top / (root * root);
}

/* Widen the range of heights to hold the density between two values of d on one side. The envelope
 * is monotone over each step. */
static void take_in(const tt_steps *t, double near, double far, double *floor, double *top) {
    const size_t first = tt_row_of_distance(t, near), last = tt_row_of_distance(t, far);
    if (last - first >= MOST_THIN_STEPS) *floor = 0;
    for (size_t i = first; i <= last && *floor > 0; i++) {
        double inner = envelope_at(t->rows[i], i > first ? t->rows[i].start : fabs(near));
        double outer = envelope_at(t->rows[i], i < last ? t->rows[i + 1].start : fabs(far));
        *top = tt_max(*top, tt_max(inner, outer));
        *floor = tt_min(*floor, tt_min(inner, outer) * t->squeeze[i] / TT_HEIGHTS);
    }
}

bool tt_find_thin(const tt_steps *t, tt_plan *c) {
    if (!(c->bounds.low < c->bounds.high)) return false;
    /* A bound beyond an end of the support stands for that end. */
    if (t->left.area == 0) c->bounds.from = tt_max(c->bounds.from, 0);
    if (t->right.area == 0) c->bounds.to = tt_min(c->bounds.to, -0.0);
    const double from = c->bounds.from, to = c->bounds.to;
    double floor = TT_INF, top = 0;
    if (from < 0) take_in(t, to < 0 ? to : -0.0, from, &floor, &top);
    if (to > 0) take_in(t, from > 0 ? from : 0, to, &floor, &top);
    c->top = top, c->squeeze = top > 0 ? floor / top : 0;
    return c->squeeze >= LEAST_SQUEEZE;
}

static double area_beyond(const tt_steps *t, double d) {
    return tt_area_beyond(t->rows[tt_row_of_distance(t, d)], d);
}

tt_plan tt_plan_for(const tt_staircase *s, tt_frame frame, double low, double high) {
    tt_plan c = {.route = TT_TILED, .frame = frame};
    if (isnan(frame.inverse)) return c;
    c.bounds = tt_bounds_of(&s->steps, frame, low, high);
    const double from = c.bounds.from, to = c.bounds.to;
    c.extent =
        tt_extent_of(&s->steps, from, to, area_beyond(&s->steps, from), area_beyond(&s->steps, to));
    c.route = c.extent.whole > 0 ? TT_WIDE : tt_find_thin(&s->steps, &c) ? TT_THIN : TT_TILED;
    return c;
}

/* A candidate's height over its envelope. */
static double height_of(uint64_t word, tt_words *words) {
    return ((double)(word % TT_HEIGHTS) + tt_uniform(tt_word(words))) / TT_HEIGHTS;
}

/* The approximation decides, unless the height is within its error. */
static bool is_under_density(const tt_staircase *s, double d, double height) {
    const tt_approximation *approximation = &s->approximations[!signbit(d)];
    const double log_height = tt_log(height) - tt_log(TT_AREA_UNIT);
    const double octaves = tt_log(fabs(d)) / TT_LOG2;
    const tt_approximation_cell *cell = tt_approximation_at(approximation, octaves);
    if (octaves >= cell->from) {
        double clearance = tt_approximated(cell, octaves) - log_height;
        if (fabs(clearance) > cell->error) return clearance > 0;
    }
    return log_height < tt_side_log_density(approximation, tt_max(fabs(d), TT_NEAREST_D));
}

/* A candidate from a remainder, by the tiles, or NaN if it is outside the bounds. A remainder's
 * area is its probability, so any draw from it will do. */
static tt_status try_remainder(const tt_staircase *s, const tt_plan *c, const tt_step_row *row,
                               double side, double height, tt_words *words, double *out) {
    *out = TT_NAN;
    if (row->start == 0) { /* the sum that holds its area was rounded up */
        tt_amount taken = {height * (row->area - row[1].area) / TT_AREA_UNIT, 0};
        if (tt_log_ratio(taken, s->inner_remainders[side > 0]) > 0) return TT_OK;
    }
    tt_law law = s->standard;
    tt_law_place(&law, 0, c->frame.scale);
    const double near = side * row->start * law.scale,
                 far = side * (row->start == 0 ? row[1].start : TT_INF) * law.scale;
    const double bounds[2] = {tt_min(near, far), tt_max(near, far)};
    tt_tiling tiling;
    tt_status status = tt_tiling_init(&tiling, &law, bounds, 1, TT_COARSE_REJECTION, NULL);
    if (status) return status == TT_EMPTY ? TT_OK : status;
    double y;
    tt_tiling_fill(&tiling, words, 1, &y);
    tt_tiling_free(&tiling);
    const tt_dd origin = c->frame.origin;
    const double first = origin.hi + s->steps.first, last = origin.hi + s->steps.last;
    if ((c->bounds.low <= first || (c->bounds.low - origin.hi) - origin.lo <= y) &&
        (c->bounds.high >= last || y <= (c->bounds.high - origin.hi) - origin.lo))
        *out = tt_clamp(origin.hi + (origin.lo + y), c->bounds.low, c->bounds.high);
    return TT_OK;
}

static tt_status draw_wide(const tt_staircase *s, const tt_plan *c, tt_words *words, double *out) {
    const tt_steps *t = &s->steps;
    for (;;) {
        const uint64_t word = tt_word(words);
        const double u = tt_uniform(word), area = tt_is_broad(t, c->bounds.from, c->bounds.to)
                                                      ? tt_broad_area(t, c->extent, u)
                                                      : tt_area_at(c->extent, u);
        const size_t index = tt_row_of_area(t, area);
        const tt_step_row *row = &t->rows[index];
        if (row->top == 0) {
            double height = height_of(word, words);
            tt_status status = try_remainder(s, c, row, copysign(1, area), height, words, out);
            if (status || !isnan(*out)) return status;
            continue;
        }
        const double d = tt_distance_of_area(*row, area);
        if (tt_is_under_squeeze(t, index, word) ||
            is_under_density(s, d, height_of(word, words) * envelope_at(*row, fabs(d)))) {
            *out = tt_placed_draw(c->frame, d, c->bounds.low, c->bounds.high);
            return TT_OK;
        }
    }
}

static double draw_thin(const tt_staircase *s, const tt_plan *c, tt_words *words) {
    for (;;) {
        const uint64_t word = tt_word(words);
        const double d = c->bounds.from + tt_uniform(word) * (c->bounds.to - c->bounds.from);
        if (tt_is_under_thin_squeeze(c, word) ||
            is_under_density(s, d != 0 ? d : c->bounds.to, height_of(word, words) * c->top))
            return tt_thin_draw(c->bounds, word);
    }
}

tt_status tt_draw_by_plan(const tt_staircase *s, const tt_plan *c, tt_words *words, double *out) {
    if (c->route == TT_WIDE) return draw_wide(s, c, words, out);
    *out = draw_thin(s, c, words);
    return TT_OK;
}
