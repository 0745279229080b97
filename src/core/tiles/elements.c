#include "tiles/elements.h"

#include <stdlib.h>

/* The kernel's tau is a double. Its rounding would show in S1 where it moves a law by more than
 * LONG_MOVE scales, and in S0 below CROWDED_ALPHA, where draws crowd against the support's end. */
static const double LONG_MOVE = 1000, CROWDED_ALPHA = 0.5;
/* As |tau| < 1e16, a law whose loc and scale are under this is within TT_MOST_POSITION, and need
 * not be built to be checked. */
static const double SURELY_NEAR = TT_MOST_POSITION * 1e-17;

/* Make *law that of element i, keeping its branches if they are the same. */
static tt_status set_law(tt_law *law, const tt_elements *e, size_t i) {
    if (law->branches && law->branch[0].shape.alpha == e->alpha[i] && law->beta == e->beta[i])
        return tt_law_place(law, e->loc[i], e->scale[i]);
    return tt_law_init(law, e->parameterization, e->alpha[i], e->beta[i], e->loc[i], e->scale[i]);
}

static bool is_whole(const tt_elements *e, size_t i) {
    return !e->bounds && e->high[i] == TT_INF &&
           e->low[i] <= (e->parameterization == TT_MITTAG_LEFFLER ? 0 : -TT_INF);
}

/* The shared intervals that overlap an element's bounds, or else those bounds alone. */
typedef struct {
    const double *bounds;
    size_t count;
    double low, high; /* the intervals' hull, cut to the element's bounds */
} overlap;

static overlap overlap_of(const tt_elements *e, size_t i) {
    overlap o = {e->bounds, e->bounds ? e->intervals : 1, e->low[i], e->high[i]};
    if (!o.bounds) return o;
    while (o.count && o.bounds[1] <= o.low) o.bounds += 2, o.count--;
    while (o.count && o.bounds[2 * o.count - 2] >= o.high) o.count--;
    if (o.count)
        o.low = tt_max(o.low, o.bounds[0]), o.high = tt_min(o.high, o.bounds[2 * o.count - 1]);
    return o;
}

size_t tt_elements_check(const tt_elements *e) {
    tt_law law = {0};
    for (size_t i = 0; i < e->count; i++) {
        if (!tt_in_range(e->parameterization, e->alpha[i], e->beta[i], e->loc[i], e->scale[i]))
            return i;
        const overlap o = overlap_of(e, i);
        if (!(e->low[i] < e->high[i]) || !o.count) return i;
        bool one_sided =
            e->parameterization == TT_MITTAG_LEFFLER || (e->alpha[i] < 1 && fabs(e->beta[i]) == 1);
        bool far = fabs(e->loc[i]) + e->scale[i] > SURELY_NEAR;
        if (!far && (!one_sided || is_whole(e, i))) continue;
        if (set_law(&law, e, i) || !tt_meets_support(&law, o.low, o.high)) return i;
    }
    return e->count;
}

/* n whole laws from element `first` on, straight from the map. */
static void fill_whole(const tt_elements *e, size_t first, size_t n, tt_law *law, tt_words *words,
                       double *out) {
    tt_whole_block block;
    double y[TT_BLOCK], move[TT_BLOCK];
    size_t lanes = tt_whole_lanes(n);
    const uint64_t *own = tt_words_take(words, 2 * n);
    size_t k = 0;
    do {
        size_t i = first + (k < n ? k : 0);
        block.first[k] = k < n ? own[2 * k] : 0;
        block.second[k] = k < n ? own[2 * k + 1] : 0;
        tt_scaled scale = tt_scaled_of(e->scale[i]);
        block.alpha[k] = e->alpha[i], block.beta[k] = e->beta[i];
        block.mantissa[k] = scale.mantissa, block.exponent[k] = scale.exponent;
    } while (++k < lanes);
    tt_simd->whole(e->parameterization, lanes, &block, y, move);
    for (k = 0; k < n; k++) {
        size_t i = first + k;
        bool s0 = e->parameterization == TT_STABLE_S0;
        if (s0 ? fabs(e->beta[i]) == 1 && e->alpha[i] < CROWDED_ALPHA : fabs(move[k]) > LONG_MOVE) {
            set_law(law, e, i);
            tt_dd origin = s0 ? law->zero : law->centre;
            out[i] = origin.hi + (origin.lo + y[k]);
        } else {
            out[i] = e->loc[i] + (e->scale[i] * move[k] + y[k]);
        }
    }
}

static tt_status tile(tt_kept *kept, overlap o) {
    double one[2], *bounds = o.count > 1 ? malloc(2 * o.count * sizeof *bounds) : one;
    if (!bounds) return TT_NO_MEMORY;
    if (o.count > 1) memcpy(bounds, o.bounds, 2 * o.count * sizeof *bounds);
    bounds[0] = o.low, bounds[2 * o.count - 1] = o.high;
    tt_status status =
        tt_tiling_init(&kept->tiling, &kept->law, bounds, o.count, TT_COARSE_REJECTION, NULL);
    if (bounds != one) free(bounds);
    return status;
}

static tt_status draw_truncated(tt_elements *e, size_t i, tt_words *words, double *out) {
    tt_element element = {e->alpha[i], e->beta[i], e->loc[i], e->scale[i], e->low[i], e->high[i]};
    size_t intervals = e->bounds ? e->intervals : 1;
    tt_kept *kept = tt_recent_find(&e->recent, &element, intervals);
    if (!kept) return TT_NO_MEMORY;
    if (!kept->tiling.law) {
        tt_status status = set_law(&kept->law, e, i);
        if (!status) status = tile(kept, overlap_of(e, i));
        if (status) return status;
    }
    tt_tiling_fill(&kept->tiling, words, 1, &out[i]);
    return TT_OK;
}

tt_status tt_elements_fill(tt_elements *e, tt_words *words, double *out) {
    tt_law law = {0};
    tt_status status = TT_OK;
    for (size_t i = 0; i < e->count && !status;) {
        tt_words_promise(words, 2 * (uint64_t)(e->count - i));
        size_t run = 0;
        while (run < TT_BLOCK && i + run < e->count && is_whole(e, i + run)) run++;
        if (run) fill_whole(e, i, run, &law, words, out);
        else status = draw_truncated(e, i, words, out);
        i += run ? run : 1;
    }
    return status;
}
