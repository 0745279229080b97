/* Values of x as points on a branch. */
#include "laws/law.h"

/* x0 is cut off here, so that its products stay finite. Only a power law lies beyond, and a power
 * law reads log_z. */
static const double FARTHEST_X0 = 1e240;

/* sign * (x + dx - origin), kept finite. */
static tt_dd measure(double x, double dx, tt_dd origin, double sign) {
    tt_dd d = tt_dd_add(tt_exact_sum(x, -origin.hi), tt_exact_sum(dx, -origin.lo));
    if (!(fabs(d.hi) <= DBL_MAX)) d = (tt_dd){x + dx > 0 ? DBL_MAX : -DBL_MAX, 0};
    return sign > 0 ? d : tt_dd_negate(d);
}

tt_point tt_point_on(const tt_law *law, const tt_branch *branch, double x, double dx) {
    tt_point p = {.branch = branch, .form = branch->form, .x = x, .dx = dx};
    p.distance = measure(x, dx, law->zero, branch->sign);
    if (isinf(x)) {
        p.end = p.distance.hi > 0 ? 1 : -1;
        p.x0 = p.end * TT_INF;
        p.log_z = TT_INF;
    } else {
        p.end = p.distance.hi > 0 || p.form == TT_UNIT ? 0 : -1;
        p.z = tt_scaled_of(fabs(p.distance.hi));
        p.z = (tt_scaled){p.z.mantissa / law->scaled.mantissa, p.z.exponent - law->scaled.exponent};
        p.log_z = p.distance.hi == 0 ? -TT_INF : tt_log_scaled(p.z);
        p.x0 = tt_limit(measure(x, dx, law->centre, branch->sign).hi / law->scale, FARTHEST_X0);
    }
    if (p.end < 0 && p.form != TT_UNIT) p.log_z = -TT_INF;
    if (p.form == TT_CENTRED && p.x0 < -0.5 * branch->shape.tau) p.form = TT_POWER;
    return p;
}

tt_point tt_locate(const tt_law *law, double x, double dx) {
    int index = law->branches == 2 && measure(x, dx, law->zero, 1).hi > 0;
    return tt_point_on(law, &law->branch[index], x, dx);
}

tt_point tt_point_at_log_z(const tt_law *law, double side, double log_z) {
    const tt_branch *branch = &law->branch[law->branches == 2 && side > 0];
    tt_exp_parts parts = tt_exp_split(log_z);
    tt_point p = {.branch = branch, .form = branch->form, .distance = {1, 0}, .log_z = log_z};
    p.z = (tt_scaled){tt_exp(parts.r), parts.k};
    double z = tt_min(tt_exp(log_z), FARTHEST_X0);
    p.x0 = p.form == TT_UNIT ? side * branch->sign * z : z - branch->shape.tau;
    if (p.form == TT_CENTRED && p.x0 < -0.5 * branch->shape.tau) p.form = TT_POWER;
    return p;
}

double tt_distance_difference(const tt_point *p, const tt_point *q) {
    return p->branch == q->branch ? p->branch->sign * tt_gap(p, q)
                                  : tt_dd_difference(q->distance, p->distance);
}

double tt_log_z_ratio(const tt_point *p, const tt_point *q) {
    double step = p->end || q->end ? TT_INF : tt_distance_difference(p, q) / p->distance.hi;
    return step > -0.5 && step < 1e290 ? tt_log1p(step) : q->log_z - p->log_z;
}

double tt_shift_between(const tt_law *law, const tt_point *p, const tt_point *q) {
    double kappa = p->branch->shape.kappa;
    if (p->end || q->end) return (q->end > p->end ? kappa : -kappa) * TT_INF;
    return kappa *
           (p->form == TT_UNIT ? tt_distance_difference(p, q) / law->scale : tt_log_z_ratio(p, q));
}

double tt_spread(const tt_law *law, const tt_point *p) {
    bool from_zero = p->form == TT_POWER || p->form == TT_MITTAG;
    if (from_zero || fabs(p->x0) == FARTHEST_X0) return fabs(p->distance.hi);
    return tt_min(law->scale * tt_max(fabs(p->x0), 1), DBL_MAX);
}

double tt_steepness(const tt_point *p) {
    const tt_shape *s = &p->branch->shape;
    double spread = tt_max(fabs(p->x0), 1);
    switch (p->form) {
    case TT_UNIT: return fabs(s->kappa) * spread;
    case TT_CENTRED: return fabs(s->kappa) * spread / (s->tau + p->x0);
    case TT_MITTAG: return 1 / s->alpha;
    default: return fabs(s->kappa);
    }
}
