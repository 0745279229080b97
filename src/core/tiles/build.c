/* Building a tiling: split the columns that waste most until the rejection bound is met. As level
 * is monotone, the isolines at a column's two edges bound the region within it. */
#include <stdlib.h>

#include "density/quadrature.h"
#include "tiles/tiling.h"

/* A column is split into PARTS, whose edges fill whole lanes. MOST_TILES bounds the memory. */
enum { EDGES = 8, PARTS = EDGES - 1, MOST_TILES = 1 << 24 };
/* The work between two looks for Ctrl-C. */
enum { INTERVALS_TO_POLL = 256, SPLITS_TO_POLL = 4096 };

/* A round splits the tiles that waste at least this share of what the worst one does. Splitting
 * every tile would spend most on tiles that hardly matter. */
static const double SPLIT_SHARE = 0.4;
/* A group with this share of the area is the main one: see main_group. */
static const double MAIN_SHARE = 0.85;
/* The rounding error of log w is this times the size of its terms: OTHER_TERMS for the sines, and
 * log w itself up to LOG_W_RANGE, beyond which w is 0 or infinite. */
static const double LOG_W_ROUNDING = 0x1p-49, OTHER_TERMS = 16, LOG_W_RANGE = 1000;

/* The range of w on an isoline over each of PARTS columns, widened by its rounding error. */
enum { LEAST = 0, MOST = EDGES, RANGES = 2 * EDGES };

/* The logarithms of an isoline's ranges of w over the columns with the edges v. A call of a kernel
 * is mostly waiting, so the caller takes the exponentials of all its ranges at once. */
static void bound_isoline(const tt_point *p, const double *v, double *log_range) {
    const tt_branch *branch = p->branch;
    if (p->end) {
        double limit = p->end * branch->shape.kappa > 0 ? TT_INF : -TT_INF;
        for (int i = 0; i < RANGES; i++) log_range[i] = limit;
        return;
    }
    double at[EDGES], log_w[EDGES];
    memcpy(at, v, sizeof at);
    if (v[0] == 0) at[0] = v[1];
    tt_simd->isoline(p, EDGES, at, log_w);
    if (v[0] == 0) log_w[0] = v[1] * branch->low_end > 0 ? tt_log_floor(p) : TT_INF;
    double size = p->form == TT_UNIT ? tt_max(p->log_z, 0) : fabs(p->log_z);
    double terms = tt_steepness(p) + OTHER_TERMS + 4 * size;
    for (int i = 0; i < PARTS; i++) {
        double least = tt_min(log_w[i], log_w[i + 1]), most = tt_max(log_w[i], log_w[i + 1]);
        log_range[LEAST + i] = least - LOG_W_ROUNDING * (terms + tt_min(fabs(least), LOG_W_RANGE));
        log_range[MOST + i] = most + LOG_W_ROUNDING * (terms + tt_min(fabs(most), LOG_W_RANGE));
    }
    log_range[LEAST + PARTS] = log_range[MOST + PARTS] = 0;
}

/* The heights exp(-w) (1 - exp(-span)): a bound from above on the band's, and two from below. */
enum { OUTER = 0, INNER = EDGES, OTHER_INNER = 2 * EDGES, HEIGHTS = 3 * EDGES };

/* Fill w and span for the columns with the edges v, and return how many heights there are. */
static size_t plain_heights(const tt_piece *piece, const double *v, double *w, double *span) {
    double logs[2 * RANGES], lower[2 * RANGES], *upper = lower + RANGES;
    bound_isoline(&piece->lower, v, logs);
    bound_isoline(&piece->upper, v, logs + RANGES);
    tt_simd->exp(2 * RANGES, logs, lower);
    for (int i = 0; i < EDGES; i++) {
        w[OUTER + i] = tt_min(lower[LEAST + i], DBL_MAX);
        w[INNER + i] = tt_min(lower[MOST + i], DBL_MAX);
        span[OUTER + i] = upper[MOST + i] - w[OUTER + i];
        span[INNER + i] = tt_max(upper[LEAST + i] - w[INNER + i], 0);
    }
    return OTHER_INNER;
}

/* The band's height m(w) = exp(-w) - exp(-w e^D) has one peak, at w = D / expm1(D). */
static size_t sheared_heights(const tt_piece *piece, const double *v, double *w, double *span) {
    double logs[RANGES], lower[RANGES];
    bound_isoline(&piece->lower, v, logs);
    tt_simd->exp(RANGES, logs, lower);
    double delta = tt_expm1(piece->thickness), peak = piece->thickness / delta;
    for (int i = 0; i < EDGES; i++) {
        w[INNER + i] = tt_min(lower[LEAST + i], TT_HUGE);
        w[OTHER_INNER + i] = tt_min(lower[MOST + i], TT_HUGE);
        w[OUTER + i] = tt_clamp(peak, w[INNER + i], w[OTHER_INNER + i]);
    }
    for (int i = 0; i < HEIGHTS; i++) span[i] = w[i] * delta;
    return HEIGHTS;
}

void tt_tile_inner(const tt_tiling *t, const tt_tile *tile, double *least, double *most) {
    const tt_piece *piece = &t->pieces[tt_tag_piece(tile->tag)];
    *least = tile->w - tt_log(tile->q * (1 - tile->waste)), *most = TT_INF;
    if (piece->kind != TT_PLAIN) return;
    double v[EDGES] = {tile->start}, heights[HEIGHTS], span[HEIGHTS];
    for (int i = 1; i < EDGES; i++) v[i] = tile->start + tile->width;
    plain_heights(piece, v, heights, span);
    *least = heights[INNER], *most = heights[INNER] + span[INNER];
}

/* Edges evenly spaced in the bits of |v|: geometric over a wide column, linear over a narrow one.
 * A column that touches its branch's end reaches further towards it the nearer it already is. */
static bool place_edges(const tt_tile *column, double length, double *v) {
    double side = column->width > 0 ? 1 : -1;
    uint64_t first = tt_bits(fabs(column->start)),
             last = tt_bits(fabs(column->start + column->width));
    if (first == 0) {
        uint64_t nearest = tt_bits(length * TT_NEAREST),
                 reach = 3 * (tt_bits(length) - last) + (7ull << 52);
        if (last <= nearest) return false;
        first = last - nearest > reach ? last - reach : nearest;
    }
    /* Short mantissas make each width, and so each far edge, exact. */
    const uint64_t coarse = ~UINT64_C(0) << (last - first > PARTS * (1ull << 50) ? 49 : 0);
    uint64_t step = (last - first) / PARTS;
    for (uint64_t i = 1; i < PARTS; i++) v[i] = side * tt_from_bits((first + i * step) & coarse);
    v[0] = column->start, v[PARTS] = side * tt_from_bits(last);
    return step > 0;
}

static bool reserve(tt_tiling *t, size_t more) {
    if (t->count + more <= t->capacity) return true;
    size_t capacity = t->capacity + t->capacity / 2 + more + 56;
    tt_tile *tiles = realloc(t->tiles, capacity * sizeof *tiles);
    if (tiles) t->tiles = tiles, t->capacity = capacity;
    return tiles != NULL;
}

typedef struct {
    double area, waste, worst;
} totals;

static void count_in(totals *sum, const tt_tile *tile, double sign) {
    sum->area += sign * tile->area;
    sum->waste += sign * tile->area * tile->waste;
}

/* Replace a tile by those of its parts that have any area, in room that is reserved. */
static bool split(tt_tiling *t, size_t index, totals *sum) {
    const tt_tile column = t->tiles[index];
    const tt_piece *piece = &t->pieces[tt_tag_piece(column.tag)];
    double v[EDGES], w[HEIGHTS], span[HEIGHTS], work[HEIGHTS], weight[HEIGHTS], q[HEIGHTS];
    if (!place_edges(&column, piece->lower.branch->shape.length, v)) return false;
    size_t n = (piece->kind == TT_PLAIN ? plain_heights : sheared_heights)(piece, v, w, span);
    for (size_t i = 0; i < n; i++) work[i] = -t->log_area - w[i], span[i] = -span[i];
    tt_simd->exp(n, work, weight);
    tt_simd->expm1(n, span, q);

    count_in(sum, &column, -1);
    t->tiles[index].area = 0;
    for (int i = 0; i < PARTS; i++) {
        double outer = -weight[OUTER + i] * q[OUTER + i], inner = -weight[INNER + i] * q[INNER + i];
        if (n == HEIGHTS) inner = tt_min(inner, -weight[OTHER_INNER + i] * q[OTHER_INNER + i]);
        double width = v[i + 1] - v[i];
        tt_tile tile = {v[i],
                        width,
                        w[OUTER + i],
                        -q[OUTER + i],
                        outer * fabs(width),
                        (float)tt_max(1 - inner / outer, 0),
                        column.tag};
        if (!(tile.area > 0)) continue;
        t->tiles[t->tiles[index].area == 0 ? index : t->count++] = tile;
        count_in(sum, &tile, 1);
    }
    return true;
}

static totals add_up(const tt_tiling *t) {
    totals sum = {0, 0, 0};
    for (size_t i = 0; i < t->count; i++) {
        count_in(&sum, &t->tiles[i], 1);
        sum.worst = tt_max(sum.worst, t->tiles[i].area * t->tiles[i].waste);
    }
    return sum;
}

static tt_status refine(tt_tiling *t, double rejection, tt_poll poll) {
    for (size_t splits = 0;;) {
        totals sum = add_up(t);
        if (!(sum.area > 0)) return TT_UNRESOLVED;
        /* The waste is held in floats. */
        t->rejection = sum.waste / sum.area * (1 + FLT_EPSILON);
        if (t->rejection < rejection) {
            t->log_area += tt_log(sum.area / TT_PI);
            return TT_OK;
        }
        bool progress = false;
        for (size_t i = 0, count = t->count; i < count; i++) {
            if (t->tiles[i].area * t->tiles[i].waste < SPLIT_SHARE * sum.worst) continue;
            if (!reserve(t, PARTS)) return TT_NO_MEMORY;
            if (tt_interrupted(poll, splits++, SPLITS_TO_POLL)) return TT_INTERRUPTED;
            progress |= split(t, i, &sum);
            if (sum.waste < rejection * sum.area) break;
        }
        if (!progress || t->count > MOST_TILES) return TT_UNRESOLVED;
    }
}

static int join_group(tt_tiling *t, const tt_piece *piece, int branch) {
    for (int g = 0; g < t->group_count; g++) {
        tt_group *group = &t->groups[g];
        if (group->on[0]->kind != piece->kind || group->on[0]->form != piece->form) continue;
        group->several |= group->on[branch]->lower.branch == piece->lower.branch;
        group->on[branch] = piece;
        return g;
    }
    t->groups[t->group_count] = (tt_group){{piece, piece}, false};
    return t->group_count++;
}

static bool is_whole_branch(const tt_piece *piece) { return piece->lower.end && piece->upper.end; }

/* A ramp's one tile, or the two halves of a branch, above the floor of w. */
static void add_first_tiles(tt_tiling *t, size_t index) {
    const tt_piece *piece = &t->pieces[index];
    int branch = (int)(piece->lower.branch - t->law->branch);
    int32_t tag = tt_tag(index, join_group(t, piece, branch), branch);
    double weight = tt_exp(piece->log_weight - t->log_area);
    if (piece->kind == TT_RAMP) {
        t->tiles[t->count++] = (tt_tile){0, 1, 0, piece->q, weight, 0, tag};
        return;
    }
    double half = 0.5 * piece->lower.branch->shape.length;
    float waste = is_whole_branch(piece) ? 0 : 1;
    for (double side = 1; side >= -1; side -= 2) {
        t->tiles[t->count++] = (tt_tile){0, side * half, 0, 1, weight * half, waste, tag};
        totals unused = {0, 0, 0};
        if (waste > 0) split(t, t->count - 1, &unused);
    }
}

/* The group that every lane is first run as, or -1. The other groups' lanes are then run again,
 * which pays only if they are few. */
static int main_group(const tt_tiling *t) {
    if (t->group_count == 1) return 0;
    double areas[TT_MOST_GROUPS] = {0}, total = 0;
    for (size_t i = 0; i < t->count; i++) areas[tt_tag_group(t->tiles[i].tag)] += t->tiles[i].area;
    for (int g = 0; g < t->group_count; g++) total += areas[g];
    for (int g = 0; g < t->group_count; g++)
        if (areas[g] > MAIN_SHARE * total) return g;
    return -1;
}

static tt_status build(tt_tiling *t, const double *bounds, size_t count, double rejection,
                       tt_poll poll) {
    const tt_law *law = t->law;
    /* Only one interval can meet both branches. */
    t->pieces = malloc((count + 1) * sizeof *t->pieces);
    if (!t->pieces) return TT_NO_MEMORY;
    for (size_t i = 0; i < count; i++) {
        double low = bounds[2 * i], high = bounds[2 * i + 1];
        if (!tt_meets_support(law, low, high)) continue;
        if (tt_interrupted(poll, i, INTERVALS_TO_POLL)) return TT_INTERRUPTED;
        tt_open_ends(law, &low, &high);
        for (int k = 0; k < law->branches; k++)
            t->piece_count +=
                tt_piece_init(&t->pieces[t->piece_count], law, &law->branch[k], low, high);
    }
    if (t->piece_count == 0) return TT_EMPTY;
    double log_unit = tt_weigh_deep(t->pieces, t->piece_count);
    for (size_t i = 0; i < t->piece_count; i++)
        t->log_area = tt_max(t->log_area, t->pieces[i].log_weight);
    for (size_t i = 0; i < t->piece_count; i++) {
        if (!reserve(t, 2 * PARTS)) return TT_NO_MEMORY;
        add_first_tiles(t, i);
    }
    tt_status status = refine(t, rejection, poll);
    if (status) return status;
    t->log_area += log_unit;
    t->whole = t->piece_count == (size_t)law->branches;
    for (size_t i = 0; i < t->piece_count; i++) t->whole &= is_whole_branch(&t->pieces[i]);
    size_t kept = 0;
    for (size_t i = 0; i < t->count; i++)
        if (t->tiles[i].area > 0) t->tiles[kept++] = t->tiles[i];
    t->count = kept;
    t->main_group = main_group(t);
    return tt_alias_init(&t->alias, &t->tiles->area, sizeof(tt_tile), t->count);
}

tt_status tt_tiling_init(tt_tiling *t, const tt_law *law, const double *bounds, size_t count,
                         double rejection, tt_poll poll) {
    /* While the tiles are built, log_area is the logarithm of the unit that their areas are in. */
    *t = (tt_tiling){.law = law, .log_area = -TT_INF};
    tt_status status = build(t, bounds, count, rejection, poll);
    if (status) tt_tiling_free(t);
    return status;
}

void tt_tiling_free(tt_tiling *t) {
    free(t->tiles);
    free(t->pieces);
    tt_alias_free(&t->alias);
    *t = (tt_tiling){0};
}
