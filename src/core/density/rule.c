#include "density/rule.h"

#include <stdlib.h>

#include "kernels/kernels.h"

enum {
    MIDDLE = 16,   /* `level` is first tabled only this far from t = 0, which serves most points */
    STEP_BITS = 8, /* a step keeps so few bits that each node's t is exact */
};

/* exp(-u) is analytic within pi / 2 of the real line of log u. So with this step in log u, the
 * rule's error is about exp(-pi^2 / step), or 1e-17, times a small power of the step. */
static const double STEP_IN_LOG_U = 0.25;
/* Nodes that add less than this share to a moment are left out. */
static const double NEGLIGIBLE = 1e-17;
/* A smaller power is left out, as its products could be subnormal numbers, which are slow. */
static const double LEAST_POWER = 1e-150;

static void *allocate(tt_rule *rule, size_t bytes) {
    void *memory = malloc(bytes);
    rule->bytes += bytes;
    rule->failed |= !memory;
    return memory;
}

void tt_rule_free(tt_rule *rule) {
    for (int k = 0; k < 2; k++) {
        for (int i = 0; rule->branches[k] && i < TT_STEPS; i++) {
            tt_grid *grid = rule->branches[k]->grids[i];
            for (int j = 0; grid && j < 2 * grid->half_count; j++) free(grid->batches[j]);
            free(grid);
        }
        free(rule->branches[k]);
    }
    *rule = (tt_rule){.law = rule->law};
}

/* A point whose log w is about `shift` above that in the law's bulk, where z = H or x0 = 0. It has
 * only the members that an isoline needs. */
static tt_point point_at(const tt_branch *branch, double shift) {
    const tt_shape *s = &branch->shape;
    tt_point p = {.branch = branch, .form = branch->form, .x0 = shift * s->power};
    if (p.form == TT_UNIT) return p;
    const double log_ratio = p.x0, start = p.form == TT_CENTRED ? s->tau : tt_max(s->height, 1);
    const tt_exp_parts parts = tt_exp_split(log_ratio);
    p.z = (tt_scaled){start * (1 + tt_expm1_near_0(parts.r)), parts.k};
    if (p.form == TT_CENTRED) {
        p.x0 = s->tau * tt_expm1(log_ratio);
        if (p.x0 < -0.5 * s->tau) p.form = TT_POWER;
    }
    return p;
}

double tt_shift_from(const tt_point *p, const tt_point *q) {
    const tt_shape *s = &p->branch->shape;
    const double apart = q->x0 - p->x0, z = s->tau + p->x0;
    if (p->form == TT_UNIT) return s->kappa * apart;
    if (p->form == TT_CENTRED && q->form == TT_CENTRED && fabs(apart) < 0.5 * z)
        return s->kappa * tt_log1p(apart / z);
    tt_log_parts ratio = tt_log_split(q->z.mantissa, p->z.mantissa);
    ratio.k += q->z.exponent - p->z.exponent;
    return s->kappa * tt_log_join(ratio);
}

static tt_floor floor_of(const tt_branch_rule *b, double shift) {
    return (tt_floor){b->log_floor + shift, b->series};
}

/* Fill `level` for t from `from` to below `to`. */
static void table_level(tt_branch_rule *b, int from, int to) {
    const size_t n = (size_t)(to - from);
    double t[TT_BLOCK], r[TT_BLOCK];
    for (int i = from; i < to; i++) t[i - from] = i;
    tt_simd->exp(n, t, r);
    tt_simd->log_excess(&b->origin, floor_of(b, 0), n, r, &b->level[TT_REACH + from]);
}

/* The slope of level in t is greatest at the branch's ends. */
static double greatest_slope(const tt_branch *branch) {
    const tt_shape *s = &branch->shape;
    if (branch->form == TT_UNIT) return TT_INF;
    return branch->form == TT_MITTAG ? 1 / s->alpha : tt_max(fabs(s->kappa), fabs(s->kappa - 1));
}

tt_branch_rule *tt_rule_on(tt_rule *rule, const tt_branch *branch) {
    const bool is_symmetric = rule->law->beta == 0 || branch->shape.alpha == 2;
    if (is_symmetric) branch = rule->law->branch;
    tt_branch_rule **place = &rule->branches[branch - rule->law->branch];
    if (*place || !(*place = allocate(rule, sizeof **place))) return *place;
    tt_branch_rule *b = *place;
    b->origin = point_at(branch, 0);
    b->log_floor = tt_log_floor(&b->origin);
    if (branch->light) tt_excess_series(branch, b->series);
    b->steepest = tt_clamp(greatest_slope(branch), TT_LEAST_SLOPE, TT_MOST_SLOPE);
    b->has_ends = false;
    memset(b->grids, 0, sizeof b->grids);
    table_level(b, -MIDDLE, MIDDLE);
    return b;
}

tt_grid *tt_grid_for(tt_rule *rule, tt_branch_rule *b, double slope) {
    int index = 0;
    double served = b->steepest;
    for (; served >= 2 * tt_max(slope, TT_LEAST_SLOPE); served /= 2) index++;
    if (b->grids[index]) return b->grids[index];

    const int dropped = 52 - STEP_BITS;
    const double step = tt_from_bits(tt_bits(STEP_IN_LOG_U / served) >> dropped << dropped);
    const int half_count = (int)(2 * TT_REACH / (TT_NODES * step));
    const size_t places = 2 * (size_t)half_count * sizeof(tt_batch *);
    tt_grid *grid = allocate(rule, sizeof *grid + places);
    if (!grid) return NULL;
    grid->step = step, grid->half_count = half_count;
    memset(grid->batches, 0, places);
    double t[TT_NODES];
    for (int i = 0; i < TT_NODES; i++) t[i] = i * step;
    tt_simd->exp(TT_NODES, t, grid->ratio);
    return b->grids[index] = grid;
}

static void fill_batch(const tt_branch_rule *b, const tt_grid *grid, int index, tt_batch *batch) {
    const double first_r = tt_exp(index * TT_NODES * grid->step);
    double r[TT_NODES], ends[TT_LANES], level[TT_LANES];
    for (int i = 0; i < TT_NODES; i++) r[i] = first_r * grid->ratio[i];
    for (int i = 0; i < TT_LANES; i++) ends[i] = r[i ? TT_NODES - 1 : 0];
    tt_simd->log_excess(&b->origin, floor_of(b, 0), TT_LANES, ends, level);
    /* A batch may span a vast range of level. The part nearest to 0 has the least slope, and so
     * is the only one in which this step can serve a crossing. */
    batch->isoline = point_at(b->origin.branch, -tt_clamp(0, level[0], level[1]));
    batch->first_r = first_r, batch->fall = TT_NAN, batch->is_summed = false;
    const double shift = b->origin.branch->light ? tt_shift_from(&b->origin, &batch->isoline) : 0;
    tt_simd->nodes(&batch->isoline, floor_of(b, shift), grid->step, r, &batch->nodes);
}

tt_batch *tt_batch_at(tt_rule *rule, const tt_branch_rule *b, tt_grid *grid, int index) {
    if (index < -grid->half_count || index >= grid->half_count) return NULL;
    tt_batch **place = &grid->batches[grid->half_count + index];
    if (!*place && (*place = allocate(rule, sizeof **place))) fill_batch(b, grid, index, *place);
    return *place;
}

/* A batch's last row of moments always holds that batch's own nodes alone. Those rows are added up
 * backwards until the nodes that are left cannot matter, so earlier calls do not change the order
 * of the sum. */
bool tt_sum_batch(tt_rule *rule, const tt_branch_rule *b, tt_grid *grid, int index) {
    tt_batch *own = grid->batches[grid->half_count + index], *later = own;
    double sum[TT_MOMENTS] = {0};
    for (double factor = 1;;) {
        const double before = b->origin.branch->shape.length * tt_min(later->first_r, 1);
        if (before * later->nodes.u[0] * factor <= NEGLIGIBLE * sum[0]) break;
        tt_batch *earlier = tt_batch_at(rule, b, grid, --index);
        if (!earlier) return false;
        factor *= tt_fall(earlier, later);
        double power = factor;
        for (int k = 0; k < TT_MOMENTS && power > LEAST_POWER; k++, power *= factor)
            sum[k] += power * earlier->nodes.moments[TT_ROWS][k];
        later = earlier;
    }
    for (int row = 0; row < TT_ROWS; row++)
        for (int k = 0; k < TT_MOMENTS; k++) own->nodes.moments[row][k] += sum[k];
    return own->is_summed = true;
}

double tt_crossing_of(tt_branch_rule *b, double level) {
    const double *table = &b->level[TT_REACH];
    /* One more value on each side gives the slopes. */
    int first = 1 - MIDDLE, last = MIDDLE - 2;
    if (!(table[first] <= level && level < table[last])) {
        if (!b->has_ends) table_level(b, -TT_REACH, -MIDDLE), table_level(b, MIDDLE, TT_REACH);
        b->has_ends = true;
        first = 1 - TT_REACH, last = TT_REACH - 2;
        if (!(table[first] <= level && level < table[last])) return TT_NAN;
    }
    for (int n = last - first; n > 1; n -= n / 2)
        first += table[first + n / 2] <= level ? n / 2 : 0;
    return first + tt_clamp((level - table[first]) / (table[first + 1] - table[first]), 0, 0.999);
}

/* The slope of `level` at a whole t. The slope may grow as exp(|t|), for which a geometric mean of
 * two chords is nearly right. */
static double slope_at_node(const double *level) {
    return sqrt(tt_max(level[0] - level[-1], 0)) * sqrt(tt_max(level[1] - level[0], 0));
}

/* A slope that grows as exp(|t|) is a straight line in level. tt_crossing_of has placed t linearly
 * in level too, so the slopes at two nodes are mixed by t's share. */
double tt_slope_at(const tt_branch_rule *b, double t) {
    const int node = (int)(t + TT_REACH);
    const double share = t + TT_REACH - node;
    return (1 - share) * slope_at_node(&b->level[node]) +
           share * slope_at_node(&b->level[node + 1]);
}
