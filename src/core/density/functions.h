/* The distribution functions of a region, over arrays. */
#ifndef TT_DENSITY_FUNCTIONS_H
#define TT_DENSITY_FUNCTIONS_H

#include "density/interpolant.h"

typedef enum {
    TT_PDF,
    TT_LOGPDF,
    TT_CDF,
    TT_LOGCDF,
    TT_SF,
    TT_LOGSF,
    TT_PPF,
    TT_ISF,
    TT_ILOGCDF,
    TT_ILOGSF /* the inverses of the logarithms */
} tt_function;

/* A function and its working state, kept between the chunks of one array. */
typedef struct {
    tt_function function;
    tt_interpolant interpolant;
    double *odds; /* for quantiles: at each segment's start, or NaN until needed */
} tt_evaluator;

/* For an array of the given length. An evaluator that failed needs no tt_evaluator_free. */
tt_status tt_evaluator_init(tt_evaluator *evaluator, const tt_truncated *truncated,
                            tt_function function, size_t points);
void tt_evaluator_free(tt_evaluator *evaluator);
tt_status tt_evaluate(tt_evaluator *evaluator, size_t n, const double *x, double *y);

/* The least x whose log odds reach the target. */
double tt_quantile(tt_evaluator *evaluator, double target);

#endif
