/* The density along rays, at distances given by their logarithms. Moments need it nearer to z = 0,
 * and farther out, than doubles reach. */
#include "density/truncated.h"

/* log(|z| f(z)) under the whole law at unit scale, on the side of z = 0 that `direction` gives. */
static double per_log_z(const tt_measure *region, double direction, double log_z) {
    const tt_law *law = region->law;
    tt_point p = tt_point_at_log_z(law, direction, log_z);
    tt_power_law power;
    if (tt_in_power_law(&p, &power))
        return tt_log(fabs(power.exponent)) + power.log_c + power.exponent * log_z;
    tt_measure measure = {.law = law, .rule = region->rule};
    double log_f = tt_amount_log(tt_values_at(&measure, p).density);
    return p.form == TT_UNIT ? log_f + tt_log(law->scale) + log_z : log_f;
}

double tt_log_density_on_ray(const tt_truncated *truncated, tt_dd anchor, double direction,
                             double log_d) {
    const tt_law *law = truncated->measure.law;
    double d = tt_exp(log_d), behind = direction * tt_dd_difference(anchor, law->zero);
    bool from_zero = behind == 0 && law->branch[0].form != TT_UNIT;
    if (!from_zero && !(d > TT_HUGE && behind >= 0))
        return log_d + tt_truncated_evaluate(truncated, TT_LOG_DENSITY, 0, anchor.hi,
                                             anchor.lo + direction * d);
    /* From here on the gain is left out: where the gain is large, points so near to z = 0 or so far
     * out have no share of the mass. */
    double log_z_over_d = behind > 0 ? tt_log1p(tt_exp(tt_log(behind) - log_d)) : 0;
    double log_z = log_d + log_z_over_d - tt_log(law->scale);
    return per_log_z(&truncated->measure, direction, log_z) - log_z_over_d - truncated->log_mass;
}
