/* Tiles that cover a region, and drawing from them: a law's tiles, or a user's map's rectangles. */
#pragma once

#include "kernels/kernels.h"
#include "words/words.h"

#define TT_REJECTION 0.01 /* the bound on rejections in the tiling that a law samples from */

/* For build.c: make the piece that an interval cuts out of a branch. Returns false if the interval
 * misses the branch. */
bool tt_piece_init(tt_piece *piece, const tt_law *law, const tt_branch *branch, double low,
                   double high);

/* If all the pieces are deep in light tails, their log weights are too large to compare. Then
 * measure each from the likeliest piece's log weight, and return that log weight. Otherwise, return
 * 0. */
double tt_weigh_deep(tt_piece *pieces, size_t count);

/* bounds holds count pairs that do not overlap. The law must outlive the tiling. A tiling that
 * failed needs no tt_tiling_free. TT_UNRESOLVED says that the rejection bound cannot be met. */
tt_status tt_tiling_init(tt_tiling *tiling, const tt_law *law, const double *bounds, size_t count,
                         double rejection, tt_poll poll);
void tt_tiling_free(tt_tiling *tiling);

/* The range of w = -log(u) over which a tile is certainly inside the region, for display. */
void tt_tile_inner(const tt_tiling *tiling, const tt_tile *tile, double *least, double *most);

/* n draws, which take no word that they do not need. */
void tt_tiling_fill(const tt_tiling *tiling, tt_words *words, size_t n, double *out);

/* n uniform points, of two words each: the first picks the rectangle and gives u, and the second
 * gives v. */
void tt_rectangles_points(const tt_rectangles *rectangles, tt_words *words, size_t n, double *u,
                          double *v, bool *inner);
