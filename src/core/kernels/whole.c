/* The maps of whole laws whose parameters differ from lane to lane. */
#include "kernels/formulas.h"

typedef struct {
    block alpha, length, pi_less_l, pi_less_al, tau, height, kappa, power;
} shape_block;

TT_LANE void set_shape(shape_block *s, size_t i, tt_shape one) {
    s->alpha[i] = one.alpha, s->length[i] = one.length;
    s->pi_less_l[i] = one.pi_less_l, s->pi_less_al[i] = one.pi_less_al;
    s->tau[i] = one.tau, s->height[i] = one.height;
    s->kappa[i] = one.kappa, s->power[i] = one.power;
}

static void map_each(tt_form form, const shape_block *restrict s, input mantissa, input exponent,
                     size_t n, input v, input w, output y) {
    shapes lanes = {each(s->alpha), each(s->length), each(s->pi_less_l), each(s->pi_less_al),
                    each(s->tau),   each(s->height), each(s->kappa),     each(s->power)};
    map(form, lanes, each(mantissa), each(exponent), n, v, w, y);
}

/* The draws of stable laws with alpha != 1. s0 is 1 in S0, and 0 in S1. */
static void not_unit(double s0, size_t n, const tt_whole_block *restrict laws, input angle, input w,
                     output y, output move) {
    shape_block s;
    block alpha, t, sign, own_length, mantissa, v, centred;
    LANES(i, n) {
        alpha[i] = laws->alpha[i] == 1 ? 2 : laws->alpha[i]; /* such a lane is overwritten */
        sign[i] = angle[i] < 0 ? 1 : -1;
    }
    LANES(i, n) t[i] = tt_stable_tangent(alpha[i]);
    LANES(i, n) own_length[i] = tt_power_shape(alpha[i], sign[i] * laws->beta[i], t[i]).length;
    LANES(i, n) sign[i] *= fabs(angle[i]) < own_length[i] ? 1 : -1;
    LANES(i, n) set_shape(&s, i, tt_power_shape(alpha[i], sign[i] * laws->beta[i], t[i]));
    LANES(i, n) {
        v[i] = across_two(angle[i], fabs(angle[i]) - own_length[i]);
        mantissa[i] = sign[i] * laws->mantissa[i];
        move[i] = ((s.tau[i] > TT_CENTRED_TAU ? 1 : 0) - s0) * sign[i] * s.tau[i];
    }
    map_each(TT_POWER, &s, mantissa, laws->exponent, n, v, w, y);

    size_t first = 0;
    while (first < n && s.tau[first] <= TT_CENTRED_TAU) first++;
    if (first == n) return;
    map_each(TT_CENTRED, &s, mantissa, laws->exponent, n, v, w, centred);
    LANES(i, n) y[i] = tt_choose(s.tau[i] > TT_CENTRED_TAU, centred[i], y[i]);
}

void ON_PATH(whole)(tt_parameterization parameterization, size_t n,
                    const tt_whole_block *restrict laws, output y, output move) {
    shape_block s;
    block w, v, mantissa, unit;
    LANES(i, n) v[i] = angle_of(laws->first[i]), unit[i] = tt_uniform(laws->second[i]);
    ON_PATH(exponential)(n, unit, w);
    if (parameterization == TT_MITTAG_LEFFLER) {
        LANES(i, n) set_shape(&s, i, tt_mittag_shape(laws->alpha[i]));
        map_each(TT_MITTAG, &s, laws->mantissa, laws->exponent, n, v, w, y);
        memset(move, 0, n * sizeof *move);
        return;
    }
    double s0 = parameterization == TT_STABLE_S0;
    not_unit(s0, n, laws, v, w, y, move);

    size_t first = 0;
    while (first < n && laws->alpha[first] != 1) first++;
    if (first == n) return;
    LANES(i, n) {
        set_shape(&s, i, tt_unit_shape(laws->beta[i]));
        mantissa[i] = (laws->beta[i] < 0 ? -1 : 1) * laws->mantissa[i];
    }
    map_each(TT_UNIT, &s, mantissa, laws->exponent, n, v, w, unit);
    LANES(i, n) {
        double log_scale = tt_log_scaled((tt_scaled){laws->mantissa[i], laws->exponent[i]});
        y[i] = tt_choose(laws->alpha[i] == 1, unit[i], y[i]);
        move[i] = tt_choose(laws->alpha[i] == 1,
                            (1 - s0) * tt_scale_shift_factor(laws->beta[i]) * log_scale, move[i]);
    }
}
