/* Neighbouring nodes of a trapezoid rule, as one isoline sees them: see density/rule.h. */
#pragma once

#include "laws/law.h"

/* A batch has TT_ROWS rows of TT_ROW nodes. The series in u has TT_MOMENTS terms, and takes whole
 * rows. */
enum { TT_ROW = 8, TT_ROWS = 8, TT_NODES = TT_ROW * TT_ROWS, TT_MOMENTS = 16 };

typedef struct {
    double u[TT_NODES];      /* w less its floor; it rises from node to node */
    double weight[TT_NODES]; /* the step, times dv / dt */
    /* moments[row][k] is the sum of weight u^(k + 1) over the nodes before that row. */
    double moments[TT_ROWS + 1][TT_MOMENTS];
} tt_nodes;

/* An isoline's lowest log w on a light branch, and the series of log w less that. */
typedef struct {
    double log_floor;
    const double *series;
} tt_floor;

/* Two integrals over some of the nodes. */
typedef struct {
    double side; /* the integral of exp(-u) or of 1 - exp(-u), as was asked */
    /* The integral of (exp(-u) - exp(-u (1 + delta))) / delta, or of u exp(-u) at delta = 0. */
    double band;
} tt_sums;
