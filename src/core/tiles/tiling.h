/* Tiles that cover a region, and drawing from them. */
#ifndef TT_TILES_TILING_H
#define TT_TILES_TILING_H

#include "kernels/kernels.h"
#include "numpy/random/bitgen.h"
#include "tiles/alias.h"
#include "tiles/piece.h"

#define TT_MAX_GROUPS 5 /* plain and sheared in two forms, and ramps */

typedef struct {
    double start, width; /* the column, in v; both are negative in the half next to b = 0 */
    double w, q;         /* the height is exp(-w) q. A plain tile spans w to w - log(1 - q) */
    double area;
    float waste; /* a bound on the share of the area that lies outside the region */
    int32_t tag;
} tt_tile;

/* A tag holds the indices of a tile's piece, its group and its branch. */
TT_LANE int32_t tt_tag(size_t piece, int group, int branch) {
    return (int32_t)piece << 4 | group << 1 | branch;
}
TT_LANE int32_t tt_tag_piece(int32_t tag) { return tag >> 4; }
TT_LANE int32_t tt_tag_group(int32_t tag) { return tag >> 1 & 7; }
TT_LANE int32_t tt_tag_branch(int32_t tag) { return tag & 1; }

/* Pieces of one kind and form, which go through a kernel together. */
typedef struct {
    const tt_piece *on[2]; /* one on each branch, or the same twice */
    bool several;          /* those are not all */
} tt_group;

typedef struct tt_tiling {
    const tt_law *law;
    size_t count, capacity, piece_count;
    int group_count, main_group; /* the latter has most of the area, or is -1 */
    bool whole; /* the region is the whole law, so a word can give v without the table */
    tt_tile *tiles;
    tt_piece *pieces;
    tt_group groups[TT_MAX_GROUPS];
    tt_alias alias;
    double rejection; /* a bound on the share of candidates that are rejected */
    double log_area;  /* of all the tiles, in the unit square */
} tt_tiling;

/* bounds holds count pairs that do not overlap. The law must outlive the tiling. A tiling that
 * failed needs no tt_tiling_free. TT_UNRESOLVED says that the rejection bound cannot be met. */
tt_status tt_tiling_init(tt_tiling *tiling, const tt_law *law, const double *bounds, size_t count,
                         double rejection);
void tt_tiling_free(tt_tiling *tiling);

/* The range of w = -log(u) over which a tile is certainly inside the region, for display. */
void tt_tile_inner(const tt_tiling *tiling, const tt_tile *tile, double *least, double *most);

/* Make candidate i of two words. */
TT_LANE void tt_pick(const tt_tile *tiles, tt_alias alias, tt_candidates *restrict picked, size_t i,
                     uint64_t first, uint64_t second) {
    const tt_tile *tile = &tiles[tt_alias_item(alias, first)];
    picked->first[i] = first, picked->second[i] = second;
    picked->cut[i] = tt_alias_slot(alias, first)->cut;
    memcpy(picked->column[i], (const char *)tile + offsetof(tt_tile, start),
           sizeof picked->column[i]);
    memcpy(picked->height[i], (const char *)tile + offsetof(tt_tile, w), sizeof picked->height[i]);
    picked->tag[i] = tile->tag;
}

/* n draws. Returns the number of words taken, which is never one more than they need. */
uint64_t tt_tiling_fill(const tt_tiling *tiling, bitgen_t *rng, size_t n, double *out);

#endif
