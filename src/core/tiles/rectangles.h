/* Uniform points in rectangles, for a user's map. */
#ifndef TT_TILES_RECTANGLES_H
#define TT_TILES_RECTANGLES_H

#include "tables/rectangles.h"
#include "words/words.h"

/* n points of two words each: the first picks the rectangle and gives u, and the second gives v. */
void tt_rectangles_points(const tt_rectangles *rectangles, tt_words *words, size_t n, double *u,
                          double *v, bool *inner);

#endif
