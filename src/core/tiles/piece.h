/* Making a tiling's pieces. */
#ifndef TT_TILES_PIECE_H
#define TT_TILES_PIECE_H

#include "tables/tiles.h"

/* Make the piece that an interval cuts out of a branch. Returns false if the interval misses the
 * branch. */
bool tt_piece_init(tt_piece *piece, const tt_law *law, const tt_branch *branch, double low,
                   double high);

/* If all the pieces are deep in light tails, their log weights are too large to compare. Then
 * measure each from the likeliest piece's log weight, and return that log weight. Otherwise, return
 * 0. */
double tt_weigh_deep(tt_piece *pieces, size_t count);

#endif
