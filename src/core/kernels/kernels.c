/* Every loop marked LANES must vectorise: tools/vectorised.py checks. */
#include "kernels/kernels.h"

#define LANES(i, n) for (size_t i = 0; i < (n) / TT_LANES * TT_LANES; i++)

/* Call an inline loop with its form as a constant, so that the form's tests fold away. */
#define BY_FORM(loop, form, ...)                           \
    switch (form) {                                        \
    case TT_POWER: loop(TT_POWER, __VA_ARGS__); break;     \
    case TT_CENTRED: loop(TT_CENTRED, __VA_ARGS__); break; \
    case TT_UNIT: loop(TT_UNIT, __VA_ARGS__); break;       \
    case TT_MITTAG: loop(TT_MITTAG, __VA_ARGS__); break;   \
    }

typedef const double *restrict input;
typedef double *restrict output;

static void exp_kernel(size_t n, input x, output y) { LANES(i, n) y[i] = tt_exp(x[i]); }
static void expm1_kernel(size_t n, input x, output y) { LANES(i, n) y[i] = tt_expm1(x[i]); }
static void log_kernel(size_t n, input x, output y) { LANES(i, n) y[i] = tt_log(x[i]); }

static void exponential(size_t n, input uq, output excess) {
    LANES(i, n) excess[i] = -tt_log1p(-uq[i]);
}

TT_LANE void isoline_loop(tt_form form, tt_shape s, tt_scaled z, double x0, size_t n, input v,
                          output log_w) {
    LANES(i, n) log_w[i] = tt_isoline(form, s, v[i], z, x0);
}

static void isoline(const tt_point *p, size_t n, input v, output log_w) {
    BY_FORM(isoline_loop, p->form, p->branch->shape, p->z, p->x0, n, v, log_w)
}

TT_LANE void slope_loop(tt_form form, tt_shape s, size_t n, input v, output y) {
    LANES(i, n) y[i] = tt_slope(form, s, v[i]);
}

static void slope(const tt_point *p, size_t n, input v, output y) {
    BY_FORM(slope_loop, p->form, p->branch->shape, n, v, y)
}

TT_LANE void map_loop(tt_form form, tt_shape s, tt_scaled scale, size_t n, input v, input w1,
                      input excess, output y) {
    LANES(i, n) y[i] = tt_map(form, s, v[i], w1[i] + excess[i], scale);
}

static void map(tt_form form, const tt_shape *s, tt_scaled scale, size_t n, input v, input w1,
                input excess, output y) {
    BY_FORM(map_loop, form, *s, scale, n, v, w1, excess, y)
}

TT_LANE void band_loop(tt_form form, tt_shape s, size_t n, input v,
                       const tt_sheared_block *restrict t, output log_w) {
    LANES(i, n) {
        tt_scaled z = {t->z_mantissa[i], t->z_exponent[i]};
        log_w[i] = tt_isoline(form, s, v[i], z, t->x0[i]);
    }
}

static void sheared(tt_form form, const tt_shape *shape, size_t n, input v, input w_tile, input uq,
                    const tt_sheared_block *restrict t, output offset) {
    double log_w[TT_BLOCK], w[TT_BLOCK], part[TT_BLOCK], rise[TT_BLOCK];
    BY_FORM(band_loop, form, *shape, n, v, t, log_w)
    LANES(i, n) w[i] = tt_exp(log_w[i]);
    /* The height is exp(-w) - exp(-W), which gives W - w and then log(W / w). */
    LANES(i, n) part[i] = tt_min(uq[i] * tt_exp(w[i] - w_tile[i]), 1);
    LANES(i, n) rise[i] = -tt_log1p(-tt_min(part[i], 1 - 0x1p-53)) / w[i];
    /* x1 is the end nearer z = 0: the upper isoline's where kappa < 0. */
    double power = shape->power, from_top = power < 0 ? 1 : 0;
    LANES(i, n) {
        double shift = tt_log1p(tt_min(rise[i], 2));
        double step = power * (shift - from_top * t->thickness[i]);
        step = shift <= t->thickness[i] ? step : TT_NAN;
        log_w[i] = part[i] < 1 ? step : TT_NAN;
    }
    if (form == TT_UNIT)
        LANES(i, n) offset[i] = tt_times_pow2(log_w[i] * t->arm_mantissa[i], t->arm_exponent[i]);
    else
        LANES(i, n) offset[i] = tt_expm1_times(log_w[i], (tt_scaled){t->arm_mantissa[i], t->arm_exponent[i]});
}

static void whole_mittag_leffler(size_t n, const tt_whole_block *restrict laws, input w, output y) {
    LANES(i, n) {
        tt_scaled scale = {laws->mantissa[i], laws->exponent[i]};
        y[i] = tt_map(TT_MITTAG, tt_mittag_shape(laws->alpha[i]), TT_PI * laws->position[i], w[i], scale);
    }
}

/* The shapes of a block's lanes. */
typedef struct {
    double alpha[TT_BLOCK], length[TT_BLOCK], pi_less_l[TT_BLOCK], pi_less_al[TT_BLOCK];
    double tau[TT_BLOCK], height[TT_BLOCK], power[TT_BLOCK];
} shapes;

TT_LANE tt_shape shape_of(const shapes *s, size_t i) {
    return (tt_shape){.alpha = s->alpha[i], .length = s->length[i], .pi_less_l = s->pi_less_l[i],
                      .pi_less_al = s->pi_less_al[i], .tau = s->tau[i], .height = s->height[i],
                      .power = s->power[i]};
}

/* Each end of (0, 1) is the infinite end of one branch, and the branches meet at z = 0. */
static void whole_stable(double s0, size_t n, const tt_whole_block *restrict laws, input w, output y,
                         output move) {
    shapes s;
    double t[TT_BLOCK], sign[TT_BLOCK], v[TT_BLOCK], other[TT_BLOCK];
    LANES(i, n) s.alpha[i] = laws->alpha[i] == 1 ? 2 : laws->alpha[i]; /* overwritten below */
    LANES(i, n) t[i] = tt_stable_tangent(s.alpha[i]);
    LANES(i, n) {
        double side = laws->position[i] < 0 ? 1 : -1, b = TT_PI * fabs(laws->position[i]);
        double length = tt_power_shape(s.alpha[i], side * laws->beta[i], t[i]).length;
        sign[i] = b < length ? side : -side;
        other[i] = b < length ? b : TT_PI - b;
    }
    LANES(i, n) {
        tt_shape one = tt_power_shape(s.alpha[i], sign[i] * laws->beta[i], t[i]);
        s.length[i] = one.length;
        s.pi_less_l[i] = one.pi_less_l;
        s.pi_less_al[i] = one.pi_less_al;
        s.tau[i] = one.tau;
        s.height[i] = one.height;
        s.power[i] = one.power;
    }
    LANES(i, n) {
        /* Past its own side's branch, a position's a is its distance beyond that branch. */
        double b = other[i], distance = TT_PI * fabs(laws->position[i]);
        double a = sign[i] * laws->position[i] < 0 ? s.length[i] - b : distance - s.pi_less_l[i];
        v[i] = b < a ? -b : tt_max(a, 0x1p-64 * s.length[i]);
    }
    LANES(i, n) {
        tt_scaled scale = {sign[i] * laws->mantissa[i], laws->exponent[i]};
        y[i] = tt_map(TT_POWER, shape_of(&s, i), v[i], w[i], scale);
        move[i] = ((s.tau[i] > TT_CENTRED_TAU ? 1 : 0) - s0) * sign[i] * s.tau[i];
    }
    bool any_centred = false, any_unit = false;
    for (size_t i = 0; i < n; i++) {
        any_centred |= s.tau[i] > TT_CENTRED_TAU;
        any_unit |= laws->alpha[i] == 1;
    }
    if (any_centred) {
        LANES(i, n) {
            tt_scaled scale = {sign[i] * laws->mantissa[i], laws->exponent[i]};
            other[i] = tt_map(TT_CENTRED, shape_of(&s, i), v[i], w[i], scale);
        }
        LANES(i, n) y[i] = s.tau[i] > TT_CENTRED_TAU ? other[i] : y[i];
    }
    if (any_unit) {
        LANES(i, n) {
            tt_scaled scale = {(laws->beta[i] < 0 ? -1 : 1) * laws->mantissa[i], laws->exponent[i]};
            other[i] = tt_map(TT_UNIT, tt_unit_shape(laws->beta[i]), TT_PI * laws->position[i], w[i], scale);
        }
        LANES(i, n) {
            double log_scale = tt_log_scaled((tt_scaled){laws->mantissa[i], laws->exponent[i]});
            move[i] += (laws->alpha[i] == 1 ? 1 - s0 : 0) * (2 / TT_PI * laws->beta[i] * log_scale);
        }
        LANES(i, n) y[i] = laws->alpha[i] == 1 ? other[i] : y[i];
    }
}

static void whole(tt_family family, size_t n, const tt_whole_block *laws, output y, output move) {
    double w[TT_BLOCK];
    exponential(n, laws->u, w);
    if (family == TT_MITTAG_LEFFLER) {
        whole_mittag_leffler(n, laws, w, y);
        memset(move, 0, n * sizeof *move);
    } else {
        whole_stable(family == TT_STABLE_S0, n, laws, w, y, move);
    }
}

#ifdef TT_BUILD_AVX2
#define KERNELS tt_kernels_avx2
#define NAME "avx2"
#else
#define KERNELS tt_kernels_baseline
#define NAME "baseline"
#endif

const tt_kernels KERNELS = {
    NAME, exp_kernel, expm1_kernel, log_kernel, isoline, slope, exponential, map, sheared, whole};
