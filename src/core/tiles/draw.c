#include "tiles/tiling.h"

/* A block holds no more candidates than there are draws still missing, so the stream is that of a
 * loop over single candidates. */
void tt_tiling_fill(const tt_tiling *t, tt_words *words, size_t n, double *out) {
    const tt_kernels *kernels = tt_simd;
    tt_candidates *const candidates = TT_FASTEST(candidates, n >= TT_LONG_DRAWS);
    size_t done = 0;
    while (done + 1 < n) {
        size_t size = n - done < TT_BLOCK ? n - done : TT_BLOCK;
        _Alignas(64) double x[TT_BLOCK];
        tt_words_promise(words, 2 * (uint64_t)(n - done));
        candidates(t, size, tt_words_take(words, 2 * size), x);
        done += kernels->compact(size, x, out + done);
    }
    while (done < n) {
        double x = kernels->candidate(t, tt_words_take(words, 2));
        if (!isnan(x)) out[done++] = x;
    }
}

void tt_rectangles_points(const tt_rectangles *r, tt_words *words, size_t count, double *u,
                          double *v, bool *inner) {
    tt_words_promise(words, 2 * (uint64_t)count);
    for (size_t n; count; count -= n, u += n, v += n, inner += n) {
        n = count < TT_BLOCK ? count : TT_BLOCK;
        tt_simd->rectangles(r, n, tt_words_take(words, 2 * n), u, v, inner);
    }
}
