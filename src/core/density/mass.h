/* The density at a point, the probability between two points, and the mode. */
#pragma once

#include "density/rule.h"
#include "math/amount.h"

/* A law, with all its amounts multiplied by exp(log_gain). In a light tail, log_gain is the floor
 * of the region's likeliest point, so that the ratios of amounts keep their digits however large it
 * is. */
typedef struct {
    const tt_law *law;
    double log_gain;
    tt_point reference; /* the region's likeliest point; unused if log_gain is 0 */
    /* NULL for adaptive quadrature alone: where the bits reach a stream, or only a few points are
     * wanted. */
    tt_rule *rule;
} tt_measure;

/* A point, and the law's values there. */
typedef struct {
    tt_point point;
    tt_amount inner, outer; /* the branch's probability before the point, and beyond it */
    tt_amount density;
    tt_power_law power_law; /* its `end` is 0 unless the point lies in a power law */
} tt_values;

tt_values tt_values_at(const tt_measure *measure, tt_point point);

/* The mass between two points. `left` must not lie to the right of `right`. */
tt_amount tt_mass_between(const tt_measure *measure, const tt_values *left, const tt_values *right);

/* An x at which the density is at its greatest to within its accuracy. */
tt_dd tt_mode(const tt_law *law);
