/* The tables of a tiling, which tiles/ builds and the kernels read. */
#pragma once

#include "tables/alias.h"

typedef enum {
    TT_PLAIN,   /* columns times ranges of w */
    TT_SHEARED, /* columns times heights measured from the lower isoline */
    TT_RAMP, /* too thin for the square: one tile, over which the log density is a straight line */
} tt_kind;

/* How y, the output of a piece's kernel, becomes a draw. */
typedef struct {
    double least, most; /* the y that are accepted */
    tt_dd origin;       /* the draw is origin + y, kept within low and high against rounding */
    double low, high;
} tt_placement;

/* What one interval cuts out of one branch: the band between two isolines. */
typedef struct {
    tt_placement placement;
    tt_kind kind;
    tt_form form;
    tt_point lower, upper; /* the ends with the lower and the higher isoline */
    double thickness;      /* D, the distance between the two isolines in log w */
    double log_weight;     /* tiles' areas are in units of exp(log_weight) */
    tt_scaled unit;        /* the signed length that y is measured in */
    /* A ramp's y is unit times s, |expm1(s)| or exp(s), where s = E / rate and E is exponential,
     * cut to the probability q. */
    enum { TT_LINEAR, TT_GROWTH, TT_FROM_ZERO } curve;
    double rate, q;
    /* Deep in a light tail, the distance over which the density falls by e; elsewhere NaN. */
    double decay;
} tt_piece;

#define TT_MOST_GROUPS 5 /* plain and sheared in two forms, and ramps */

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
    const tt_piece *on[2]; /* a piece on each branch, or the same piece twice */
    bool several;          /* whether the group has more pieces than those in `on` */
} tt_group;

typedef struct {
    const tt_law *law;
    size_t count, capacity, piece_count;
    int group_count, main_group; /* main_group has most of the area, or is -1 */
    bool whole; /* the region is the whole law, so a word can give v without the table */
    tt_tile *tiles;
    tt_piece *pieces;
    tt_group groups[TT_MOST_GROUPS];
    tt_alias alias;
    double rejection; /* a bound on the share of candidates that are rejected */
    double log_area;  /* log of all the tiles' area, in the unit square */
} tt_tiling;
