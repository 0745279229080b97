/* The distribution functions of a region, over arrays. */
#ifndef TT_DENSITY_FUNCTIONS_H
#define TT_DENSITY_FUNCTIONS_H

#include "density/inverse.h"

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

static inline tt_quantity tt_quantity_of(tt_function function) {
    return function <= TT_LOGPDF ? TT_LOG_DENSITY : TT_LOG_ODDS;
}

/* Whether an array is long enough to be interpolated. Nothing else decides it, so that no value
 * depends on earlier calls. */
bool tt_is_long(const tt_truncated *truncated, tt_function function, size_t points);

/* What serves the functions of one quantity, for one thread at a time. */
typedef struct {
    tt_interpolant interpolant;
    tt_inverse inverse;
} tt_evaluator;

tt_status tt_evaluator_init(tt_evaluator *evaluator, const tt_truncated *truncated,
                            tt_quantity quantity, bool for_long_arrays);
void tt_evaluator_free(tt_evaluator *evaluator);
tt_status tt_evaluate(tt_evaluator *evaluator, tt_function function, size_t n, const double *x,
                      double *y);

/* The interpolant's quantity at up to TT_BLOCK points anywhere on the line. y holds a block. */
void tt_quantity_block(tt_interpolant *interpolant, size_t n, const double *x, double *y);

static inline size_t tt_evaluator_bytes(const tt_evaluator *evaluator) {
    return evaluator->interpolant.bytes + evaluator->inverse.bytes;
}

#endif
