/* The density along rays, at distances given by their logarithms. Moments need it nearer to z = 0,
 * and farther out, than doubles reach. */
#ifndef TT_DENSITY_RAYS_H
#define TT_DENSITY_RAYS_H

#include "density/truncated.h"

/* log(d f(anchor + direction d)): the probability per unit of log d. The ray stays in the region,
 * and does not cross z = 0. */
double tt_log_density_on_ray(const tt_truncated *truncated, tt_dd anchor, double direction,
                             double log_d);

#endif
