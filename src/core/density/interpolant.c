#include "density/interpolant.h"

#include <stdlib.h>

#include "kernels/kernels.h"

enum {
    OCTAVES = 8, /* to a root cell */
    ROOTS = 2048 / OCTAVES,
    /* A root is halved at most so often. In a cell that still fails, every value is integrated. */
    MOST_DEPTH = 10,
    SHORTCUT_DEPTH = 6, /* a root has shortcuts to its cells down to this depth */
    BELOW_SHORTCUT = MOST_DEPTH - SHORTCUT_DEPTH,
    SEGMENTS_TO_AN_INTERVAL = 4, /* at most: two on each side of the bulk */
    /* With more intervals than this, the density is interpolated over their hull, to save
     * tables. */
    MOST_APART = 8,
};

/* A cell passes if its last three Chebyshev terms are under TOLERANCE times max(1, |value|). */
static const double TOLERANCE = 6e-14;
/* A cell that misses by this much is cut in four at once: its halves would fail too. */
static const double FAR_OFF = 1e-8;
/* A cell is also allowed the noise in its values, or it would be halved in vain. These are the most
 * that the mass's exponent, and a value's own, add to that noise, in roundings. */
static const double NOISIEST_MASS = 2000, NOISIEST_VALUE = 1000;

/* The shortest smooth stretch about the bulk, over the scale. A shorter one holds no draws, and
 * would make far places overflow. */
static const double LEAST_SMOOTH = 1e-30;
/* The place at which the root in the middle of the doubles starts. */
static const double ROOT_START = 2;

static const tt_polynomial NO_POLYNOMIAL = {{{0}}};

/* A root is a tree of cells over OCTAVES octaves of the place. A descent from the top would be a
 * series of mispredicted branches, so each 64th part has a shortcut to a cell further down. */
struct tt_root {
    double length; /* in log d; the last root of a segment ends with the segment */
    uint32_t shortcut[1 << SHORTCUT_DEPTH];
};

struct tt_cell {
    enum { UNSEEN, INTERPOLATED, HALVED, DIRECT } state;
    int depth;
    uint32_t halves;       /* the index of the first of its two halves */
    double stretch, start; /* see `argument` */
    tt_polynomial polynomial;
};

/* The length over which the law is smooth about its bulk. Under alpha = 1 its series about z = 0
 * diverges, and this is about where the 16th term starts to grow. */
static double smooth_length(const tt_law *law) {
    const double alpha = tt_min(law->branch[0].shape.alpha, 1);
    return 2 * law->scale * tt_exp((1 - 1 / alpha) * tt_log(TT_TERMS / alpha));
}

/* Within `smooth` of the anchor, the quantity is smooth in d itself. The many cells that log d
 * would need there are saved by starting a root so far behind it. */
static void add_segment(tt_interpolant *interpolant, size_t interval, double anchor, double end,
                        double smooth) {
    const double reach = tt_min(fabs(end - anchor), DBL_MAX);
    if (reach == 0) return;
    const bool is_smooth = smooth > 1 / TT_HUGE && smooth < TT_HUGE;
    const double offset = is_smooth ? ROOT_START : 0, stretch = is_smooth ? offset / smooth : 1;
    interpolant->segments[interpolant->count++] =
        (tt_segment){.start = tt_min(anchor, end),
                     .anchor = anchor,
                     .direction = end > anchor ? 1 : -1,
                     .reach = reach,
                     .offset = offset,
                     .stretch = end > anchor ? stretch : -stretch,
                     .end = tt_min(offset + stretch * reach, DBL_MAX),
                     .odds = TT_NAN,
                     .interval = interval};
}

static void add_segments_between(tt_interpolant *interpolant, size_t interval, double low,
                                 double high, double smooth_at_low, double smooth_at_high) {
    double middle = isinf(low)    ? low
                    : isinf(high) ? high
                                  : tt_clamp(0.5 * low + 0.5 * high, low, high);
    if (isfinite(low)) add_segment(interpolant, interval, low, middle, smooth_at_low);
    if (isfinite(high)) add_segment(interpolant, interval, high, middle, smooth_at_high);
}

static void add_segments(tt_interpolant *interpolant, size_t interval, double low, double high) {
    const tt_measure *measure = &interpolant->truncated->measure;
    const double bulk = tt_bulk(measure->law);
    if (!(low < bulk && bulk < high)) {
        add_segments_between(interpolant, interval, low, high, 0, 0);
        return;
    }
    double smooth = tt_min(smooth_length(measure->law), tt_min(bulk - low, high - bulk));
    if (smooth < LEAST_SMOOTH * measure->law->scale) smooth = 0;
    /* Only a Ziggurat's interpolants have no rule. Its boxes come from their last bits, so for its
     * stream's sake they are laid in log d throughout. */
    if (!measure->rule) smooth = 0;
    add_segments_between(interpolant, interval, low, bulk, 0, smooth);
    add_segments_between(interpolant, interval, bulk, high, smooth, 0);
}

size_t tt_interpolant_intervals(const tt_truncated *truncated, tt_quantity quantity) {
    return quantity == TT_LOG_DENSITY && truncated->count > MOST_APART ? 1 : truncated->count;
}

tt_status tt_interpolant_init(tt_interpolant *interpolant, const tt_truncated *truncated,
                              tt_quantity quantity) {
    const tt_interval *intervals = truncated->intervals;
    size_t count = tt_interpolant_intervals(truncated, quantity);
    *interpolant = (tt_interpolant){.truncated = truncated,
                                    .quantity = quantity,
                                    .cell_count = 1,
                                    .bytes = SEGMENTS_TO_AN_INTERVAL * count * sizeof(tt_segment)};
    interpolant->segments = malloc(interpolant->bytes);
    if (!interpolant->segments) return TT_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        add_segments(interpolant, i, intervals[i].low,
                     intervals[count == 1 ? truncated->count - 1 : i].high);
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
        interpolant->bytes += (capacity - interpolant->cell_capacity) * sizeof *cells;
        interpolant->cells = cells, interpolant->cell_capacity = capacity;
    }
    interpolant->cells[interpolant->cell_count] = interpolant->cells[interpolant->cell_count + 1] =
        (tt_cell){.depth = depth};
    interpolant->cell_count += 2;
    return (uint32_t)(interpolant->cell_count - 2);
}

/* Halve cell `index`, and its halves in turn, `times` times over, as far as depth and memory allow.
 * The cell is number `part` of its root's 2^depth parts. */
static void split(tt_interpolant *interpolant, tt_root *tree, uint32_t index, uint32_t part,
                  int times) {
    int depth = interpolant->cells[index].depth;
    uint32_t halves = times > 0 && depth < MOST_DEPTH ? new_cells(interpolant, depth + 1) : 0;
    if (!halves) return;
    interpolant->cells[index].state = HALVED, interpolant->cells[index].halves = halves;
    const uint32_t each = (1 << SHORTCUT_DEPTH) >> (depth + 1); /* shortcuts to a half */
    for (uint32_t half = 0; half < 2; half++) {
        for (uint32_t i = 0; i < each; i++)
            tree->shortcut[(2 * part + half) * each + i] = halves + half;
        split(interpolant, tree, halves + half, 2 * part + half, times - 1);
    }
}

/* Interpolate cell `index`, or split it if that fails. The cell is number `part` of its root's
 * 2^depth parts. */
static void examine(tt_interpolant *interpolant, const tt_segment *segment, uint32_t index,
                    uint64_t root, uint32_t part) {
    int depth = interpolant->cells[index].depth;
    const double width = segment->roots[root]->length * tt_pow2(-depth);
    double value[TT_TERMS], within[TT_TERMS], smallest = TT_INF;
    for (int i = 0; i < TT_TERMS; i++) value[i] = width * (part + 0.5 * (1 + tt_chebyshev_node(i)));
    tt_simd->exp(TT_TERMS, value, within);
    int finite = 0;
    for (int i = 0; i < TT_TERMS; i++) {
        const double place = within[i] * tt_from_bits(root * OCTAVES << 52);
        value[i] =
            evaluate(interpolant, segment, (place - segment->offset) / fabs(segment->stretch));
        smallest = tt_min(smallest, fabs(value[i]));
        finite += fabs(value[i]) < TT_HUGE;
    }
    /* The values themselves are only as good as the exponents that they came through. */
    double size = tt_max(smallest, 1),
           power = tt_min(fabs(interpolant->truncated->mass.power), NOISIEST_MASS);
    double noise = 2 * DBL_EPSILON * (power + size * tt_min(tt_log(size), NOISIEST_VALUE));
    tt_cell *cell = &interpolant->cells[index];
    double last = finite == TT_TERMS ? tt_interpolate(value, &cell->polynomial).last_terms : 0;
    if (finite == TT_TERMS && last <= TOLERANCE * size + noise) {
        cell->state = INTERPOLATED;
        cell->stretch = 2 * tt_pow2(depth - MOST_DEPTH), cell->start = 2 * part;
        return;
    }
    cell->state = DIRECT;
    if (finite)
        split(interpolant, segment->roots[root], index, part, last > FAR_OFF * size ? 2 : 1);
}

/* Make a root that is missing. Returns NULL if the interpolant cannot grow. */
static tt_root *new_root(tt_interpolant *interpolant, tt_segment *segment, uint64_t root) {
    if (interpolant->mode != TT_GROWING) return NULL;
    interpolant->bytes += sizeof(tt_root) + (segment->roots ? 0 : ROOTS * sizeof *segment->roots);
    if (!segment->roots) segment->roots = calloc(ROOTS, sizeof *segment->roots);
    uint32_t top = segment->roots ? new_cells(interpolant, 0) : 0;
    tt_root *tree = top ? malloc(sizeof *tree) : NULL;
    interpolant->failed |= !tree;
    if (!tree) return NULL;
    uint64_t beyond = tt_bits(segment->end) - (root * OCTAVES << 52);
    bool full = beyond >= (uint64_t)OCTAVES << 52;
    tree->length = full ? OCTAVES * TT_LOG2 : tt_log(tt_from_bits(beyond + tt_bits(1)));
    for (int i = 0; i < 1 << SHORTCUT_DEPTH; i++) tree->shortcut[i] = top;
    if (segment->offset == tt_from_bits(root * OCTAVES << 52) && full) {
        /* The root that starts at the bulk never passes as a whole, nor does its first quarter. */
        split(interpolant, tree, top, 0, 2);
        if (!interpolant->failed) split(interpolant, tree, tree->shortcut[0], 0, 2);
    }
    return segment->roots[root] = tree;
}

TT_LANE double place_of(const tt_segment *segment, double d) {
    return segment->offset + fabs(segment->stretch) * d;
}

/* A place over the start of its root: in [1, 2^OCTAVES). */
TT_LANE double within_root(double place) {
    return tt_from_bits(tt_bits(place) % ((uint64_t)OCTAVES << 52) + tt_bits(1));
}

/* along_root gives how far along its root a place lies, in units of the smallest cell. path_to
 * gives the number of the smallest cell that holds the place. */
TT_LANE double along_root(const tt_root *tree, double log_within) {
    return log_within / tree->length * (1 << MOST_DEPTH);
}

TT_LANE uint32_t path_to(double along) {
    uint32_t path = (uint32_t)along, last = (1 << MOST_DEPTH) - 1;
    return path < last ? path : last;
}

TT_LANE uint32_t half_on(const tt_cell *cell, uint32_t path) {
    return cell->halves + (path >> (MOST_DEPTH - cell->depth - 1) & 1);
}

/* The argument of the cell's polynomial, in [-1, 1]. */
TT_LANE double argument(const tt_cell *cell, double along) {
    return along * cell->stretch - cell->start - 1;
}

double tt_interpolant_in_segment(tt_interpolant *interpolant, tt_segment *segment, double d) {
    const double place = place_of(segment, d);
    uint64_t root = (tt_bits(place) >> 52) / OCTAVES; /* root 0 holds the subnormals */
    if (interpolant->mode == TT_DIRECT || !(root && d > 0 && place < segment->end))
        return evaluate(interpolant, segment, d);
    tt_root *tree = segment->roots ? segment->roots[root] : NULL;
    if (!tree && !(tree = new_root(interpolant, segment, root)))
        return evaluate(interpolant, segment, d);
    double along = along_root(tree, tt_log(within_root(place)));
    const uint32_t path = path_to(along);
    for (uint32_t index = tree->shortcut[path >> BELOW_SHORTCUT];;) {
        const tt_cell *cell = &interpolant->cells[index];
        if (cell->state == INTERPOLATED)
            return tt_polynomial_at(&cell->polynomial, argument(cell, along));
        if (cell->state == HALVED) {
            index = half_on(cell, path);
        } else if (cell->state == UNSEEN && interpolant->mode == TT_GROWING) {
            examine(interpolant, segment, index, root, path >> (MOST_DEPTH - cell->depth));
        } else {
            return evaluate(interpolant, segment, d);
        }
    }
}

TT_LANE tt_segment *segment_of(const tt_interpolant *interpolant, double x) {
    tt_segment *first = interpolant->segments;
    for (size_t n = interpolant->count; n > 1; n -= n / 2)
        first += first[n / 2].start <= x ? n / 2 : 0;
    return first;
}

double tt_interpolant_at(tt_interpolant *interpolant, double x) {
    tt_segment *segment = segment_of(interpolant, x);
    double d = fabs(x - segment->anchor);
    const bool has_cells =
        interpolant->mode == TT_FROZEN ? segment->roots != NULL : interpolant->mode == TT_GROWING;
    if (d > DBL_MAX || !has_cells) /* x itself, as d is rounded */
        return tt_truncated_evaluate(interpolant->truncated, interpolant->quantity,
                                     segment->interval, x, 0);
    return tt_interpolant_in_segment(interpolant, segment, d);
}

/* The root that holds a place, if it has been made. Negative places and NaNs have large bits. */
TT_LANE const tt_root *root_at(const tt_segment *segment, double place, double *within) {
    const uint64_t bits = tt_bits(place);
    *within = within_root(place);
    if (bits <= tt_bits(segment->offset) || bits >= tt_bits(segment->end) || !segment->roots)
        return NULL;
    return segment->roots[(bits >> 52) / OCTAVES];
}

TT_LANE const tt_root *root_of_x(const tt_segment *segment, double x, double *within) {
    return root_at(segment, segment->offset + segment->stretch * (x - segment->anchor), within);
}

/* Set y wherever a cell is ready. Lists the other indices in `missed`, and returns their number. */
TT_LANE size_t read_cells(const tt_cell *cells, size_t n, const tt_root **tree, double *within,
                          double *y, size_t *missed) {
    double t[TT_BLOCK];
    for (size_t i = n; i < tt_whole_lanes(n); i++) within[i] = 1;
    tt_simd->log(tt_whole_lanes(n), within, t);
    const tt_polynomial *p[TT_BLOCK];
    size_t misses = 0;
    for (size_t i = 0; i < n; i++) {
        if (tree[i]) {
            double along = along_root(tree[i], t[i]);
            uint32_t path = path_to(along);
            const tt_cell *cell = &cells[tree[i]->shortcut[path >> BELOW_SHORTCUT]];
            while (cell->state == HALVED) cell = &cells[half_on(cell, path)];
            if (cell->state == INTERPOLATED) {
                p[i] = &cell->polynomial, t[i] = argument(cell, along);
                continue;
            }
        }
        p[i] = &NO_POLYNOMIAL, missed[misses++] = i;
    }
    tt_simd->polynomials(n, p, t, y);
    return misses;
}

size_t tt_interpolant_block(const tt_interpolant *interpolant, size_t n, const double *x, double *y,
                            size_t *missed) {
    if (n == 0) return 0;
    const tt_root *tree[TT_BLOCK];
    double within[TT_BLOCK];
    const tt_segment *segments = interpolant->segments;
    if (interpolant->count == 2) { /* as for a whole stable law */
        for (size_t i = 0; i < n; i++)
            tree[i] = root_of_x(&segments[segments[1].start <= x[i]], x[i], &within[i]);
    } else if (interpolant->count <= SEGMENTS_TO_AN_INTERVAL) { /* counting beats a search */
        double start[SEGMENTS_TO_AN_INTERVAL];
        for (size_t k = 0; k < SEGMENTS_TO_AN_INTERVAL; k++)
            start[k] = k < interpolant->count ? segments[k].start : TT_NAN;
        for (size_t i = 0; i < n; i++) {
            int k = (start[1] <= x[i]) + (start[2] <= x[i]) + (start[3] <= x[i]);
            tree[i] = root_of_x(&segments[k], x[i], &within[i]);
        }
    } else {
        for (size_t i = 0; i < n; i++)
            tree[i] = root_of_x(segment_of(interpolant, x[i]), x[i], &within[i]);
    }
    return read_cells(interpolant->cells, n, tree, within, y, missed);
}

void tt_interpolant_along(tt_interpolant *interpolant, tt_segment *segment,
                          const double d[TT_TERMS], double y[TT_TERMS]) {
    const tt_root *tree[TT_TERMS];
    double within[TT_TERMS];
    size_t missed[TT_TERMS];
    for (size_t i = 0; i < TT_TERMS; i++)
        tree[i] = root_at(segment, place_of(segment, d[i]), &within[i]);
    size_t misses = read_cells(interpolant->cells, TT_TERMS, tree, within, y, missed);
    while (misses--)
        y[missed[misses]] = tt_interpolant_in_segment(interpolant, segment, d[missed[misses]]);
}
