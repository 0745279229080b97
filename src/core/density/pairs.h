/* The probability between two points of a region, to full relative precision, over arrays. */
#ifndef TT_DENSITY_PAIRS_H
#define TT_DENSITY_PAIRS_H

#include "density/functions.h"

/* P(x < X <= y), or its logarithm, given evaluators of both quantities. */
tt_status tt_evaluate_pairs(const tt_truncated *truncated, tt_evaluator *odds,
                            tt_evaluator *density, bool logarithm, size_t n, const double *x,
                            const double *y, double *p);

#endif
