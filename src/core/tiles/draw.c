#include "tiles/tiling.h"

/* A block holds no more candidates than there are draws still missing, so the stream is that of a
 * loop over single candidates. */
uint64_t tt_tiling_fill(const tt_tiling *t, bitgen_t *rng, size_t n, double *out) {
    uint64_t (*const next)(void *) = rng->next_uint64, words = 0;
    const tt_alias alias = t->alias;
    void *const state = rng->state;
    for (size_t done = 0; done < n;) {
        size_t size = n - done < TT_BLOCK ? n - done : TT_BLOCK;
        tt_candidates picked;
        double x[TT_BLOCK];
        for (size_t i = 0; i < size; i++) {
            uint64_t first = next(state);
            tt_pick(alias, &picked, i, first, next(state));
        }
        tt_simd->candidates(t, size, &picked, x);
        for (size_t i = 0; i < size; i++) {
            out[done] = x[i];
            done += !isnan(x[i]);
        }
        words += 2 * size;
    }
    return words;
}
