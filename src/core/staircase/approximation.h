/* One side's log density as a few polynomials in log2 |d|. They are far coarser than the
 * interpolants of density/, and so far cheaper, but each knows a bound on its error. */
#pragma once

#include "density/mass.h"
#include "math/polynomial.h"

/* The steps end where the log density falls to this: beyond 42 sigma, in the normal law. */
#define TT_DEEPEST_LOG_DENSITY (-900)

enum { TT_APPROXIMATION_CELLS = 64 }; /* at most; what they leave uncovered is a remainder */

typedef struct {
    double from, to, stretch, error;
    tt_polynomial polynomial;
} tt_approximation_cell;

typedef struct {
    const tt_law *law; /* with its origin at 0, and a scale of 1 */
    double side;
    size_t count;
    /* In order of |d|. The first cell begins at a whole octave. */
    tt_approximation_cell cells[TT_APPROXIMATION_CELLS];
    /* If the density is level from the first cell to the origin, the most by which its logarithm
     * there differs from that at the cell. Otherwise NaN. */
    double level_error;
} tt_approximation;

void tt_approximation_init(tt_approximation *approximation, const tt_law *law, double side);

/* The cell that holds log2 |d|, or else the nearest. */
const tt_approximation_cell *tt_approximation_at(const tt_approximation *approximation,
                                                 double octaves);

TT_LANE double tt_cell_argument(const tt_approximation_cell *cell, double octaves) {
    return (octaves - cell->from) * cell->stretch - 1;
}

TT_LANE double tt_approximated(const tt_approximation_cell *cell, double octaves) {
    return tt_polynomial_at(&cell->polynomial, tt_cell_argument(cell, octaves));
}

/* By quadrature: the log density at |d|, and the probability between two values of it. */
double tt_side_log_density(const tt_approximation *approximation, double distance);
tt_amount tt_side_mass(const tt_approximation *approximation, double near, double far);
