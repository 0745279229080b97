#include "entry/entry.h"

#include "cpu/floating.h"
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
