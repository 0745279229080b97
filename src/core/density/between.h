/* The probability between two points of a region, to full relative precision, over arrays. */
#ifndef TT_DENSITY_BETWEEN_H
#define TT_DENSITY_BETWEEN_H

#include "density/functions.h"

/* P(x < X <= y), or its logarithm. The evaluator is prepared for both TT_PDF and TT_CDF. */
tt_status tt_evaluate_between(tt_evaluator *evaluator, bool logarithm, size_t n, const double *x,
                              const double *y, double *p);

#endif
