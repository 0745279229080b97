/* The loops that run in SIMD. This folder is compiled once for each instruction set, and every
 * build gives the same bits: the lanes do the same operations as the scalar code, and nothing is
 * fused. */
#pragma once

#include "cpu/paths.h"
#include "math/polynomial.h"
#include "tables/boxes.h"
#include "tables/nodes.h"
#include "tables/rectangles.h"
#include "tables/steps.h"
#include "tables/tiles.h"

/* The longest array that a kernel takes, so that its temporaries stay in L1. */
#define TT_BLOCK 128
#define TT_LANES 4 /* lengths are multiples of this */

/* The integrands along an isoline, in u = w - floor. */
typedef struct {
    const tt_point *point;
    double shift, delta;
    bool deep;  /* whether the floor is factored out; if not, u = w */
    bool above; /* whether `side` is exp(-u), and not 1 - exp(-u) */
    double floor, log_floor, series[TT_EXCESS_TERMS];
} tt_integrands;

/* The integrands' sums over a panel by Kronrod's rule, their rough sums by Gauss's, and their
 * values at the panel's far end. */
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

/* Elements of one staircase, one to a lane. All their bounds are kept within least and most. */
typedef struct {
    const double *loc, *scale, *low, *high;
    double least, most;
} tt_step_inputs;

/* Each element's tt_bounds, its whole area, and its draw x, unless its index is listed as
 * undecided. */
typedef struct {
    double low[TT_BLOCK], high[TT_BLOCK], from[TT_BLOCK], to[TT_BLOCK], whole[TT_BLOCK];
    double x[TT_BLOCK];
    uint8_t undecided[TT_BLOCK];
} tt_step_outputs;

/* The draw of each pair of words, or NaN if it is rejected. Any n from 1 to TT_BLOCK will do, and x
 * holds a block. */
typedef void tt_candidates(const tt_tiling *tiling, size_t n, const uint64_t *words,
                           double *restrict x);
tt_candidates tt_candidates_baseline, tt_candidates_avx2, tt_candidates_avx512;

typedef struct {
    const char *name;
    tt_candidates *candidates;
#define KERNEL(result, name, parameters) result(*name) parameters;
#include "kernels/list.h"
} tt_kernels;

extern const tt_kernels tt_kernels_baseline, tt_kernels_avx2;
#define tt_simd TT_CHOSEN(kernels)

/* The position whose distance from the branch's low end is r times that from its high end. */
TT_LANE double tt_position(const tt_branch *branch, double r) {
    return branch->low_end * branch->shape.length * tt_choose(r < 1, r, -1) / (1 + r);
}

static inline size_t tt_whole_lanes(size_t n) { return (n + TT_LANES - 1) / TT_LANES * TT_LANES; }
