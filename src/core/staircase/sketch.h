/* One side's log density as a few polynomials in log2 |d|. They are far coarser than the
 * interpolants of density/, and so far cheaper, but each knows a bound on its error. */
#ifndef TT_STAIRCASE_SKETCH_H
#define TT_STAIRCASE_SKETCH_H

#include "density/mass.h"
#include "math/polynomial.h"

/* The steps end where the log density falls to this: beyond 42 sigma, in the normal law. */
#define TT_DEEPEST_LOG_DENSITY (-900)

enum { TT_SKETCH_CELLS = 64 };

typedef struct {
    double from, to, stretch, error;
    tt_polynomial polynomial;
} tt_sketch_cell;

typedef struct {
    const tt_law *law; /* with its origin at 0, and a scale of 1 */
    double side;
    size_t count;
    tt_sketch_cell cells[TT_SKETCH_CELLS]; /* outwards. They begin at a whole octave */
    /* Unless it is NaN, the density is level from the first cell to the origin, and this is the
     * most by which its logarithm there differs from that at the cell. */
    double level_error;
} tt_sketch;

void tt_sketch_init(tt_sketch *sketch, const tt_law *law, double side);

/* The cell that holds log2 |d|, or else the nearest. */
const tt_sketch_cell *tt_sketch_cell_at(const tt_sketch *sketch, double octaves);

TT_LANE double tt_sketch_argument(const tt_sketch_cell *cell, double octaves) {
    return (octaves - cell->from) * cell->stretch - 1;
}

TT_LANE double tt_sketched(const tt_sketch_cell *cell, double octaves) {
    return tt_polynomial_at(&cell->polynomial, tt_sketch_argument(cell, octaves));
}

/* By quadrature: the log density at |d|, and the probability between two values of it. */
double tt_side_log_density(const tt_sketch *sketch, double distance);
tt_amount tt_side_mass(const tt_sketch *sketch, double near, double far);

#endif
