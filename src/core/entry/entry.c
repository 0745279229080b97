#include "entry/entry.h"

#include "cpu/floating.h"
#include "staircase/staircase.h"
#include "ziggurat/ziggurat.h"

double tt_entry_tiles_draw(void *tiling, bitgen_t *bitgen) {
    tt_floating callers = tt_enter();
    double x;
    do {
        uint64_t words[2];
        words[0] = bitgen->next_uint64(bitgen->state);
        words[1] = bitgen->next_uint64(bitgen->state);
        x = tt_simd->candidate(tiling, words);
    } while (isnan(x));
    tt_leave(callers);
    return x;
}

void tt_entry_tiles_fill(void *tiling, bitgen_t *bitgen, size_t n, double *out) {
    tt_floating callers = tt_enter();
    tt_words words;
    tt_words_through(&words, bitgen);
    tt_tiling_fill(tiling, &words, n, out);
    tt_leave(callers);
}

static bool is_line(double low, double high) { return low == -TT_INF && high == TT_INF; }

double tt_entry_tiles_between(void *tiling, bitgen_t *bitgen, double low, double high) {
    return is_line(low, high) ? tt_entry_tiles_draw(tiling, bitgen) : TT_NAN;
}

/* Apart, so that the common case has no buffer on its stack. */
__attribute__((noinline)) double tt_entry_after_spare(void *z, bitgen_t *bitgen, uint64_t word) {
    tt_floating callers = tt_enter();
    tt_words words;
    tt_words_resume(&words, bitgen, word);
    double x;
    tt_ziggurat_fill(z, &words, 1, &x);
    tt_leave(callers);
    return x;
}

double tt_entry_ziggurat_draw(void *ziggurat, bitgen_t *bitgen) {
    tt_ziggurat *z = ziggurat;
    if (z->strip_count == 0) return tt_entry_tiles_draw(&z->tiling, bitgen);
    uint64_t word = bitgen->next_uint64(bitgen->state);
    /* A box's step is normal and its draw finite, so this raises no flag that anyone reports. */
    if (tt_box_slot(z->boxes, word) < z->boxes.count) return tt_box_draw(z->boxes, word);
    return tt_entry_after_spare(z, bitgen, word);
}

void tt_entry_ziggurat_fill(void *ziggurat, bitgen_t *bitgen, size_t n, double *out) {
    tt_floating callers = tt_enter();
    tt_words words;
    tt_words_through(&words, bitgen);
    tt_ziggurat_fill(ziggurat, &words, n, out);
    tt_leave(callers);
}

double tt_entry_ziggurat_between(void *ziggurat, bitgen_t *bitgen, double low, double high) {
    return is_line(low, high) ? tt_entry_ziggurat_draw(ziggurat, bitgen) : TT_NAN;
}

/* All the draws that are not settled at once. The first word may have been taken already. */
__attribute__((noinline)) static void fill_between(const tt_stepped_law *stepped, bitgen_t *bitgen,
                                                   const uint64_t *first, double low, double high,
                                                   size_t n, double *out) {
    tt_floating callers = tt_enter();
    tt_words words;
    if (first) tt_words_resume(&words, bitgen, *first);
    else tt_words_through(&words, bitgen);
    if (tt_stepped_law_fill(stepped, low, high, &words, n, out))
        for (size_t i = 0; i < n; i++) out[i] = TT_NAN;
    tt_leave(callers);
}

/* The limits in tables/steps.h keep the common cases from raising a flag that anyone reports. */
double tt_entry_staircase_between(void *law, bitgen_t *bitgen, double low, double high) {
    const tt_stepped_law *stepped = law;
    const tt_steps *t = &stepped->staircase->steps;
    if (!isless(low, high)) return TT_NAN;
    uint64_t word;
    const uint64_t *taken = NULL;
    if (!isnan(stepped->frame.inverse)) {
        const tt_bounds b =
            tt_bounds_of(t, stepped->frame, tt_max(low, stepped->low), tt_min(high, stepped->high));
        const tt_extent extent = tt_extent_between(t, b);
        if (extent.whole > 0 && b.low < b.high) {
            word = bitgen->next_uint64(bitgen->state), taken = &word;
            const double area = tt_candidate_area(extent, word);
            const size_t row = tt_row_of_area(t, area);
            if (tt_is_sure(t, row, word))
                return tt_placed_draw(stepped->frame, tt_distance_of_area(t->rows[row], area),
                                      b.low, b.high);
        }
    }
    double x;
    fill_between(stepped, bitgen, taken, low, high, 1, &x);
    return x;
}

double tt_entry_staircase_draw(void *stepped, bitgen_t *bitgen) {
    return tt_entry_staircase_between(stepped, bitgen, -TT_INF, TT_INF);
}

void tt_entry_staircase_fill(void *stepped, bitgen_t *bitgen, size_t n, double *out) {
    fill_between(stepped, bitgen, NULL, -TT_INF, TT_INF, n, out);
}
