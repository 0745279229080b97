/* A piece is what one interval cuts out of one branch: the band between two isolines. */
#ifndef TT_TILES_PIECE_H
#define TT_TILES_PIECE_H

#include "laws/law.h"

typedef enum {
    TT_PLAIN,   /* columns times ranges of w */
    TT_SHEARED, /* columns times heights measured from the lower isoline */
    TT_RAMP, /* too thin for the square: one tile, over which the log density is a straight line */
} tt_kind;

/* How y, the output of a piece's kernel, becomes a draw. */
typedef struct {
    double least, most; /* the y that are accepted */
    tt_pair origin;     /* the draw is origin + y, kept within low and high against rounding */
    double low, high;
} tt_outlet;

typedef struct {
    tt_outlet outlet;
    tt_kind kind;
    tt_form form;
    tt_point lower, upper; /* the ends with the lower and the higher isoline */
    double thickness;      /* D, their distance in log w */
    double log_weight;     /* tiles' areas are in units of exp(log_weight) */
    tt_scaled arm;         /* the signed length that y is measured in */
    /* A ramp's y is arm times s, |expm1(s)| or exp(s), where s = E / rate and E is exponential, cut
     * to the probability q. */
    enum { TT_LINEAR, TT_GROWTH, TT_FROM_ZERO } curve;
    double rate, q;
    /* Deep in a light tail, the distance over which the density falls by e; elsewhere NaN. */
    double decay;
} tt_piece;

/* False if the interval misses the branch. */
bool tt_piece_init(tt_piece *piece, const tt_law *law, const tt_branch *branch, double low,
                   double high);

/* If all the pieces are deep, their log weights are too large to compare. Measure them from the
 * likeliest piece's, and return that; otherwise, return 0. */
double tt_weigh_deep(tt_piece *pieces, size_t count);

/* The draw of a ramp at the given E. */
double tt_ramp_draw(const tt_piece *piece, double excess);

#endif
