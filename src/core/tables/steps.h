/* The table of a staircase, which staircase/ builds, and the formulas that read it. The kernels
 * and the single draws share them, and so give the same bits.
 *
 * d is the distance from the standard law's origin, with a sign for its side. Each octave of |d| is
 * cut into equal steps. At a distance s into a step, its roof is top / (1 + bend s)^2, which lies
 * above the density. Areas under the roof are added up from the outside, on each side. */
#ifndef TT_TABLES_STEPS_H
#define TT_TABLES_STEPS_H

#include "math/pair.h"

/* Within these, nothing in a draw can overflow or underflow. */
#define TT_NEAREST_D 0x1p-620
#define TT_FARTHEST_D 0x1p601
#define TT_WIDEST_SCALE 0x1p400
#define TT_FARTHEST_ORIGIN 0x1p960

enum {
    TT_HEIGHTS = 1 << 12, /* a word's low bits give a candidate's height, and the rest its place */
    TT_OCTAVES = 1 << 12, /* of the doubles of either sign */
};

typedef struct {
    double start, area; /* |d| at the inner edge, and the area beyond that */
    double top, bend;
} tt_step_row;

/* Turns the leading bits of a double into an index, as finely as its octave needs. */
typedef struct {
    uint32_t shift, base;
} tt_octave;

/* The parts of a side that have no steps are its rests. Each has a row with no top. */
typedef struct {
    double inner, outer; /* the |d| at which the steps begin and end */
    double area;
    double least_area; /* of an interval on this side alone, for the outer rest not to matter */
} tt_side;

typedef struct {
    tt_step_row *rows; /* outwards on the left, and then on the right */
    uint16_t *sure;    /* of each row: the heights that are under the density all the way across */
    uint16_t *guide;   /* by an area's leading bits: the first row that can hold it */
    tt_side left, right;
    double least_share; /* of the area beyond it, under which an interval's own would cancel */
    tt_pair move;       /* the origin is loc + scale (move + log_move log(scale)) */
    double log_move;
    double first, last; /* 0 if the support ends at the origin, and otherwise infinite */
    tt_octave by_distance[TT_OCTAVES], by_area[TT_OCTAVES];
} tt_steps;

/* x = origin + scale d. The inverse of the scale is NaN if the steps cannot serve. */
typedef struct {
    tt_pair origin;
    double scale, inverse;
} tt_frame;

/* An element's bounds, within the support; and the same as values of d, within the steps' ends. */
typedef struct {
    double low, high, from, to;
} tt_bounds;

/* The area between them: on the left side and on both, and what lies beyond each bound. */
typedef struct {
    double left, whole, beyond_from, beyond_to;
} tt_extent;

TT_LANE uint32_t tt_index(const tt_octave *octaves, double x) {
    const tt_octave octave = octaves[tt_bits(x) >> 52];
    return (uint32_t)(tt_bits(x) >> octave.shift) + octave.base;
}

TT_LANE tt_pair tt_moved_origin(double loc, double scale, tt_pair move) {
    return tt_pair_add((tt_pair){loc, 0}, tt_pair_multiply(move, (tt_pair){scale, 0}));
}

TT_LANE double tt_inverse_scale(double origin, double scale) {
    bool safe = (scale > 1 / TT_WIDEST_SCALE) & (scale < TT_WIDEST_SCALE) &
                (fabs(origin) < TT_FARTHEST_ORIGIN);
    return tt_choose(safe, 1 / scale, TT_NAN);
}

TT_LANE double tt_standardised(const tt_steps *t, tt_frame f, double x) {
    double offset = ((x - f.origin.hi) - f.origin.lo) + 0.0;
    double size = tt_clamp(fabs(offset), f.scale * TT_NEAREST_D, f.scale * TT_FARTHEST_D);
    return tt_max(tt_min(copysign(size, offset) * f.inverse, t->right.outer), -t->left.outer);
}

/* An end of the support need not be a double, so a bound at its rounded value includes it. */
TT_LANE tt_bounds tt_bounds_of(const tt_steps *t, tt_frame f, double low, double high) {
    double first = f.origin.hi + t->first, last = f.origin.hi + t->last;
    double from = tt_choose(low <= first, -t->left.outer, tt_standardised(t, f, low));
    double to = tt_choose(high >= last, t->right.outer, tt_standardised(t, f, high));
    /* A bound within a rest takes in all of that. */
    return (tt_bounds){tt_max(low, first), tt_min(high, last),
                       tt_choose(from < 0, tt_min(from, -t->left.inner), from),
                       tt_choose(to > 0, tt_max(to, t->right.inner), to)};
}

TT_LANE double tt_area_beyond(tt_step_row row, double d) {
    double s = fabs(d) - row.start;
    return row.area - row.top * s / (1 + row.bend * s);
}

/* Given the area beyond each bound. The whole is 0 unless the interval is wide: its area keeps
 * enough digits, and is not mostly that of a rest. */
TT_LANE tt_extent tt_extent_of(const tt_steps *t, double from, double to, double beyond_from,
                               double beyond_to) {
    beyond_from = tt_choose(from > -t->left.outer, beyond_from, 0);
    beyond_to = tt_choose(to < t->right.outer, beyond_to, 0);
    double most_left = tt_choose(from < 0, tt_choose(to < 0, beyond_to, t->left.area), 0);
    double most_right = tt_choose(to > 0, tt_choose(from > 0, beyond_from, t->right.area), 0);
    double left = most_left - tt_choose(from < 0, beyond_from, 0);
    double whole = left + (most_right - tt_choose(to > 0, beyond_to, 0));
    double least = t->least_share * (most_left + most_right) +
                   tt_choose(to > 0, t->right.least_area, t->left.least_area);
    return (tt_extent){left, tt_choose(whole > least, whole, 0), beyond_from, beyond_to};
}

/* The area beyond a candidate, with the sign of its side. */
TT_LANE double tt_candidate_area(tt_extent e, uint64_t word) {
    double u = tt_uniform(word), along = u * e.whole;
    return tt_choose(along < e.left, -(e.beyond_from + along), e.beyond_to + (1 - u) * e.whole);
}

/* The row that holds it. The guide is so fine that the loop seldom runs. */
TT_LANE size_t tt_row_of_area(const tt_steps *t, double area) {
    size_t row = t->guide[tt_index(t->by_area, area)];
    const uint64_t size = tt_bits(fabs(area));
    row += tt_bits(t->rows[row + 1].area) > size;
    while (__builtin_expect(tt_bits(t->rows[row + 1].area) > size, 0)) row++;
    return row;
}

TT_LANE double tt_distance_of_area(tt_step_row row, double area) {
    double within = row.area - fabs(area);
    return copysign(row.start + within / (row.top - row.bend * within), area);
}

TT_LANE double tt_placed_draw(tt_frame f, double d, double low, double high) {
    return tt_clamp(f.origin.hi + (f.origin.lo + f.scale * d), low, high);
}

TT_LANE bool tt_is_sure(const tt_steps *t, size_t row, uint64_t word) {
    return word % TT_HEIGHTS < t->sure[row];
}

#endif
