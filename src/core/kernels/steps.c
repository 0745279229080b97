/* The staircase's common case: from each element's bounds and one word to its draw. */
#include "kernels/gather.h"

typedef struct {
    block hi, lo, inverse;
    const double *scale;
} frames;

typedef struct {
    block start, area, top, bend;
} rows;

TT_LANE tt_frame frame_at(const frames *f, size_t i) {
    return (tt_frame){{f->hi[i], f->lo[i]}, f->scale[i], f->inverse[i]};
}

TT_LANE tt_step_row row_at(const rows *r, size_t i) {
    return (tt_step_row){r->start[i], r->area[i], r->top[i], r->bend[i]};
}

TT_LANE void set_origin(frames *f, size_t i, tt_dd origin) {
    f->hi[i] = origin.hi, f->lo[i] = origin.lo;
}

TT_LANE void find_frames(const tt_steps *t, size_t n, input loc, input scale, frames *restrict f) {
    const tt_dd move = t->move;
    const double log_move = t->log_move;
    if (log_move != 0) {
        block logs;
        log_ratios(n, each(scale), same(1), logs);
        LANES(i, n)
            set_origin(f, i, tt_moved_origin(loc[i], scale[i], (tt_dd){log_move * logs[i], 0}));
    } else if (move.hi != 0) {
        LANES(i, n) set_origin(f, i, tt_moved_origin(loc[i], scale[i], move));
    } else {
        LANES(i, n) set_origin(f, i, (tt_dd){loc[i], 0});
    }
    LANES(i, n) f->inverse[i] = tt_inverse_scale(f->hi[i], scale[i]);
    f->scale = scale;
}

/* The rows at these offsets, in bytes. */
TT_LANE void fetch(const tt_step_row *table, size_t n, const uint64_t *offset, rows *restrict r) {
#ifdef TT_BUILD_AVX2
    for (size_t i = 0; i < n; i += TT_LANES) {
        __m256d start, area, top, bend;
        gather(&table->start, offset + i, &start, &area);
        gather(&table->top, offset + i, &top, &bend);
        _mm256_storeu_pd(r->start + i, start), _mm256_storeu_pd(r->area + i, area);
        _mm256_storeu_pd(r->top + i, top), _mm256_storeu_pd(r->bend + i, bend);
    }
#else
    for (size_t i = 0; i < n; i++) {
        const tt_step_row row = table[offset[i] / sizeof row];
        r->start[i] = row.start, r->area[i] = row.area, r->top[i] = row.top, r->bend[i] = row.bend;
    }
#endif
}

static void areas_beyond(const tt_steps *t, size_t n, input d, output area) {
    uint64_t offset[TT_BLOCK], differs = 0;
    LANES(i, n) differs |= tt_bits(d[i]) ^ tt_bits(d[0]);
    if (!differs) { /* as where that side has no bound */
        double all = tt_area_beyond(t->rows[tt_row_of_distance(t, d[0])], d[0]);
        LANES(i, n) area[i] = all;
        return;
    }
    rows r;
    for (size_t i = 0; i < n; i++) offset[i] = tt_row_of_distance(t, d[i]) * sizeof(tt_step_row);
    fetch(t->rows, n, offset, &r);
    LANES(i, n) area[i] = tt_area_beyond(row_at(&r, i), d[i]);
}

size_t ON_PATH(steps)(const tt_steps *restrict t, size_t n, const tt_step_inputs *in,
                      const uint64_t *restrict words, tt_step_outputs *restrict out) {
    frames f;
    find_frames(t, n, in->loc, in->scale, &f);
    input low = in->low, high = in->high;
    const double least = in->least, most = in->most;
    LANES(i, n) {
        tt_bounds b =
            tt_bounds_of(t, frame_at(&f, i), tt_max(low[i], least), tt_min(high[i], most));
        out->low[i] = b.low, out->high[i] = b.high, out->from[i] = b.from, out->to[i] = b.to;
    }

    block beyond_from, beyond_to, left, area;
    uint64_t any_broad = 0;
    areas_beyond(t, n, out->from, beyond_from);
    areas_beyond(t, n, out->to, beyond_to);
    LANES(i, n) {
        tt_extent e = tt_extent_of(t, out->from[i], out->to[i], beyond_from[i], beyond_to[i]);
        out->whole[i] = e.whole, left[i] = e.left;
        area[i] = tt_choose(e.whole > 0, tt_area_at(e, tt_uniform(words[i])), 0);
        any_broad |= tt_bits(tt_choose(tt_is_broad(t, out->from[i], out->to[i]), 1, 0));
    }
    if (any_broad)
        LANES(i, n) {
            tt_extent e = {left[i], out->whole[i], beyond_from[i], beyond_to[i]};
            area[i] = tt_choose(tt_is_broad(t, out->from[i], out->to[i]),
                                tt_broad_area(t, e, tt_uniform(words[i])), area[i]);
        }

    /* An area of 0 leads to a row with no squeeze. */
    uint64_t offset[TT_BLOCK];
    size_t undecided = 0;
    for (size_t i = 0; i < n; i++) {
        size_t row = tt_row_of_area(t, area[i]);
        offset[i] = row * sizeof(tt_step_row);
        out->undecided[undecided] = (uint8_t)i;
        undecided += !tt_is_under_squeeze(t, row, words[i]);
    }
    rows r;
    fetch(t->rows, n, offset, &r);
    LANES(i, n) {
        double d = tt_distance_of_area(row_at(&r, i), area[i]);
        out->x[i] = tt_placed_draw(frame_at(&f, i), d, out->low[i], out->high[i]);
    }
    return undecided;
}

/* The lanes' verdicts are joined as bits: a sum of doubles would not vectorise, as its order
 * matters. */
bool ON_PATH(are_plain)(size_t n, const tt_step_inputs *in, double first, double last) {
    /* How far, relatively, a bound must clear an end of the support: far more than that end's
     * rounding. */
    const double clear = 1e-12;
    input loc = in->loc, scale = in->scale, low = in->low, high = in->high;
    const double least = in->least, most = in->most;
    uint64_t odd = 0;
    LANES(i, n) {
        double from = tt_max(least, low[i]), to = tt_min(most, high[i]);
        double room =
            tt_min((to - loc[i]) - scale[i] * (first + clear * tt_min(fabs(first), TT_HUGE)),
                   scale[i] * (last - clear * tt_min(fabs(last), TT_HUGE)) - (from - loc[i]));
        bool plain = (from < to) & (room > clear * fabs(loc[i])) &
                     (scale[i] > 1 / TT_WIDEST_SCALE) & (scale[i] < TT_WIDEST_SCALE) &
                     (fabs(loc[i]) < TT_FARTHEST_ORIGIN);
        odd |= tt_bits(tt_choose(plain, 0, 1));
    }
    return !odd;
}
