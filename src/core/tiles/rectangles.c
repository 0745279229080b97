#include "tiles/rectangles.h"

#include "kernels/kernels.h"

void tt_rectangles_points(const tt_rectangles *r, tt_words *words, size_t count, double *u,
                          double *v, bool *inner) {
    tt_words_promise(words, 2 * (uint64_t)count);
    for (size_t n; count; count -= n, u += n, v += n, inner += n) {
        n = count < TT_BLOCK ? count : TT_BLOCK;
        tt_simd->rectangles(r, n, tt_words_take(words, 2 * n), u, v, inner);
    }
}
