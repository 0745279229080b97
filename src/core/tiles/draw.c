/* Drawing from a tiling. A candidate's first word picks the tile and v; its second gives the height. */
#include "kernels/kernels.h"
#include "tiles/tiling.h"

/* A block's candidates, sorted into a row for each group. */
typedef struct {
    double v[TT_MAX_GROUPS * TT_BLOCK], w[TT_MAX_GROUPS * TT_BLOCK], u[TT_MAX_GROUPS * TT_BLOCK];
    double y[TT_MAX_GROUPS * TT_BLOCK];
    const tt_tile *tile[TT_MAX_GROUPS * TT_BLOCK];
} rows;

static void run_sheared(const tt_tiling *t, const tt_group *group, size_t n, rows *r, size_t row) {
    tt_sheared_block block;
    for (size_t i = 0; i < n; i++) {
        const tt_tile *tile = r->tile[row + i];
        const tt_piece *piece = &t->pieces[tile->piece];
        block.z_mantissa[i] = piece->lower.z.mantissa;
        block.z_exponent[i] = piece->lower.z.exponent;
        block.x0[i] = piece->lower.x0;
        block.thickness[i] = piece->thickness;
        block.arm_mantissa[i] = piece->arm.mantissa;
        block.arm_exponent[i] = piece->arm.exponent;
    }
    tt_simd->sheared(group->form, &group->branch->shape, n, r->v + row, r->w + row, r->u + row, &block,
                     r->y + row);
}

static void run_group(const tt_tiling *t, const tt_group *group, size_t count, rows *r, size_t row) {
    size_t n = tt_whole_lanes(count);
    for (size_t i = row + count; i < row + n; i++)
        r->v[i] = r->v[row], r->w[i] = r->w[row], r->u[i] = r->u[row], r->tile[i] = r->tile[row];
    if (group->kind == TT_SHEARED) {
        run_sheared(t, group, n, r, row);
        return;
    }
    double excess[TT_BLOCK];
    tt_simd->exponential(n, r->u + row, excess);
    if (group->kind == TT_RAMP) {
        for (size_t i = 0; i < count; i++)
            r->y[row + i] = tt_ramp_draw(&t->pieces[r->tile[row + i]->piece], excess[i]);
        return;
    }
    tt_scaled scale = {group->branch->sign * t->law->scaled.mantissa, t->law->scaled.exponent};
    tt_simd->map(group->form, &group->branch->shape, scale, n, r->v + row, r->w + row, excess, r->y + row);
}

static uint64_t next_stored(void *cursor) { return *(*(const uint64_t **)cursor)++; }

bitgen_t tt_replay(const uint64_t **cursor) { return (bitgen_t){.state = cursor, .next_uint64 = next_stored}; }

void tt_tiling_try(const tt_tiling *t, bitgen_t *rng, size_t n, double *x) {
    rows r;
    uint16_t where[TT_BLOCK];
    uint64_t counts = 0; /* a byte for each group */
    for (size_t i = 0; i < n; i++) {
        uint64_t first = rng->next_uint64(rng->state);
        uint64_t second = rng->next_uint64(rng->state);
        double fraction;
        const tt_tile *tile = &t->tiles[tt_alias_pick(t->alias, first, &fraction)];
        unsigned group = t->pieces[tile->piece].group;
        size_t k = group * TT_BLOCK + (counts >> 8 * group & 255);
        counts += UINT64_C(1) << 8 * group;
        where[i] = (uint16_t)k;
        r.tile[k] = tile;
        r.v[k] = tile->start + fraction * tile->width;
        r.w[k] = tile->w;
        r.u[k] = tt_uniform(second) * tile->q;
    }
    for (size_t g = 0; g < t->group_count; g++, counts >>= 8)
        if (counts & 255) run_group(t, &t->groups[g], counts & 255, &r, g * TT_BLOCK);
    for (size_t i = 0; i < n; i++) {
        const tt_outlet *o = &t->pieces[r.tile[where[i]]->piece].outlet;
        double y = r.y[where[i]];
        double value = tt_clamp(o->origin.hi + (o->origin.lo + o->sign * y), o->low, o->high);
        x[i] = y >= o->least && y <= o->most ? value : TT_NAN;
    }
}

uint64_t tt_tiling_fill(const tt_tiling *t, bitgen_t *rng, size_t n, double *out) {
    uint64_t words = 0;
    for (size_t done = 0; done < n;) {
        size_t size = n - done < TT_BLOCK ? n - done : TT_BLOCK;
        double x[TT_BLOCK];
        tt_tiling_try(t, rng, size, x);
        for (size_t i = 0; i < size; i++) {
            out[done] = x[i];
            done += !isnan(x[i]);
        }
        words += 2 * size;
    }
    return words;
}
