/* Polynomials of 16 terms on [-1, 1], which interpolate at the Chebyshev nodes. */
#pragma once

#include "math/elementary.h"

enum { TT_TERMS = 16 };

/* Four cubics, side by side so that SIMD takes them at once: c[i][j] multiplies t^(4j + i). */
typedef struct {
    double c[4][4];
} tt_polynomial;

typedef struct {
    double last_terms; /* the size of the last three Chebyshev terms: about the error */
    bool rising;       /* whether the polynomial surely rises over all of [-1, 1] */
} tt_quality;

/* Chebyshev node i, counted from the highest. */
double tt_chebyshev_node(int i);

/* Make p the polynomial that has these values at the Chebyshev nodes. */
tt_quality tt_interpolate(const double value[TT_TERMS], tt_polynomial *p);

TT_LANE double tt_join_cubics(const double cubic[4], double t) {
    double t4 = (t * t) * (t * t);
    return tt_poly4(cubic, t4, t4 * t4);
}

TT_LANE double tt_polynomial_at(const tt_polynomial *p, double t) {
    double cubic[4];
    for (int j = 0; j < 4; j++)
        cubic[j] = (p->c[0][j] + p->c[1][j] * t) + (p->c[2][j] + p->c[3][j] * t) * (t * t);
    return tt_join_cubics(cubic, t);
}
