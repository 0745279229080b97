/* From candidates in their tiles to draws, for a block of them or for a single one. */
#pragma once

#include "kernels/formulas.h"

typedef struct {
    block v, w, uq, branch;
    int32_t tag[BLOCK_LANES];
} lanes;

static const tt_piece *piece_of(const tt_tiling *t, const lanes *c, size_t i) {
    return &t->pieces[tt_tag_piece(c->tag[i])];
}

TT_LANE shapes shapes_of(const tt_group *group, const lanes *c) {
    return either_shape(&group->on[0]->lower.branch->shape, &group->on[1]->lower.branch->shape,
                        c->branch);
}

/* What a sheared tile needs of its piece. */
typedef struct {
    block z_mantissa, z_exponent, x0, thickness, unit_mantissa, unit_exponent;
} bands;

TT_LANE void set_band(bands *b, size_t i, const tt_piece *first, const tt_piece *second,
                      bool which) {
    b->z_mantissa[i] = tt_choose(which, second->lower.z.mantissa, first->lower.z.mantissa);
    b->z_exponent[i] = tt_choose(which, second->lower.z.exponent, first->lower.z.exponent);
    b->x0[i] = tt_choose(which, second->lower.x0, first->lower.x0);
    b->thickness[i] = tt_choose(which, second->thickness, first->thickness);
    b->unit_mantissa[i] = tt_choose(which, second->unit.mantissa, first->unit.mantissa);
    b->unit_exponent[i] = tt_choose(which, second->unit.exponent, first->unit.exponent);
}

/* x - x1 at the height exp(-c->w) uq above the lower isoline, or NaN outside the band. */
STAGE void sheared(const tt_tiling *t, const tt_group *group, size_t n, const lanes *restrict c,
                   output y) {
    const tt_form form = group->on[0]->form;
    const shapes s = shapes_of(group, c);
    bands b;
    block w, part, work, k, p;
    if (group->several)
        for (size_t i = 0; i < n; i++) set_band(&b, i, piece_of(t, c, i), piece_of(t, c, i), false);
    else
        LANES(i, n) set_band(&b, i, group->on[0], group->on[1], c->branch[i] > 0);
    isoline(form, s, each(b.z_mantissa), each(b.z_exponent), each(b.x0), n, c->v, work);
    exps(n, work, w);

    /* The height is exp(-w) - exp(-W), which gives W - w and then log(W / w). */
    LANES(i, n) work[i] = w[i] - c->w[i];
    exps(n, work, part);
    LANES(i, n) part[i] = tt_min(part[i] * c->uq[i], 1);
    log1ps(n, -1, part, work);
    LANES(i, n) part[i] = tt_choose(part[i] < 1, tt_min(-work[i] / w[i], 2), 2); /* 2 > expm1(D) */
    log1ps(n, 1, part, work);

    /* x1 is the end nearer z = 0: the upper isoline's where kappa < 0. */
    const double power = at(s.power, 0), from_top = power < 0;
    LANES(i, n)
        work[i] = tt_choose(work[i] <= b.thickness[i], work[i] - from_top * b.thickness[i], TT_NAN);
    if (form == TT_UNIT) {
        LANES(i, n) y[i] = tt_times_pow2(power * work[i] * b.unit_mantissa[i], b.unit_exponent[i]);
    } else {
        exp_parts(n, s.power, work, k, p);
        LANES(i, n)
            y[i] = tt_expm1_join(k[i], p[i], (tt_scaled){b.unit_mantissa[i], b.unit_exponent[i]});
    }
}

/* The y of a ramp at the given E. */
static double ramp_draw(const tt_piece *piece, double excess) {
    double s = excess / piece->rate;
    if (piece->curve == TT_FROM_ZERO) return tt_exp_times(s, piece->unit);
    if (piece->curve == TT_GROWTH)
        return copysign(tt_expm1_times(s, piece->unit), piece->unit.mantissa);
    return tt_times_pow2(s * piece->unit.mantissa, piece->unit.exponent);
}

STAGE void plain_or_ramp(const tt_tiling *t, const tt_group *group, size_t n,
                         const lanes *restrict c, output y) {
    block w, k, s;
    LANES(i, n) {
        tt_log_parts parts = tt_log1p_split(-c->uq[i]);
        k[i] = parts.k, s[i] = parts.s;
    }
    LANES(i, n) w[i] = c->w[i] - tt_log_join((tt_log_parts){k[i], s[i]});
    if (group->on[0]->kind == TT_RAMP) {
        for (size_t i = 0; i < n; i++)
            y[i] = piece_of(t, c, i)->kind == TT_RAMP ? ramp_draw(piece_of(t, c, i), w[i]) : 0;
        return;
    }
    tt_scaled scale = t->law->scaled;
    operand mantissa = either(group->on[0]->lower.branch->sign * scale.mantissa,
                              group->on[1]->lower.branch->sign * scale.mantissa, c->branch);
    if (group->on[0] == group->on[1]) { /* then no loop has to choose */
        const tt_branch *branch = group->on[0]->lower.branch;
        scale.mantissa *= branch->sign;
        const tt_shape shape = branch->shape;
        map(group->on[0]->form, same_shape(&shape), same(scale.mantissa), same(scale.exponent), n,
            c->v, w, y);
        return;
    }
    map(group->on[0]->form, shapes_of(group, c), mantissa, same(scale.exponent), n, c->v, w, y);
}

TT_LANE double placed(const tt_placement *o, double y) {
    return tt_clamp(o->origin.hi + (o->origin.lo + y), o->low, o->high);
}

TT_LANE double placed_or_nan(const tt_placement *o, double y) {
    return tt_choose(tt_clamp(y, o->least, o->most) == y, placed(o, y), TT_NAN);
}

/* The draws, or NaN for a rejection, with every lane treated as a member of this group. The lanes
 * of other groups come out as nonsense. */
STAGE void run(const tt_tiling *t, const tt_group *group, size_t n, const lanes *restrict c,
               output x) {
    if (group->on[0]->kind == TT_SHEARED) sheared(t, group, n, c, x);
    else plain_or_ramp(t, group, n, c, x);
    const tt_placement first = group->on[0]->placement, second = group->on[1]->placement;
    if (group->several) {
        block draw, nearest; /* in two loops, as a branch here would be a guess */
        for (size_t i = 0; i < n; i++) {
            const tt_placement *o = &piece_of(t, c, i)->placement;
            draw[i] = placed(o, x[i]), nearest[i] = tt_clamp(x[i], o->least, o->most);
        }
        LANES(i, n) x[i] = tt_choose(nearest[i] == x[i], draw[i], TT_NAN);
    } else if (!memcmp(&first, &second, sizeof first)) {
        LANES(i, n) x[i] = placed_or_nan(&first, x[i]);
    } else {
        LANES(i, n)
            x[i] = tt_choose(c->branch[i] > 0, placed_or_nan(&second, x[i]),
                             placed_or_nan(&first, x[i]));
    }
}

/* A whole law's candidates, straight from the words, with no table of tiles. */
STAGE void place_in_square(const tt_tiling *t, size_t n, const uint64_t *restrict words,
                           lanes *restrict c) {
    LANES(i, n) {
        c->v[i] = angle_of(words[2 * i]);
        c->w[i] = c->branch[i] = 0;
        c->uq[i] = tt_uniform(words[2 * i + 1]);
    }
    if (t->law->branches == 1) return;
    const double left = t->law->branch[0].shape.length, right = t->law->branch[1].shape.length;
    LANES(i, n) {
        double angle = c->v[i], beyond = fabs(angle) - (angle < 0 ? right : left);
        c->branch[i] = copysign(1, beyond) * angle > 0 ? 1 : 0;
        c->v[i] = across_two(angle, beyond);
    }
    if (t->group_count > 1) /* then each branch is a piece and a group */
        LANES(i, n) c->tag[i] = (int32_t)c->branch[i] * tt_tag(1, 1, 1);
}
