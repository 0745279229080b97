/* Parameters in, branches out. */
#include "laws/law.h"

/* A power law stands for the law beyond this |log z| and under this log probability. Nearer in, its
 * next term could show; much further out, v would underflow. */
static const double POWER_LAW_LOG_Z = 100, POWER_LAW_LOG_P = -400;

/* beta tan(pi alpha / 2), for alpha != 1. */
static tt_dd stable_tau(double alpha, double beta) {
    tt_dd angle = {tt_min(alpha, 2 - alpha), 0};
    tt_dd complement = alpha < 1 ? tt_exact_sum(1, -alpha) : (tt_dd){alpha - 1, 0};
    return tt_dd_multiply(tt_dd_sine_ratio(angle, complement),
                          (tt_dd){alpha < 1 ? beta : -beta, 0});
}

static void add_stable_branches(tt_law *law, double alpha, double beta) {
    if (alpha == 1) {
        law->branch[law->branches++] = (tt_branch){.shape = tt_unit_shape(beta),
                                                   .form = TT_UNIT,
                                                   .sign = beta < 0 ? -1 : 1,
                                                   .low_end = 1,
                                                   .light = fabs(beta) == 1};
        return;
    }
    double t = tt_stable_tangent(alpha), sine = t / sqrt(1 + t * t);
    for (double sign = -1; sign <= 1; sign += 2) {
        tt_shape shape = tt_power_shape(alpha, sign * beta, t);
        if (shape.length == 0) continue;
        law->branch[law->branches++] =
            (tt_branch){.shape = shape,
                        .form = shape.tau > TT_CENTRED_TAU ? TT_CENTRED : TT_POWER,
                        .sign = sign,
                        .low_end = alpha < 1 ? 1 : -1,
                        .light = (alpha < 1 ? shape.pi_less_l : shape.pi_less_al) == 0,
                        .tail = (1 + sign * beta) * sine / TT_PI};
    }
}

tt_status tt_law_init(tt_law *law, tt_parameterization parameterization, double alpha, double beta,
                      double loc, double scale) {
    if (!tt_in_range(parameterization, alpha, beta, loc, scale)) return TT_BAD_PARAMETER;
    *law = (tt_law){
        .parameterization = parameterization, .beta = beta, .low = -TT_INF, .high = TT_INF};
    if (parameterization == TT_MITTAG_LEFFLER) {
        law->branch[law->branches++] =
            (tt_branch){.shape = tt_mittag_shape(alpha),
                        .form = TT_MITTAG,
                        .sign = 1,
                        .low_end = 1,
                        .light = alpha == 1,
                        .tail = tt_sin(TT_PI * tt_min(alpha, 1 - alpha)) / TT_PI};
    } else {
        add_stable_branches(law, alpha, beta);
        if (alpha != 1 && beta != 0) law->tau = stable_tau(alpha, beta);
    }
    return tt_law_place(law, loc, scale);
}

/* loc + scale * move */
static tt_dd moved(double loc, tt_scaled scale, tt_dd move) {
    if (move.hi == 0) return (tt_dd){loc, 0};
    move = tt_dd_multiply(move, (tt_dd){scale.mantissa, 0});
    move = (tt_dd){tt_times_pow2(move.hi, scale.exponent), tt_times_pow2(move.lo, scale.exponent)};
    return tt_dd_add((tt_dd){loc, 0}, move);
}

tt_status tt_law_place(tt_law *law, double loc, double scale) {
    const tt_branch *first = &law->branch[0];
    law->scale = scale;
    law->scaled = tt_scaled_of(scale);
    law->zero = law->centre = (tt_dd){loc, 0};
    if (law->parameterization == TT_STABLE_S0)
        law->zero = moved(loc, law->scaled, tt_dd_negate(law->tau));
    else if (first->form != TT_UNIT) law->centre = moved(loc, law->scaled, law->tau);
    else
        law->zero = law->centre =
            moved(loc, law->scaled, (tt_dd){tt_scale_shift_factor(law->beta) * tt_log(scale), 0});
    if (law->branches == 1 && first->form != TT_UNIT)
        *(first->sign > 0 ? &law->low : &law->high) = law->zero.hi;
    return fabs(law->zero.hi) <= TT_MOST_POSITION && fabs(law->centre.hi) <= TT_MOST_POSITION
               ? TT_OK
               : TT_TOO_FAR;
}

void tt_excess_series(const tt_branch *branch, double coefficient[TT_EXCESS_TERMS]) {
    /* Term n is that of -log sinc, times alpha sum over j < 2n of (1 - alpha)^j + alpha^j. */
    double alpha = branch->shape.alpha, first = 1, second = 1, sum = 0;
    for (int j = 0; j < 2 * TT_EXCESS_TERMS; j++) {
        sum += first + second;
        first *= 1 - alpha;
        second *= alpha;
        coefficient[j / 2] = branch->form == TT_MITTAG ? 0 : TT_LOG_SINC[j / 2] * alpha * sum;
    }
}

/* The power law of a heavy tail. */
static tt_power_law far_power_law(const tt_point *p) {
    const tt_shape *s = &p->branch->shape;
    if (p->form != TT_UNIT)
        return (tt_power_law){1, tt_log(p->branch->tail) + tt_log_gamma(s->alpha), -s->alpha};
    int end = p->x0 > 0 ? 1 : -1;
    return (tt_power_law){end, tt_log((1 + end * s->tau) / TT_PI), -1};
}

/* The power law of the probability between z = 0 and a point very near it. */
static tt_power_law zero_power_law(const tt_point *p) {
    const tt_shape *s = &p->branch->shape;
    if (p->form == TT_MITTAG) return (tt_power_law){-1, -tt_log_gamma(1 + s->alpha), s->alpha};
    double sine = tt_sin(tt_min(s->length, s->pi_less_l));
    double log_c =
        tt_log_gamma(1 + 1 / s->alpha) + tt_log(sine / TT_PI) - tt_log(s->height) / s->alpha;
    return (tt_power_law){-1, log_c, 1};
}

bool tt_in_power_law(const tt_point *p, tt_power_law *law) {
    if (fabs(p->log_z) < POWER_LAW_LOG_Z || (p->form == TT_UNIT && p->log_z < 0)) return false;
    *law = p->log_z > 0 ? far_power_law(p) : zero_power_law(p);
    return law->log_c > -TT_INF && law->log_c + law->exponent * p->log_z < POWER_LAW_LOG_P;
}
