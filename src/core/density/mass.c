#include "density/mass.h"

#include "math/rules.h"

static tt_integrals integrate(const tt_measure *m, const tt_point *p, double shift, double delta) {
    return m->rule ? tt_integrate_by_rule(m->rule, p, shift, delta) : tt_integrate(p, shift, delta);
}

/* An integral that has the isoline's floor factored out, as a probability. */
static tt_amount floored(const tt_measure *m, const tt_point *p, double shift,
                         const tt_integrals *in, double integral) {
    double power = m->log_gain;
    if (in->deep && m->log_gain > 0) {
        double rise = tt_shift_between(m->law, &m->reference, p) + shift;
        power = rise < TT_MOST_LOG ? -m->log_gain * tt_expm1(rise) : -TT_INF;
    } else if (in->deep) {
        power = -tt_exp(in->log_floor);
    }
    return (tt_amount){integral / TT_PI, power};
}

/* The probability per unit of shift. */
static tt_amount band(const tt_measure *m, const tt_point *p, double shift,
                      const tt_integrals *in) {
    double floor = in->deep ? tt_min(tt_exp(in->log_floor), DBL_MAX) : 1;
    tt_amount amount = floored(m, p, shift, in, in->band * floor);
    return in->steep > 0 ? tt_amount_times(amount, 1, in->steep) : amount;
}

static void values_by_power_law(const tt_measure *m, tt_values *values) {
    const tt_point *p = &values->point;
    tt_power_law law = values->power_law;
    tt_amount small = {1, law.log_c + law.exponent * p->log_z + m->log_gain};
    values->inner = values->outer = (tt_amount){p->branch->shape.length / TT_PI, m->log_gain};
    *(law.end > 0 ? &values->outer : &values->inner) = small;
    double power =
        law.log_c + (law.exponent == 1 ? 0 : (law.exponent - 1) * p->log_z) + m->log_gain;
    values->density = tt_amount_times((tt_amount){fabs(law.exponent), power}, 1, m->law->scale);
}

tt_values tt_values_at(const tt_measure *m, tt_point point) {
    tt_values values = {.point = point};
    const tt_point *p = &values.point;
    const tt_shape *shape = &p->branch->shape;
    if (p->end <= 0 && !tt_is_before(p) && tt_in_power_law(p, &values.power_law)) {
        values_by_power_law(m, &values);
        return values;
    }
    values.power_law.end = 0;
    if (p->end) {
        *(p->end > 0 ? &values.inner : &values.outer) =
            (tt_amount){shape->length / TT_PI, m->log_gain};
        return values;
    }
    tt_integrals in = integrate(m, p, 0, 0);
    *(shape->kappa > 0 ? &values.outer : &values.inner) = floored(m, p, 0, &in, in.above);
    *(shape->kappa > 0 ? &values.inner : &values.outer) =
        (tt_amount){in.below / TT_PI, m->log_gain};
    values.density = tt_amount_times(band(m, p, 0, &in), fabs(shape->kappa),
                                     p->form == TT_UNIT ? m->law->scale : p->distance.hi);
    return values;
}

/* Under this change in the log density, a mass is a rectangle. Any measure of its width but x's own
 * might underflow. */
static const double FLAT = 1e-30;
/* A difference of probabilities must keep this share of its larger term. With less, too many digits
 * cancel, and narrow_mass takes over. */
static const double LEAST_REST = 0.125;

static tt_amount flat_mass(const tt_values *near, const tt_values *far) {
    return tt_amount_times(far->density, fabs(tt_gap(&near->point, &far->point)), 1);
}

/* The mass between two points that have nearly the same share of their branch beyond them. The
 * integrand is positive, so nothing cancels. */
static tt_amount narrow_mass(const tt_measure *m, const tt_values *near, const tt_values *far) {
    double thickness = fabs(tt_shift_between(m->law, &near->point, &far->point));
    const tt_point *p = near->point.branch->shape.kappa > 0 ? &near->point : &far->point;
    if (thickness < FLAT && thickness * tt_exp(tt_log_floor(p)) < FLAT) return flat_mass(near, far);
    if (thickness <= 1) {
        double delta = tt_expm1(thickness);
        tt_integrals in = integrate(m, p, 0, delta);
        if (in.steep == 0) return tt_amount_times(band(m, p, 0, &in), delta, 1);
    }
    tt_amount sum = TT_NOTHING;
    for (size_t i = 0; i < sizeof TT_LEGENDRE_NODE / sizeof(double); i++) {
        double shift = 0.5 * thickness * (1 + TT_LEGENDRE_NODE[i]);
        tt_integrals in = integrate(m, p, shift, 0);
        double weight = 0.5 * thickness * TT_LEGENDRE_WEIGHT[i];
        sum = tt_amount_add(sum, tt_amount_times(band(m, p, shift, &in), weight, 1));
    }
    return sum;
}

/* The mass between two points of one branch, with `near` at the smaller z. */
static tt_amount branch_mass(const tt_measure *m, const tt_values *near, const tt_values *far) {
    if (far->point.end < 0 || near->point.end > 0) return TT_NOTHING;
    if (near->point.end < 0) return far->inner;
    if (far->point.end > 0) return near->outer;
    if (tt_is_nothing(near->outer) || tt_is_nothing(far->inner)) return TT_NOTHING;

    /* Of the two differences that give the mass, take the one with the smaller terms. */
    bool outer = tt_log_ratio(near->outer, far->inner) < 0;
    tt_amount whole = outer ? near->outer : far->inner, part = outer ? far->outer : near->inner;
    const tt_power_law *law = &(outer ? near : far)->power_law;
    if (law->end == (outer ? 1 : -1)) {
        double fall = fabs(law->exponent * tt_log_z_ratio(&near->point, &far->point));
        return fall < FLAT ? flat_mass(near, far) : tt_amount_times(whole, -tt_expm1(-fall), 1);
    }
    double rest = whole.factor - tt_factor_at(part, whole.power);
    return rest > LEAST_REST * whole.factor ? (tt_amount){rest, whole.power}
                                            : narrow_mass(m, near, far);
}

tt_amount tt_mass_between(const tt_measure *m, const tt_values *left, const tt_values *right) {
    if (left->point.branch != right->point.branch) return tt_amount_add(left->inner, right->inner);
    return left->point.branch->sign > 0 ? branch_mass(m, left, right) : branch_mass(m, right, left);
}
