/* The table of a staircase, which staircase/ builds, and the formulas that read it. The kernels
 * and the single draws share them, and so give the same bits.
 *
 * d is the distance from the standard law's origin, with a sign for its side. Each octave of |d| is
 * cut into equal steps. At a distance s into a step, its envelope is top / (1 + bend s)^2, which
 * lies above the density. Areas under the envelope are added up from the outside, on each side. */
#pragma once

#include "math/double_double.h"

/* While |d|, the scale and the origin keep within these bounds, nothing in a draw can overflow or
 * underflow. */
#define TT_NEAREST_D 0x1p-620
#define TT_FARTHEST_D 0x1p601
#define TT_WIDEST_SCALE 0x1p400
#define TT_FARTHEST_ORIGIN 0x1p960

enum {
    TT_HEIGHTS = 1 << 12, /* a word's low bits give a candidate's height, the others its place */
    TT_OCTAVES = 1 << 12, /* the exponents of the doubles, once for each sign */
};

typedef struct {
    double start, area; /* |d| at the inner edge, and the area beyond that */
    double top, bend;
} tt_step_row;

/* Turns the leading bits of a double into an index, as finely as its octave needs. */
typedef struct {
    uint32_t base;
    uint16_t shift;
    uint16_t remainder; /* in by_distance, the row of the outer remainder on the octave's side */
} tt_octave;

/* The parts of a side that have no steps are its remainders. Each has a row with no top, and after
 * the outer one comes a row with no area. */
typedef struct {
    double inner; /* the |d| at which the inner remainder ends, or 0 */
    double broad; /* a |d| beyond which little of the law lies */
    double area;
    double least_area; /* an interval here with less area could be mostly outer remainder */
} tt_side;

typedef struct {
    tt_step_row *rows; /* outwards on the left, and then on the right */
    uint16_t *squeeze; /* for each row, how many heights are under the density all across */
    uint16_t *guide;   /* by an area's leading bits: the first row that can hold it */
    tt_side left, right;
    /* An interval with less than this share of the area beyond it is not wide: its own area, a
     * difference, would cancel. */
    double least_share;
    tt_dd move; /* the origin is loc + scale (move + log_move log(scale)) */
    double log_move;
    double first, last; /* the support in d: 0 where it ends at the origin, or else infinite */
    tt_octave by_distance[TT_OCTAVES], by_area[TT_OCTAVES];
} tt_steps;

/* x = origin + scale d. The inverse of the scale is NaN if the steps cannot serve. */
typedef struct {
    tt_dd origin;
    double scale, inverse;
} tt_frame;

/* An element's bounds within the support: low and high in x, and from and to in d. */
typedef struct {
    double low, high, from, to;
} tt_bounds;

/* The area between an element's bounds: the part on the left side, the whole, and what lies beyond
 * each bound. */
typedef struct {
    double left, whole, beyond_from, beyond_to;
} tt_extent;

typedef double tt_two __attribute__((vector_size(16), aligned(8)));

/* What single draws in one frame need, worked out beforehand. Each pair is for low, and for
 * -high. */
typedef struct {
    tt_two open, far; /* a bound at or beyond `open` stands for `far` */
    tt_two origin_hi, origin_lo, nearest, inverse;
    tt_two broad, inner, least_share, least_area;
    double scale; /* NaN if these constants cannot serve */
} tt_step_constants;

TT_LANE uint32_t tt_index(const tt_octave *octaves, double x) {
    const tt_octave octave = octaves[tt_bits(x) >> 52];
    return (uint32_t)(tt_bits(x) >> octave.shift) + octave.base;
}

/* A bound in an outer remainder has no area beyond it, so that all of the remainder is taken in. */
TT_LANE uint32_t tt_row_of_distance(const tt_steps *t, double d) {
    const uint32_t row = tt_index(t->by_distance, d),
                   remainder = t->by_distance[tt_bits(d) >> 52].remainder;
    return row < remainder ? row : remainder + 1;
}

TT_LANE tt_dd tt_moved_origin(double loc, double scale, tt_dd move) {
    return tt_dd_add((tt_dd){loc, 0}, tt_dd_multiply(move, (tt_dd){scale, 0}));
}

TT_LANE double tt_inverse_scale(double origin, double scale) {
    bool safe = (scale > 1 / TT_WIDEST_SCALE) & (scale < TT_WIDEST_SCALE) &
                (fabs(origin) < TT_FARTHEST_ORIGIN);
    return tt_choose(safe, 1 / scale, TT_NAN);
}

/* The d of a low bound, given the x at which the support starts. That x need not be a double, so a
 * bound at its rounded value is taken as beyond it. */
TT_LANE double tt_standardised(tt_frame f, double low, double first) {
    double offset = tt_choose(low <= first, -TT_INF, (low - f.origin.hi) + (0 - f.origin.lo));
    double size = tt_clamp(fabs(offset), f.scale * TT_NEAREST_D, f.scale * TT_FARTHEST_D);
    return copysign(size * f.inverse, offset);
}

TT_LANE tt_bounds tt_bounds_of(const tt_steps *t, tt_frame f, double low, double high) {
    const double first = f.origin.hi + t->first, last = f.origin.hi + t->last;
    const tt_frame mirrored = {tt_dd_negate(f.origin), f.scale, f.inverse};
    return (tt_bounds){tt_max(low, first), tt_min(high, last), tt_standardised(f, low, first),
                       -tt_standardised(mirrored, -high, -last)};
}

/* The area under the envelope that lies further out than d, which is in the row's step. */
TT_LANE double tt_area_beyond(tt_step_row row, double d) {
    double s = fabs(d) - row.start;
    return row.area - row.top * s / (1 + row.bend * s);
}

/* Whether the area between two bounds will serve. The area must keep enough digits of the sums that
 * it comes from, must not be mostly an outer remainder's, and must leave out no part of an inner
 * remainder. */
TT_LANE bool tt_is_wide(const tt_steps *t, double from, double to, double whole, double sums) {
    double least =
        t->least_share * sums + tt_choose(to > 0, t->right.least_area, t->left.least_area);
    return (whole > least) & ((from > 0) | (-from >= t->left.inner)) &
           ((to < 0) | (to >= t->right.inner));
}

/* An interval's extent, from the area beyond each bound. The whole is 0 unless the interval is
 * wide. */
TT_LANE tt_extent tt_extent_of(const tt_steps *t, double from, double to, double beyond_from,
                               double beyond_to) {
    double most_left = tt_choose(from < 0, tt_choose(to < 0, beyond_to, t->left.area), 0);
    double most_right = tt_choose(to > 0, tt_choose(from > 0, beyond_from, t->right.area), 0);
    double left = most_left - tt_choose(from < 0, beyond_from, 0);
    double whole = left + (most_right - tt_choose(to > 0, beyond_to, 0));
    bool is_wide = tt_is_wide(t, from, to, whole, most_left + most_right);
    return (tt_extent){left, tt_choose(is_wide, whole, 0), beyond_from, beyond_to};
}

/* The area beyond the candidate at a share u of the extent, with the sign of its side. */
TT_LANE double tt_area_at(tt_extent e, double u) {
    double along = u * e.whole;
    return tt_choose(along < e.left, -(e.beyond_from + along), e.beyond_to + (1 - u) * e.whole);
}

TT_LANE bool tt_is_broad(const tt_steps *t, double from, double to) {
    return (-from > t->left.broad) & (to > t->right.broad);
}

/* A broad interval first tries the whole law's candidate, which a loop of single draws can compute
 * before it knows the bounds. If that falls outside, its place there is a fresh uniform number. */
TT_LANE double tt_broad_area(const tt_steps *t, tt_extent e, double u) {
    const tt_extent all = {t->left.area, t->left.area + t->right.area, 0, 0};
    double below = u * all.whole, above = (1 - u) * all.whole;
    bool is_below = below < e.beyond_from, is_outside = is_below | (above < e.beyond_to);
    double outside = tt_choose(is_outside, e.beyond_from + e.beyond_to, all.whole);
    double fresh = tt_min(tt_choose(is_below, below, e.beyond_from + above) / outside, 1 - 0x1p-53);
    return tt_choose(is_outside, tt_area_at(e, fresh), tt_area_at(all, u));
}

/* The row that holds the candidate with this area beyond it. The guide is so fine that the loop
 * seldom runs. */
TT_LANE size_t tt_row_of_area(const tt_steps *t, double area) {
    size_t row = t->guide[tt_index(t->by_area, area)];
    const uint64_t size = tt_bits(fabs(area));
    row += tt_bits(t->rows[row + 1].area) > size;
    while (__builtin_expect(tt_bits(t->rows[row + 1].area) > size, 0)) row++;
    return row;
}

/* The inverse of tt_area_beyond. The area has the sign of its side. */
TT_LANE double tt_distance_of_area(tt_step_row row, double area) {
    double within = row.area - fabs(area);
    return copysign(row.start + within / (row.top - row.bend * within), area);
}

TT_LANE double tt_placed_draw(tt_frame f, double d, double low, double high) {
    return tt_clamp(f.origin.hi + (f.origin.lo + f.scale * d), low, high);
}

TT_LANE bool tt_is_under_squeeze(const tt_steps *t, size_t row, uint64_t word) {
    return word % TT_HEIGHTS < t->squeeze[row];
}
