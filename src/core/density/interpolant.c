#include "density/interpolant.h"

#include <stdlib.h>

#include "kernels/kernels.h"
#include "math/rules.h"

enum {
    TERMS = 16,
    OCTAVES = 8, /* to a root cell */
    ROOTS = 2048 / OCTAVES,
    MAX_DEPTH = 10,
    SHORTCUT_DEPTH = 6,
    FEW_INTERVALS = 8,
    POINTS_TO_PAY = 512, /* about what an interval's interpolant costs in quadratures */
};

static const double TOLERANCE = 6e-14; /* of the last three terms, over max(1, |value|) */
static const double FAR_OFF = 1e-8;    /* then the halves are not worth trying */
/* The most that the mass's exponent, and a value's own, add to the noise, in roundings. */
static const double NOISIEST_MASS = 2000, NOISIEST_VALUE = 1000;

/* A tree of cells. A descent would be a series of guesses, so each part keeps its last answer. */
struct tt_root {
    double length; /* in log d; the last root of a segment ends with the segment */
    uint32_t shortcut[1 << SHORTCUT_DEPTH];
};

struct tt_cell {
    enum { UNSEEN, INTERPOLATED, HALVED, DIRECT } state;
    int depth;
    uint32_t halves;           /* the first of the two */
    double coefficient[TERMS]; /* of the powers of the cell's own coordinate, on [-1, 1] */
};

static void add_segment(tt_interpolant *interpolant, size_t interval, double anchor, double end) {
    double reach = tt_min(fabs(end - anchor), DBL_MAX);
    if (reach == 0) return;
    interpolant->segments[interpolant->count++] =
        (tt_segment){tt_min(anchor, end), anchor, end > anchor ? 1 : -1, reach, interval, NULL};
}

static void add_segments_between(tt_interpolant *interpolant, size_t interval, double low,
                                 double high) {
    double middle = isinf(low)    ? low
                    : isinf(high) ? high
                                  : tt_clamp(0.5 * low + 0.5 * high, low, high);
    if (isfinite(low)) add_segment(interpolant, interval, low, middle);
    if (isfinite(high)) add_segment(interpolant, interval, high, middle);
}

static void add_segments(tt_interpolant *interpolant, size_t interval, double low, double high) {
    double bulk = tt_bulk(interpolant->truncated->measure.law);
    if (low < bulk && bulk < high) {
        add_segments_between(interpolant, interval, low, bulk);
        low = bulk;
    }
    add_segments_between(interpolant, interval, low, high);
}

tt_status tt_interpolant_init(tt_interpolant *interpolant, const tt_truncated *truncated,
                              tt_quantity quantity, size_t points) {
    const tt_interval *intervals = truncated->intervals;
    /* The density is smooth across the gaps, so one interpolant can serve many intervals. */
    bool hull = quantity == TT_LOG_DENSITY && truncated->count > FEW_INTERVALS;
    size_t count = hull ? 1 : truncated->count;
    *interpolant = (tt_interpolant){.truncated = truncated,
                                    .quantity = quantity,
                                    .cell_count = 1,
                                    .growing = points / count >= POINTS_TO_PAY};
    interpolant->segments = malloc(4 * count * sizeof *interpolant->segments);
    if (!interpolant->segments) return TT_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        add_segments(interpolant, i, intervals[i].low,
                     intervals[hull ? truncated->count - 1 : i].high);
    return TT_OK;
}

void tt_interpolant_free(tt_interpolant *interpolant) {
    for (size_t i = 0; i < interpolant->count; i++) {
        tt_root **roots = interpolant->segments[i].roots;
        for (size_t k = 0; roots && k < ROOTS; k++) free(roots[k]);
        free(roots);
    }
    free(interpolant->segments);
    free(interpolant->cells);
    *interpolant = (tt_interpolant){0};
}

static double evaluate(const tt_interpolant *interpolant, const tt_segment *segment, double d) {
    return tt_truncated_evaluate(interpolant->truncated, interpolant->quantity, segment->interval,
                                 segment->anchor, segment->direction * d);
}

/* The index of the first of two new cells, or 0. */
static uint32_t new_cells(tt_interpolant *interpolant, int depth) {
    if (interpolant->cell_count + 2 > interpolant->cell_capacity) {
        size_t capacity = 2 * interpolant->cell_capacity + 64;
        tt_cell *cells = realloc(interpolant->cells, capacity * sizeof *cells);
        if (!cells) {
            interpolant->failed = true;
            return 0;
        }
        interpolant->cells = cells, interpolant->cell_capacity = capacity;
    }
    interpolant->cells[interpolant->cell_count] = interpolant->cells[interpolant->cell_count + 1] =
        (tt_cell){.depth = depth};
    interpolant->cell_count += 2;
    return (uint32_t)(interpolant->cell_count - 2);
}

/* Interpolate at the Chebyshev nodes. Returns the size of the last three terms. */
static double interpolate(const double *value, double *power) {
    double previous[TERMS + 1] = {0, 1}, current[TERMS + 1] = {1}, last = 0; /* T(-1) and T(0) */
    memset(power, 0, TERMS * sizeof *power);
    for (int k = 0; k < TERMS; k++) {
        double c = 0;
        for (int i = 0; i < TERMS; i++)
            c += (value[i] - value[TERMS / 2]) * TT_COSINE[k * (2 * i + 1) % (4 * TERMS)];
        c *= (k ? 2.0 : 1.0) / TERMS;
        last += k >= TERMS - 3 ? fabs(c) : 0;
        for (int i = TERMS; i--;) {
            power[i] += c * current[i];
            double next = (i ? 2 * current[i - 1] : 0) - previous[i];
            previous[i] = current[i], current[i] = next;
        }
    }
    power[0] += value[TERMS / 2];
    return last;
}

/* Halve a cell so many times over, as far as depth and memory allow. */
static void split(tt_interpolant *interpolant, uint32_t index, int times) {
    int depth = interpolant->cells[index].depth;
    uint32_t halves = times > 0 && depth < MAX_DEPTH ? new_cells(interpolant, depth + 1) : 0;
    if (!halves) return;
    interpolant->cells[index].state = HALVED, interpolant->cells[index].halves = halves;
    split(interpolant, halves, times - 1);
    split(interpolant, halves + 1, times - 1);
}

/* Interpolate or split the cell that is the given one of 2^depth parts of a root. */
static void examine(tt_interpolant *interpolant, const tt_segment *segment, uint32_t index,
                    uint64_t root, double part) {
    int depth = interpolant->cells[index].depth;
    double value[TERMS], smallest = TT_INF, width = ldexp(segment->roots[root]->length, -depth);
    int finite = 0;
    for (int i = 0; i < TERMS; i++) {
        double y = width * (part + 0.5 * (1 + TT_COSINE[2 * i + 1]));
        value[i] = evaluate(interpolant, segment, ldexp(tt_exp(y), (int)root * OCTAVES - 1023));
        smallest = tt_min(smallest, fabs(value[i]));
        finite += fabs(value[i]) < TT_HUGE;
    }
    /* The values themselves are only as good as the exponents that they came through. */
    double size = tt_max(smallest, 1),
           power = tt_min(fabs(interpolant->truncated->mass.power), NOISIEST_MASS);
    double noise = 2 * DBL_EPSILON * (power + size * tt_min(tt_log(size), NOISIEST_VALUE));
    double last = finite == TERMS ? interpolate(value, interpolant->cells[index].coefficient) : 0;
    if (finite == TERMS && last <= TOLERANCE * size + noise) {
        interpolant->cells[index].state = INTERPOLATED;
        return;
    }
    interpolant->cells[index].state = DIRECT;
    if (finite) split(interpolant, index, last > FAR_OFF * size ? 2 : 1);
}

/* A missing root, or NULL if the interpolant cannot grow. */
static tt_root *new_root(tt_interpolant *interpolant, tt_segment *segment, uint64_t root) {
    if (!interpolant->growing) return NULL;
    if (!segment->roots) segment->roots = calloc(ROOTS, sizeof *segment->roots);
    uint32_t top = segment->roots ? new_cells(interpolant, 0) : 0;
    tt_root *tree = top ? malloc(sizeof *tree) : NULL;
    interpolant->failed |= !tree;
    if (!tree) return NULL;
    uint64_t beyond = tt_bits(segment->reach) - (root * OCTAVES << 52);
    bool full = beyond >= (uint64_t)OCTAVES << 52;
    tree->length = full ? OCTAVES * TT_LOG2 : tt_log(tt_from_bits(beyond + tt_bits(1)));
    for (int i = 0; i < 1 << SHORTCUT_DEPTH; i++) tree->shortcut[i] = top;
    return segment->roots[root] = tree;
}

/* d over the start of its root: in [1, 2^OCTAVES). */
TT_LANE double within_root(double d) {
    return tt_from_bits(tt_bits(d) % ((uint64_t)OCTAVES << 52) + tt_bits(1));
}

TT_LANE double look_up(tt_interpolant *interpolant, tt_segment *segment, double d,
                       double log_within) {
    uint64_t root = (tt_bits(d) >> 52) / OCTAVES; /* root 0 holds 0 and the subnormals */
    if (!(root && d < segment->reach)) return evaluate(interpolant, segment, d);
    tt_root *tree = segment->roots ? segment->roots[root] : NULL;
    if (!tree && !(tree = new_root(interpolant, segment, root)))
        return evaluate(interpolant, segment, d);
    double y = log_within / tree->length * (1 << MAX_DEPTH);
    uint32_t path = (uint32_t)tt_min(y, (1 << MAX_DEPTH) - 1);
    uint32_t *shortcut = &tree->shortcut[path >> (MAX_DEPTH - SHORTCUT_DEPTH)];
    for (uint32_t index = *shortcut;;) {
        const tt_cell *cell = &interpolant->cells[index];
        int below = MAX_DEPTH - cell->depth;
        double part = path >> below;
        if (cell->state == INTERPOLATED) {
            double t = 2 * (y * tt_pow2(-below) - part) - 1, t2 = t * t, t4 = t2 * t2;
            const double *c = cell->coefficient;
            return tt_poly8(c, t, t2, t4) + tt_poly8(c + 8, t, t2, t4) * (t4 * t4);
        }
        if (cell->state == HALVED) {
            index = cell->halves + (path >> (below - 1) & 1);
            if (interpolant->growing && cell->depth < SHORTCUT_DEPTH) *shortcut = index;
        } else if (cell->state == UNSEEN && interpolant->growing) {
            examine(interpolant, segment, index, root, part);
        } else {
            return evaluate(interpolant, segment, d);
        }
    }
}

double tt_interpolant_in_segment(tt_interpolant *interpolant, tt_segment *segment, double d) {
    return look_up(interpolant, segment, d, tt_log(within_root(d)));
}

TT_LANE tt_segment *segment_of(const tt_interpolant *interpolant, double x) {
    size_t first = 0;
    for (size_t n = interpolant->count; n > 1; n -= n / 2)
        first += interpolant->segments[first + n / 2].start <= x ? n / 2 : 0;
    return &interpolant->segments[first];
}

double tt_interpolant_at(tt_interpolant *interpolant, double x) {
    tt_segment *segment = segment_of(interpolant, x);
    double d = fabs(x - segment->anchor);
    if (!segment->roots && !interpolant->growing) /* x itself, as d is rounded */
        return tt_truncated_evaluate(interpolant->truncated, interpolant->quantity,
                                     segment->interval, x, 0);
    return tt_interpolant_in_segment(interpolant, segment, tt_min(d, DBL_MAX));
}

void tt_interpolant_block(tt_interpolant *interpolant, size_t n, const double *x, double *y) {
    if (!interpolant->growing) {
        for (size_t i = 0; i < n; i++)
            y[i] = isnan(x[i]) ? x[i] : tt_interpolant_at(interpolant, x[i]);
        return;
    }
    tt_segment *segment[TT_BLOCK];
    double d[TT_BLOCK], within[TT_BLOCK] = {0}, log_within[TT_BLOCK];
    for (size_t i = 0; i < n; i++) {
        segment[i] = segment_of(interpolant, x[i]);
        d[i] = tt_min(fabs(x[i] - segment[i]->anchor), DBL_MAX);
        within[i] = within_root(d[i]);
    }
    tt_simd->log(tt_whole_lanes(n), within, log_within);
    for (size_t i = 0; i < n; i++)
        y[i] = isnan(x[i]) ? x[i] : look_up(interpolant, segment[i], d[i], log_within[i]);
}
