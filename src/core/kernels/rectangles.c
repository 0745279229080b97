/* From pairs of words to points in the rectangles of a user's map. */
#include "kernels/gather.h"

TT_LANE double along(const double *range, double fraction) {
    return tt_min(range[0] + fraction * (range[1] - range[0]), range[1]);
}

/* Both fractions keep their relative precision near 0, where a tail may lie. */
void ON_PATH(rectangles)(const tt_rectangles *r, size_t count, const uint64_t *words, output u,
                         output v, bool *restrict inner) {
    const size_t n = tt_whole_lanes(count), inner_bytes = r->inner_count * sizeof(tt_rectangle);
    const char *rows = (const char *)r->rows;
    uint64_t room[2 * TT_BLOCK], offset[TT_BLOCK];
    block across, among, up;
    words = padded(count, words, room);
    pick_rows(r->alias, rows, sizeof(tt_rectangle), n, words, offset, across, among);
    LANES(i, n) across[i] /= among[i], up[i] = (tt_to_double(words[2 * i + 1]) + 0.5) * 0x1p-64;
    for (size_t i = 0; i < count; i++) {
        const tt_rectangle *row = (const tt_rectangle *)(rows + offset[i]);
        u[i] = along(row->u, across[i]), v[i] = along(row->v, up[i]);
        inner[i] = offset[i] < inner_bytes;
    }
}
