/* From words to draws. A candidate's first word picks the tile and v; its second gives the height. */
#include "kernels/formulas.h"
#include "tiles/tiling.h"

/* The candidates of one group. */
typedef struct {
    block v, w, uq;
    uint16_t piece[TT_BLOCK];
} row;

/* The lower isoline's point, D and the arm, for each lane or for all. */
enum { Z_MANTISSA, Z_EXPONENT, X0, THICKNESS, ARM_MANTISSA, ARM_EXPONENT, BAND_VALUES };

TT_LANE void band_values(const tt_piece *piece, double *values, size_t step) {
    values[Z_MANTISSA * step] = piece->lower.z.mantissa;
    values[Z_EXPONENT * step] = piece->lower.z.exponent;
    values[X0 * step] = piece->lower.x0;
    values[THICKNESS * step] = piece->thickness;
    values[ARM_MANTISSA * step] = piece->arm.mantissa;
    values[ARM_EXPONENT * step] = piece->arm.exponent;
}

/* |x - x1| at the height exp(-r->w) uq above the lower isoline, or NaN outside the band. */
static void sheared(const tt_tiling *t, const tt_group *group, size_t n, const row *restrict r, output y) {
    const tt_shape shape = group->first->lower.branch->shape;
    const tt_form form = group->first->form;
    block band[BAND_VALUES], w, part, work, k, p;
    if (group->several)
        for (size_t i = 0; i < n; i++) band_values(&t->pieces[r->piece[i]], &band[0][i], TT_BLOCK);
    else
        LANES(i, n) band_values(group->first, &band[0][i], TT_BLOCK);
    isoline(form, same_shape(&shape), each(band[Z_MANTISSA]), each(band[Z_EXPONENT]), each(band[X0]), n, r->v, work);
    KERNEL(exp)(n, work, w);

    /* The height is exp(-w) - exp(-W), which gives W - w and then log(W / w). */
    LANES(i, n) work[i] = w[i] - r->w[i];
    KERNEL(exp)(n, work, part);
    LANES(i, n) part[i] = tt_min(part[i] * r->uq[i], 1);
    log1ps(n, -1, part, work);
    LANES(i, n) part[i] = tt_choose(part[i] < 1, tt_min(-work[i] / w[i], 2), 2); /* 2 > expm1(D) */
    log1ps(n, 1, part, work);

    /* x1 is the end nearer z = 0: the upper isoline's where kappa < 0. */
    const double from_top = shape.power < 0;
    LANES(i, n) work[i] = tt_choose(work[i] <= band[THICKNESS][i], work[i] - from_top * band[THICKNESS][i], TT_NAN);
    if (form == TT_UNIT) {
        LANES(i, n) y[i] = tt_times_pow2(shape.power * work[i] * band[ARM_MANTISSA][i], band[ARM_EXPONENT][i]);
    } else {
        exp_parts(n, same(&shape.power), work, k, p);
        LANES(i, n) y[i] = tt_expm1_join(k[i], p[i], (tt_scaled){band[ARM_MANTISSA][i], band[ARM_EXPONENT][i]});
    }
}

TT_LANE double let_out(tt_outlet o, double y) {
    double x = tt_clamp(o.origin.hi + (o.origin.lo + o.sign * y), o.low, o.high);
    return tt_choose(tt_clamp(y, o.least, o.most) == y, x, TT_NAN);
}

static void run(const tt_tiling *t, const tt_group *group, size_t count, row *restrict r, output x) {
    const tt_piece *first = group->first;
    size_t n = tt_whole_lanes(count);
    for (size_t i = count; i < n; i++)
        r->v[i] = r->v[0], r->w[i] = r->w[0], r->uq[i] = r->uq[0], r->piece[i] = r->piece[0];
    if (first->kind == TT_SHEARED) {
        sheared(t, group, n, r, x);
    } else {
        block w;
        log1ps(n, -1, r->uq, w);
        LANES(i, n) w[i] = r->w[i] - w[i];
        const tt_branch *branch = first->lower.branch;
        tt_scaled scale = {branch->sign * t->law->scaled.mantissa, t->law->scaled.exponent};
        if (first->kind == TT_PLAIN) KERNEL(map)(first->form, &branch->shape, scale, n, r->v, w, x);
        else for (size_t i = 0; i < n; i++) x[i] = tt_ramp_draw(&t->pieces[r->piece[i]], w[i]);
    }
    if (group->several) {
        for (size_t i = 0; i < n; i++) x[i] = let_out(t->pieces[r->piece[i]].outlet, x[i]);
    } else {
        const tt_outlet outlet = first->outlet;
        LANES(i, n) x[i] = let_out(outlet, x[i]);
    }
}

TT_LANE void enter(row *restrict r, size_t k, const tt_tile *tile, double across, double up) {
    r->v[k] = tile->start + across * tile->width;
    r->w[k] = tile->w;
    r->uq[k] = up * tile->q;
    r->piece[k] = tile->piece;
}

void KERNEL(candidates)(const tt_tiling *t, size_t n, tt_candidates *restrict picked, output x) {
    const tt_tile *tiles = t->tiles;
    const uint32_t *tile = picked->tile;
    const int bits = t->alias.bits;
    block across, up;
    size_t lanes = tt_whole_lanes(n);
    for (size_t i = n; i < lanes; i++) picked->first[i] = picked->second[i] = picked->cut[i] = 0;
    LANES(i, lanes) {
        across[i] = tt_alias_fraction(bits, picked->cut[i], picked->first[i]);
        up[i] = tt_uniform(picked->second[i]);
    }

    row r;
    if (t->group_count == 1) {
        for (size_t i = 0; i < n; i++) enter(&r, i, &tiles[tile[i]], across[i], up[i]);
        run(t, t->groups, n, &r, x);
        return;
    }
    for (size_t g = 0; g < t->group_count; g++) {
        uint8_t member[TT_BLOCK];
        size_t count = 0;
        for (size_t i = 0; i < n; i++) {
            member[count] = (uint8_t)i;
            count += tiles[tile[i]].group == g;
        }
        if (!count) continue;
        block y;
        for (size_t k = 0; k < count; k++) enter(&r, k, &tiles[tile[member[k]]], across[member[k]], up[member[k]]);
        run(t, &t->groups[g], count, &r, y);
        for (size_t k = 0; k < count; k++) x[member[k]] = y[k];
    }
}
