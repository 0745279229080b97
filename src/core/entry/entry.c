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

/* Not inlined, so that the common case has no buffer of words on its stack. */
__attribute__((noinline)) double tt_entry_after_spare(void *z, bitgen_t *bitgen) {
    tt_floating callers = tt_enter();
    tt_words words;
    tt_words_through(&words, bitgen);
    double x = tt_ziggurat_after_spare(z, &words);
    tt_leave(callers);
    return x;
}

double tt_entry_ziggurat_draw(void *ziggurat, bitgen_t *bitgen) {
    tt_ziggurat *z = ziggurat;
    if (z->strip_count == 0) return tt_entry_tiles_draw(&z->tiling, bitgen);
    uint64_t word = bitgen->next_uint64(bitgen->state);
    /* A box's step is normal and its draw finite, so this raises no flag that anyone reports. */
    if (tt_box_slot(z->boxes, word) < z->boxes.count) return tt_box_draw(z->boxes, word);
    return tt_entry_after_spare(z, bitgen);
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

static void fill_or_nan(const tt_stepped_law *stepped, tt_words *words, double low, double high,
                        size_t n, double *out) {
    tt_floating callers = tt_enter();
    if (tt_stepped_law_fill(stepped, low, high, words, n, out))
        for (size_t i = 0; i < n; i++) out[i] = TT_NAN;
    tt_leave(callers);
}

__attribute__((noinline)) static double after_first(const tt_stepped_law *stepped, bitgen_t *bitgen,
                                                    uint64_t word, double low, double high) {
    tt_words words;
    tt_words_resume(&words, bitgen, word);
    double x;
    fill_or_nan(stepped, &words, low, high, 1, &x);
    return x;
}

double tt_entry_staircase_between(void *law, bitgen_t *bitgen, double low, double high) {
    const tt_stepped_law *stepped = law;
    if (!isless(low, high)) return TT_NAN;
    low = tt_max(low, stepped->low), high = tt_min(high, stepped->high);
    if (!tt_meets_support(&stepped->law, low, high)) return TT_NAN;
    const uint64_t word = bitgen->next_uint64(bitgen->state);
    /* Beyond the reach of the steps, a product could overflow. */
    const tt_step_constants *constants = &stepped->constants;
    const bool serves =
        !isnan(constants->scale) && low < -constants->far[1] && high > constants->far[0];
    const double x =
        serves ? tt_simd->step(&stepped->staircase->steps, constants, low, high, word) : TT_NAN;
    return isnan(x) ? after_first(stepped, bitgen, word, low, high) : x;
}

void tt_entry_staircase_fill(void *stepped, bitgen_t *bitgen, size_t n, double *out) {
    tt_words words;
    tt_words_through(&words, bitgen);
    fill_or_nan(stepped, &words, -TT_INF, TT_INF, n, out);
}
