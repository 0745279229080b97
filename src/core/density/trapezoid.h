/* The integrals along an isoline, from the nodes that its branch shares. */
#ifndef TT_DENSITY_TRAPEZOID_H
#define TT_DENSITY_TRAPEZOID_H

#include "density/quadrature.h"
#include "density/rule.h"

/* tt_integrate to the same accuracy, many times faster once the nodes are there. An isoline that
 * the rule cannot serve goes to tt_integrate. */
tt_integrals tt_integrate_by_rule(tt_rule *rule, const tt_point *p, double shift, double delta);

#endif
