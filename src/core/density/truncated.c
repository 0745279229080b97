#include "density/truncated.h"

#include <stdlib.h>

enum { INTERVALS_TO_POLL = 256 }; /* the work between two looks for Ctrl-C */

tt_measure tt_measure_for(const tt_law *law, const double *bounds, size_t count) {
    tt_measure measure = {.law = law};
    double lowest = TT_INF;
    for (size_t i = 0; i < count && lowest > TT_DEEP_LOG_FLOOR; i++) {
        tt_point ends[2] = {tt_locate(law, bounds[2 * i], 0), tt_locate(law, bounds[2 * i + 1], 0)};
        if (ends[0].branch != ends[1].branch) lowest = -TT_INF;
        for (int k = 0; k < 2; k++) {
            double log_floor = tt_log_floor(&ends[k]);
            /* Where floors are too close to tell apart, shift can. */
            bool lower = fabs(log_floor - lowest) < 1
                             ? tt_shift_between(law, &measure.reference, &ends[k]) < 0
                             : log_floor < lowest;
            if (lower) lowest = log_floor, measure.reference = ends[k];
        }
    }
    measure.log_gain = lowest > TT_DEEP_LOG_FLOOR ? tt_exp(lowest) : 0;
    return measure;
}

tt_status tt_truncated_init(tt_truncated *truncated, const tt_law *law, const double *bounds,
                            size_t count, tt_poll poll) {
    tt_interval *intervals = malloc(count * sizeof *intervals);
    if (!intervals) return TT_NO_MEMORY;
    *truncated =
        (tt_truncated){tt_measure_for(law, bounds, count), TT_NOTHING, 0, count, intervals};
    const tt_measure *measure = &truncated->measure;
    for (size_t i = 0; i < count; i++) {
        if (tt_interrupted(poll, i, INTERVALS_TO_POLL)) {
            tt_truncated_free(truncated);
            return TT_INTERRUPTED;
        }
        double low = bounds[2 * i], high = bounds[2 * i + 1];
        tt_interval *one = &intervals[i];
        *one = (tt_interval){tt_max(low, law->low),
                             tt_min(high, law->high),
                             tt_values_at(measure, tt_locate(law, low, 0)),
                             tt_values_at(measure, tt_locate(law, high, 0)),
                             truncated->mass,
                             TT_NOTHING,
                             -TT_INF};
        tt_amount mass = tt_mass_between(measure, &one->left, &one->right);
        truncated->mass = tt_amount_add(truncated->mass, mass);
        if (i > 0) intervals[i - 1].after = mass;
    }
    for (size_t i = count - 1; i-- > 0;)
        intervals[i].after = tt_amount_add(intervals[i].after, intervals[i + 1].after);
    for (size_t i = 1; i < count; i++)
        intervals[i].odds = tt_log_ratio(intervals[i].before, intervals[i - 1].after);
    if (tt_is_nothing(truncated->mass) || measure->log_gain > TT_HIGHEST_FLOOR) {
        tt_truncated_free(truncated);
        return TT_UNRESOLVED;
    }
    if (count == 1 && intervals->left.point.end && intervals->right.point.end &&
        intervals->low == law->low && intervals->high == law->high)
        truncated->mass = (tt_amount){1, 0};
    truncated->log_mass = tt_min(tt_amount_log(truncated->mass) - measure->log_gain, 0);
    return TT_OK;
}

void tt_truncated_free(tt_truncated *truncated) {
    free(truncated->intervals);
    truncated->intervals = NULL;
}

double tt_truncated_evaluate(const tt_truncated *truncated, tt_quantity quantity, size_t interval,
                             double x, double dx) {
    const tt_measure *measure = &truncated->measure;
    tt_values values = tt_values_at(measure, tt_locate(measure->law, x, dx));
    if (quantity == TT_LOG_DENSITY) return tt_log_ratio(values.density, truncated->mass);
    const tt_interval *one = &truncated->intervals[interval];
    return tt_log_ratio(tt_amount_add(one->before, tt_mass_between(measure, &one->left, &values)),
                        tt_amount_add(one->after, tt_mass_between(measure, &values, &one->right)));
}
