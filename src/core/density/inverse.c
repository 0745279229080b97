/* Each segment's t (see quantile.h) is cut into cells, in which log d is nearly straight: by
 * octaves of the rise of t from the anchor while that is small, and then by octaves of 1 + |t|.
 * Neighbours share the root at their seam and keep to their own side of it, so quantiles rise. */
#include "density/inverse.h"

#include <stdlib.h>

#include "density/quantile.h"
#include "kernels/kernels.h"

enum {
    STEP_BITS = 3, /* eight cells to an octave */
    /* Near cells span the 37 octaves from LEAST_RISE to MOST_RISE, and far cells the 10 up to
     * FARTHEST_T. */
    NEAR_CELLS = 37 << STEP_BITS,
    FAR_CELLS = 10 << STEP_BITS,
    /* A segment's slots: its first cell, the near ones, and the far ones of either sign. */
    FIRST_SLOT = 0,
    NEAR_SLOTS = 1,
    FAR_SLOTS = NEAR_SLOTS + NEAR_CELLS,
    SLOTS = FAR_SLOTS + 2 * FAR_CELLS,
    MOST_ROUNDS = 8, /* of the secant method, which typically takes four */
};

/* The range of the rise that the near cells cover. Below it, t has too few digits for more than a
 * line. */
static const double LEAST_RISE = 0x1p-35, MOST_RISE = 4;
static const double FARTHEST_T = 1022; /* far beyond the logarithm of any double */
/* The errors in t, over max(1, |t|), that are allowed: TOLERANCE for a cell's polynomial, and CLOSE
 * for each node that the polynomial goes through. */
static const double TOLERANCE = 6e-14;
static const double CLOSE = 1e-15;
/* A cell with fewer doubles of x than this gets no polynomial: the secant is soon done there. */
static const double FEW_DOUBLES = 4;
/* An error of so many roundings of log d passes, whatever it means for t: no polynomial does
 * better. */
static const double ROUNDINGS = 4;

struct tt_inverse_segment {
    /* The anchor's t, and the first cell's width in t, which is 0 until both are known. */
    double at_anchor, first_rise;
    uint32_t cell[SLOTS]; /* 0 until made */
};

struct tt_inverse_cell {
    enum { SOLVED, LINE, INTERPOLATED } kind;
    double low, high;         /* d at the seams */
    double middle, stretch;   /* the polynomial takes (t - middle) stretch */
    tt_polynomial polynomial; /* log(d / low) */
};

void tt_inverse_free(tt_inverse *inverse) {
    free(inverse->segments);
    free(inverse->cells);
    *inverse = (tt_inverse){0};
}

/* `steps` counts the cells from a power of two up to x, and `stepped` is its inverse. */
TT_LANE size_t steps(double from, double x) {
    return (size_t)((tt_bits(x) - tt_bits(from)) >> (52 - STEP_BITS));
}

static double stepped(double from, size_t count) {
    return tt_from_bits(tt_bits(from) + ((uint64_t)count << (52 - STEP_BITS)));
}

TT_LANE size_t slot_of(const tt_inverse_segment *s, double t) {
    double rise = t - s->at_anchor;
    if (rise < s->first_rise) return FIRST_SLOT;
    size_t near = NEAR_SLOTS + steps(LEAST_RISE, rise),
           far = FAR_SLOTS + 2 * steps(1, 1 + fabs(t)) + (t < 0);
    return rise < MOST_RISE ? near : far;
}

typedef struct {
    double from, to;
} span;

static span span_of(const tt_inverse_segment *s, size_t slot) {
    if (slot == FIRST_SLOT) return (span){s->at_anchor, s->at_anchor + s->first_rise};
    if (slot < FAR_SLOTS)
        return (span){s->at_anchor + stepped(LEAST_RISE, slot - NEAR_SLOTS),
                      s->at_anchor + stepped(LEAST_RISE, slot - NEAR_SLOTS + 1)};
    size_t count = (slot - FAR_SLOTS) / 2;
    double inner = stepped(1, count) - 1, outer = stepped(1, count + 1) - 1;
    span t = (slot - FAR_SLOTS) % 2 ? (span){-outer, -inner} : (span){inner, outer};
    return (span){tt_max(t.from, s->at_anchor + MOST_RISE), t.to};
}

static double seam(tt_interpolant *odds, size_t segment, double t) {
    double reach = odds->segments[segment].reach;
    return t >= tt_t_at_reach(odds, segment) ? reach : tt_distance_at(odds, segment, t, true);
}

/* y = log(d / low) at each of a cell's nodes. y is nearly straight in t, so the secant method needs
 * no bracket, and takes all the nodes at once. A node that does not settle is solved apart. */
static void solve_nodes(tt_interpolant *odds, size_t segment, const tt_inverse_cell *cell,
                        double half, double growth, double y[TT_TERMS]) {
    tt_segment *own = &odds->segments[segment];
    const double close = CLOSE * tt_max(fabs(cell->middle), 1);
    double target[TT_TERMS], step[TT_TERMS], last_miss[TT_TERMS], d[TT_TERMS], t[TT_TERMS];
    bool is_settled[TT_TERMS] = {false};
    for (int i = 0; i < TT_TERMS; i++) { /* the first secant is from the cell's far seam */
        const double node = tt_chebyshev_node(i), end = node > 0 ? -1 : 1;
        target[i] = cell->middle + half * node, last_miss[i] = half * (end - node);
        y[i] = 0.5 * growth * (1 + node), step[i] = 0.5 * growth * (node - end);
    }
    for (int round = 0, left = TT_TERMS; left && round < MOST_ROUNDS; round++) {
        tt_simd->exp(TT_TERMS, y, d);
        for (int i = 0; i < TT_TERMS; i++) d[i] *= cell->low;
        tt_interpolant_along(odds, own, d, t);
        for (int i = 0; i < TT_TERMS; i++) {
            if (is_settled[i]) continue;
            const double miss = own->direction * t[i] - target[i];
            /* The next miss is under this one times the last, over the cell's width. */
            is_settled[i] = fabs(miss) <= close || fabs(miss * last_miss[i]) < close * half;
            left -= is_settled[i];
            if (fabs(miss) <= close) continue;
            step[i] *= miss / (last_miss[i] - miss), last_miss[i] = miss;
            y[i] = tt_min(tt_max(y[i] + step[i], 0), growth);
        }
    }
    for (int i = 0; i < TT_TERMS; i++)
        if (!is_settled[i]) y[i] = tt_log(seam(odds, segment, target[i]) / cell->low);
}

static tt_inverse_cell make_cell(tt_interpolant *odds, size_t segment, span t, bool first) {
    t.to = tt_min(t.to, tt_t_at_reach(odds, segment));
    double half = 0.5 * (t.to - t.from), tolerance = TOLERANCE * tt_max(fabs(t.from), 1);
    tt_inverse_cell cell = {.low = seam(odds, segment, t.from),
                            .high = seam(odds, segment, t.to),
                            .middle = t.from + half,
                            .stretch = 1 / half};
    if (!(half > tolerance && cell.low < cell.high && cell.high < DBL_MAX)) return cell;
    const tt_segment *own = &odds->segments[segment];
    double x = own->anchor + own->direction * cell.low;
    if (cell.high - cell.low < FEW_DOUBLES * DBL_EPSILON * fabs(x) && !first) return cell;
    if (first) {
        double miss = seam(odds, segment, cell.middle) / cell.high - 0.5;
        cell.kind = fabs(miss) * 2 * half <= tolerance ? LINE : SOLVED;
        return cell;
    }
    if (cell.low < DBL_MIN) return cell;
    double value[TT_TERMS], growth = tt_log(cell.high / cell.low);
    if (!(growth < TT_MOST_LOG)) return cell;
    solve_nodes(odds, segment, &cell, half, growth, value);
    tt_quality quality = tt_interpolate(value, &cell.polynomial);
    double allowed = tolerance * growth / (2 * half) + ROUNDINGS * DBL_EPSILON;
    cell.kind = quality.rising && quality.last_terms <= allowed ? INTERPOLATED : SOLVED;
    return cell;
}

/* Make the cell that holds t. Returns its index, or 0 without memory. */
static uint32_t new_cell(tt_inverse *inverse, tt_interpolant *odds, size_t segment, double t) {
    tt_inverse_segment *s = &inverse->segments[segment];
    if (s->first_rise == 0) {
        s->at_anchor = tt_t_at_anchor(odds, segment);
        double size = tt_clamp(fabs(s->at_anchor), 1, FARTHEST_T);
        s->first_rise = stepped(LEAST_RISE, steps(1, size));
    }
    if (inverse->cell_count + 1 >= inverse->cell_capacity) {
        size_t capacity = inverse->cell_capacity + inverse->cell_capacity / 2 + 64;
        tt_inverse_cell *cells = realloc(inverse->cells, capacity * sizeof *cells);
        if (!cells) return 0;
        inverse->bytes += (capacity - inverse->cell_capacity) * sizeof *cells;
        inverse->cells = cells, inverse->cell_capacity = capacity;
    }
    size_t slot = slot_of(s, t);
    inverse->cells[++inverse->cell_count] =
        make_cell(odds, segment, span_of(s, slot), slot == FIRST_SLOT);
    return s->cell[slot] = (uint32_t)inverse->cell_count;
}

/* d in a cell that has no polynomial. */
static double plain_distance(tt_interpolant *odds, size_t segment, const tt_inverse_cell *cell,
                             double t) {
    if (cell->kind == SOLVED) return tt_distance_at(odds, segment, t, false);
    return (t - tt_t_at_anchor(odds, segment)) * cell->stretch * 0.5 * cell->high;
}

tt_status tt_inverse_block(tt_inverse *inverse, tt_interpolant *odds, size_t n,
                           const double *target, double *x) {
    if (!inverse->segments) {
        inverse->segments = calloc(odds->count, sizeof *inverse->segments);
        if (!inverse->segments) return TT_NO_MEMORY;
        inverse->bytes += odds->count * sizeof *inverse->segments;
    }
    size_t count = 0, place[TT_BLOCK], segment[TT_BLOCK];
    uint32_t index[TT_BLOCK];
    double t[TT_BLOCK];
    for (size_t i = 0; i < n; i++) {
        if (!(fabs(target[i]) < FARTHEST_T)) {
            x[i] = isnan(target[i]) ? target[i] : tt_quantile(odds, target[i]);
            continue;
        }
        size_t k = segment[count] = tt_segment_below(odds, target[i]);
        const tt_inverse_segment *s = &inverse->segments[k];
        t[count] = odds->segments[k].direction * target[i];
        uint32_t cell = s->first_rise > 0 ? s->cell[slot_of(s, t[count])] : 0;
        if (!cell && !(cell = new_cell(inverse, odds, k, t[count]))) return TT_NO_MEMORY;
        index[count] = cell, place[count++] = i;
    }
    if (!count) return TT_OK;

    const tt_polynomial *p[TT_BLOCK];
    double u[TT_BLOCK] = {0}, log_ratio[TT_BLOCK], growth[TT_BLOCK];
    for (size_t i = 0; i < count; i++) {
        const tt_inverse_cell *cell = &inverse->cells[index[i]];
        p[i] = &cell->polynomial;
        u[i] = (t[i] - cell->middle) * cell->stretch;
    }
    tt_simd->polynomials(count, p, u, log_ratio);
    tt_simd->expm1(tt_whole_lanes(count), log_ratio, growth);
    for (size_t i = 0; i < count; i++) {
        const tt_inverse_cell *cell = &inverse->cells[index[i]];
        double d = cell->kind == INTERPOLATED ? cell->low + cell->low * growth[i]
                                              : plain_distance(odds, segment[i], cell, t[i]);
        d = tt_clamp(d, cell->low, cell->high);
        x[place[i]] = tt_x_at(odds, &odds->segments[segment[i]], d);
    }
    return TT_OK;
}
