/* Tiles that cover a region, and drawing from them. */
#ifndef TT_TILES_TILING_H
#define TT_TILES_TILING_H

#include "kernels/kernels.h"
#include "numpy/random/bitgen.h"
#include "tiles/alias.h"
#include "tiles/piece.h"

#define TT_MAX_GROUPS 7 /* plain and sheared, on two branches and in a second form on one; ramps */

typedef struct {
    double start, width; /* the column, in v; both are negative in the half next to b = 0 */
    double w, q;         /* the height is exp(-w) q. A plain tile spans w to w - log(1 - q) */
    double area;
    float waste; /* a bound on the share of the area that lies outside the region */
    uint16_t piece;
    uint8_t group;
} tt_tile;

typedef struct {
    const tt_piece *first;
    bool several; /* pieces */
} tt_group;

typedef struct tt_tiling {
    const tt_law *law;
    size_t count, capacity, piece_count;
    unsigned group_count;
    tt_tile *tiles;
    tt_piece *pieces;
    tt_group groups[TT_MAX_GROUPS];
    tt_alias alias;
    double rejection; /* a bound on the share of candidates that are rejected */
    double log_area;  /* of all the tiles, in the unit square */
} tt_tiling;

/* bounds holds up to 65,000 pairs that do not overlap. The law must outlive the tiling. A tiling that failed
 * needs no tt_tiling_free. TT_UNRESOLVED says that the rejection bound cannot be met. */
tt_status tt_tiling_init(tt_tiling *tiling, const tt_law *law, const double *bounds, size_t count,
                         double rejection);
void tt_tiling_free(tt_tiling *tiling);

/* The range of w = -log(u) over which a tile is certainly inside the region, for display. */
void tt_tile_inner(const tt_tiling *tiling, const tt_tile *tile, double *least, double *most);

/* Make candidate i of two words. */
TT_LANE void tt_pick(tt_alias alias, tt_candidates *picked, size_t i, uint64_t first, uint64_t second) {
    uint64_t cut = tt_alias_slot(alias, first)->cut;
    uint32_t tile = tt_alias_item(alias, first);
    picked->first[i] = first, picked->second[i] = second, picked->cut[i] = cut, picked->tile[i] = tile;
}

/* n draws. Returns the number of words taken, which is never one more than they need. */
uint64_t tt_tiling_fill(const tt_tiling *tiling, bitgen_t *rng, size_t n, double *out);

#endif
