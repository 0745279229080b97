#include "tiles/tiling.h"

/* A block holds no more candidates than there are draws still missing, so the stream is that of a
 * loop over single candidates. */
uint64_t tt_tiling_fill(const tt_tiling *t, bitgen_t *rng, size_t n, double *out) {
    uint64_t (*const next)(void *) = rng->next_uint64, words = 0;
    const tt_alias alias = t->alias;
    const tt_tile *tiles = t->tiles;
    void *const state = rng->state;
    for (size_t done = 0; done < n;) {
        size_t size = n - done < TT_BLOCK ? n - done : TT_BLOCK;
        tt_candidates picked;
        double x[TT_BLOCK];
        if (t->whole) {
            for (size_t i = 0; i < size; i++) {
                picked.first[i] = next(state);
                picked.second[i] = next(state);
            }
        } else {
            for (size_t i = 0; i < size; i++) {
                uint64_t first = next(state);
                tt_pick(tiles, alias, &picked, i, first, next(state));
            }
        }
        tt_simd->candidates(t, size, &picked, x);
        done += tt_simd->compact(size, x, out + done);
        words += 2 * size;
    }
    return words;
}
