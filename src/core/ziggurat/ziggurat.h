/* A Ziggurat of upright boxes, with the tiles for its tails.
 *
 * The area under the density is covered by boxes of one area that lie wholly under it, a cap on
 * each box that reaches above it, and a tiling of the remainder. A slot of the table holds a box;
 * the spare slots together stand for the caps, the tiles and some slack. A rejection anywhere
 * starts afresh, so no part's probability has to be computed. */
#pragma once

#include "density/interpolant.h"
#include "tiles/tiling.h"

/* A word's low TT_SLOT_BITS pick a slot. A region of over TT_MANY_INTERVALS takes one bit more, as
 * each interval ends in remainders of about a box's area. */
#define TT_SLOT_BITS 13
#define TT_MANY_INTERVALS 32

typedef struct {
    double base, squeeze; /* the cap's lower edge and the strip's least density, over the top */
    double log_top;
} tt_cap;

typedef struct {
    tt_boxes boxes;
    size_t strip_count; /* the strips with a box, and then those with a bare cap */
    double box_area;    /* as a share of the region's mass */
    tt_cap *caps;       /* one to a strip */
    tt_alias spare;     /* over the caps, then the tiles, then the slack */
    size_t gap_count;   /* the intervals left to the tiles */
    double *gaps;
    tt_tiling tiling;
    tt_truncated truncated;
    tt_interpolant density;
} tt_ziggurat;

/* bounds as for tt_truncated_init. The law must outlive the Ziggurat, which must not be moved. A
 * Ziggurat that failed needs no tt_ziggurat_free. */
tt_status tt_ziggurat_init(tt_ziggurat *ziggurat, const tt_law *law, const double *bounds,
                           size_t count, tt_poll poll);
void tt_ziggurat_free(tt_ziggurat *ziggurat);

/* n draws, which take no word that they do not need. */
void tt_ziggurat_fill(tt_ziggurat *ziggurat, tt_words *words, size_t n, double *out);

/* The rest of one draw whose first slot was spare. No SIMD loop is used, as waking one would cost
 * more than it saves. */
double tt_ziggurat_after_spare(tt_ziggurat *ziggurat, tt_words *words);

/* A candidate from a spare slot of a user's map. That map's caps and rectangles need Python, so the
 * core only lists such candidates. */
typedef struct {
    int64_t place, part; /* the candidate's index in the output, and its item in the alias table */
    double across, up;   /* fractions of that part's sides */
} tt_spare;

/* Make n candidates of a user's map. Each is a box's draw in `out`, or else is listed in `spares`.
 * Returns how many are listed. A spare slot takes a word to pick a part, and one more unless that
 * part is the slack. */
size_t tt_boxes_and_spares(const tt_boxes *boxes, tt_alias parts, size_t slack, tt_words *words,
                           size_t n, double *out, tt_spare *spares);
