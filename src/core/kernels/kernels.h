/* The loops that run in SIMD. This folder is compiled once for each instruction set, and every
 * build gives the same bits: the lanes do the same operations as the scalar code, and nothing is
 * fused. */
#ifndef TT_KERNELS_KERNELS_H
#define TT_KERNELS_KERNELS_H

#include "cpu/paths.h"
#include "tables/tiles.h"

#define TT_BLOCK                                                                                   \
    64             /* the longest array that a kernel takes, so that its temporaries stay in L1    \
                    */
#define TT_LANES 4 /* lengths are multiples of this */

/* Candidates' two words, and the threshold and the tile that the first found in the alias table.
 * A whole law needs only the words. */
typedef struct {
    uint64_t first[TT_BLOCK], second[TT_BLOCK], threshold[TT_BLOCK];
    double column[TT_BLOCK][2], height[TT_BLOCK][2]; /* start and width; w and q */
    int32_t tag[TT_BLOCK];
} tt_candidates;

/* Make candidate i of two words. */
TT_LANE void tt_pick(const tt_tile *tiles, tt_alias alias, tt_candidates *restrict picked, size_t i,
                     uint64_t first, uint64_t second) {
    const tt_tile *tile = &tiles[tt_alias_item(alias, first)];
    picked->first[i] = first, picked->second[i] = second;
    picked->threshold[i] = tt_alias_slot(alias, first)->threshold;
    memcpy(picked->column[i], (const char *)tile + offsetof(tt_tile, start),
           sizeof picked->column[i]);
    memcpy(picked->height[i], (const char *)tile + offsetof(tt_tile, w), sizeof picked->height[i]);
    picked->tag[i] = tile->tag;
}

/* The integrands along an isoline, in u = w - floor. */
typedef struct {
    const tt_point *point;
    double shift, delta;
    bool deep;  /* otherwise the floor counts as 0 */
    bool above; /* side is exp(-u), or else 1 - exp(-u) */
    double floor, log_floor, series[TT_EXCESS_TERMS];
} tt_integrands;

/* Their sums over a panel by two rules, and their values at its far end. */
typedef struct {
    double side, band, rough_side, rough_band;
    struct {
        double r, u, side, band;
    } end;
} tt_panel;

/* Whole laws, one to a lane. */
typedef struct {
    double alpha[TT_BLOCK], beta[TT_BLOCK], mantissa[TT_BLOCK], exponent[TT_BLOCK];
    uint64_t first[TT_BLOCK], second[TT_BLOCK];
} tt_whole_block;

typedef struct {
    const char *name;
    void (*exp)(size_t n, const double *x, double *y);
    void (*expm1)(size_t n, const double *x, double *y);
    void (*log)(size_t n, const double *x, double *y); /* of positive normal numbers */

    void (*isoline)(const tt_point *p, size_t n, const double *v, double *log_w);
    void (*slope)(const tt_point *p, size_t n, const double *v, double *slope);

    /* Over r = r0 e^t for t from `from` to `to`: see density/quadrature.c. */
    tt_panel (*panel)(const tt_integrands *f, double r0, double from, double to);

    /* W - w1 = -log(1 - u q): the exponential, cut to a range of probability q. */
    void (*exponential)(size_t n, const double *uq, double *excess);
    /* The draw at (v, w) times scale, measured from the form's origin. */
    void (*map)(tt_form form, const tt_shape *shape, tt_scaled scale, size_t n, const double *v,
                const double *w, double *y);
    /* The draw of each candidate, or NaN if it is rejected. Any n from 1 to TT_BLOCK will do. */
    void (*candidates)(const tt_tiling *tiling, size_t n, tt_candidates *picked, double *x);
    /* Copy the n values that are not NaN, for any n, and count them. */
    size_t (*compact)(size_t n, const double *x, double *out);
    /* Each law's draw is loc + scale move + y. */
    void (*whole)(tt_family family, size_t n, const tt_whole_block *laws, double *y, double *move);
} tt_kernels;

extern const tt_kernels tt_kernels_baseline, tt_kernels_avx2;
#define tt_simd TT_CHOSEN(kernels)

/* The position whose distance from the branch's low end is r times that from its high end. */
TT_LANE double tt_position(const tt_branch *branch, double r) {
    return branch->low_end * branch->shape.length * tt_choose(r < 1, r, -1) / (1 + r);
}

static inline size_t tt_whole_lanes(size_t n) { return (n + TT_LANES - 1) / TT_LANES * TT_LANES; }

#endif
