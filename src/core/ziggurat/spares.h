/* The boxes of a user's map. Its caps and rectangles need Python, so their candidates are listed.
 */
#ifndef TT_ZIGGURAT_SPARES_H
#define TT_ZIGGURAT_SPARES_H

#include "tables/alias.h"
#include "tables/boxes.h"
#include "words/words.h"

typedef struct {
    int64_t place, part; /* the candidate's index in the output, and its item in the alias table */
    double across, up;   /* fractions of that part's sides */
} tt_spare;

/* Make n candidates. Each is a box's draw in `out`, or else is listed in `spares`. Returns how many
 * are listed. A spare slot takes a word to pick a part, and one more unless that part is the
 * slack. */
size_t tt_boxes_and_spares(const tt_boxes *boxes, tt_alias parts, size_t slack, tt_words *words,
                           size_t n, double *out, tt_spare *spares);

#endif
