/* The distribution functions of a region, over arrays. */
#pragma once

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

/* The tables behind a region's functions, for one thread at a time. An evaluator points into
 * itself, so it must not be moved. */
typedef struct {
    tt_truncated truncated; /* a copy that has the rule, and does not own its intervals */
    tt_rule rule;
    tt_interpolant interpolants[2]; /* by quantity */
    tt_inverse inverse;
} tt_evaluator;

void tt_evaluator_init(tt_evaluator *evaluator, const tt_truncated *truncated);
void tt_evaluator_free(tt_evaluator *evaluator);

/* Get ready for an array of so many points. A long array is interpolated. Nothing but the length
 * decides that, so that no value depends on earlier calls. */
tt_status tt_evaluator_prepare(tt_evaluator *evaluator, tt_function function, size_t points);

/* y = function(x), for any part of the array that the evaluator was prepared for. */
tt_status tt_evaluate(tt_evaluator *evaluator, tt_function function, size_t n, const double *x,
                      double *y);

/* p = P(x < X <= y) to full relative precision, or its logarithm. The evaluator has been prepared
 * for both TT_PDF and TT_CDF. */
tt_status tt_evaluate_between(tt_evaluator *evaluator, bool logarithm, size_t n, const double *x,
                              const double *y, double *p);

/* TT_NO_MEMORY if the evaluator has ever run out of memory, or else TT_OK. */
tt_status tt_evaluator_status(const tt_evaluator *evaluator);

/* Drop tables until at most so many bytes are left. Returns the bytes that are left. */
size_t tt_evaluator_trim(tt_evaluator *evaluator, size_t most_bytes);

/* The interpolant's quantity at up to TT_BLOCK points anywhere on the line. y holds a block. */
void tt_quantity_block(tt_interpolant *interpolant, size_t n, const double *x, double *y);
