/* One element's first candidate, with the bits that it has in a block, and far less delay. Its two
 * bounds go side by side as in tt_step_constants, since the compiler would branch on their signs.
 */
#include "kernels/loops.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef int64_t two_masks __attribute__((vector_size(16)));

TT_LANE tt_two both(double x) { return (tt_two){x, x}; }
TT_LANE tt_two swapped(tt_two x) { return (tt_two){x[1], x[0]}; }
TT_LANE tt_two kept(two_masks mask, tt_two x) { return (tt_two)(mask & (two_masks)x); }
TT_LANE tt_two picked(two_masks mask, tt_two x, tt_two y) {
    return (tt_two)((mask & (two_masks)x) | (~mask & (two_masks)y));
}

TT_LANE tt_two greater(tt_two x, tt_two y) {
#ifdef __SSE2__
    return _mm_max_pd(x, y);
#else
    return picked(x > y, x, y);
#endif
}

TT_LANE bool all(two_masks mask) {
#ifdef __SSE2__
    return _mm_movemask_pd((tt_two)mask) == 3;
#else
    return mask[0] & mask[1];
#endif
}

/* tt_area_at, with both sides worked out at once. */
TT_LANE double area_at(tt_two beyond, tt_two left, tt_two whole, double u) {
    const tt_two along = (tt_two){u, 1 - u} * whole, area = beyond + along;
    return picked(along < left, -area, swapped(area))[0];
}

double ON_PATH(step)(const tt_steps *t, const tt_step_constants *l, double low, double high,
                     uint64_t word) {
    const tt_two x = {low, -high}, sides = {t->left.area, t->right.area};
    const tt_two offset = (picked(x > l->open, x, l->far) - l->origin_hi) + l->origin_lo;
    const two_masks sign = (two_masks)both(-0.0), is_outer = offset < 0;
    const tt_two size = greater((tt_two)(~sign & (two_masks)offset), l->nearest) * l->inverse;
    const tt_two d = (tt_two)((sign & (two_masks)offset) | (two_masks)size);
    const bool is_broad = all(d < l->broad);
    double area;
    if (is_broad) {
        area = area_at(both(0), sides, sides + swapped(sides), tt_uniform(word));
    } else {
        const tt_step_row *first = &t->rows[tt_row_of_distance(t, d[0])],
                          *last = &t->rows[tt_row_of_distance(t, -d[1])];
        const tt_two s = size - (tt_two){first->start, last->start};
        const tt_two beyond =
            (tt_two){first->area, last->area} -
            (tt_two){first->top, last->top} * s / (1 + (tt_two){first->bend, last->bend} * s);
        const two_masks other_is_outer = {is_outer[1], is_outer[0]};
        const tt_two parts =
            kept(is_outer, picked(other_is_outer, sides, swapped(beyond)) - beyond);
        const tt_two whole = parts + swapped(parts);
        /* This test is a little stricter than tt_is_wide, so what passes here is wide in a block
         * too. */
        if (!all((whole > l->least_share * beyond + l->least_area) & (size > l->inner)))
            return TT_NAN;
        area = area_at(beyond, parts, whole, tt_uniform(word));
    }
    const size_t row = tt_row_of_area(t, area);
    if (!tt_is_under_squeeze(t, row, word)) return TT_NAN;
    const double drawn = tt_distance_of_area(t->rows[row], area);
    const double clear = 1 - 0x1p-30; /* a draw within this share of a bound is surely inside */
    if (is_broad && !all((tt_two){drawn, -drawn} > clear * d)) return TT_NAN;
    const tt_two within = greater(x, l->open);
    return tt_clamp(l->origin_hi[0] + (l->scale * drawn + l->origin_lo[1]), within[0], -within[1]);
}
