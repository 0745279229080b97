/* The loops that run in SIMD. This folder is compiled once for each instruction set, and every
 * build gives the same bits: the lanes do the same operations as the scalar code, and nothing is
 * fused. */
#ifndef TT_KERNELS_KERNELS_H
#define TT_KERNELS_KERNELS_H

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

/* Elements of one staircase, one to a lane. All their bounds are kept within least and most. */
typedef struct {
    const double *loc, *scale, *low, *high;
    double least, most;
} tt_step_inputs;

/* Each one's tt_bounds, its whole area, and its draw unless it is listed as undecided. */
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
    void (*exp)(size_t n, const double *x, double *y);
    void (*expm1)(size_t n, const double *x, double *y);
    void (*log)(size_t n, const double *x, double *y); /* of positive normal numbers */
    void (*logistic)(size_t n, double sign, const double *x, double *y); /* of sign x */
    /* Each polynomial at its own t, for any n up to TT_BLOCK. t and y hold a block. */
    void (*polynomials)(size_t n, const tt_polynomial *const *p, const double *t, double *y);

    void (*isoline)(const tt_point *p, size_t n, const double *v, double *log_w);
    void (*slope)(const tt_point *p, size_t n, const double *v, double *slope);

    /* Over r = r0 e^t for t from `from` to `to`: see density/quadrature.c. */
    tt_panel (*panel)(const tt_integrands *f, double r0, double from, double to);

    /* The trapezoid rule's. At rising positions r: the logarithm of u = w - floor, and a set of
     * nodes. */
    void (*log_excess)(const tt_point *p, tt_floor floor, size_t n, const double *r, double *log_u);
    void (*nodes)(const tt_point *p, tt_floor floor, double step, const double *r, tt_nodes *nodes);
    /* The sums of an isoline whose u is `factor` times the nodes'. Where u is small they come from
     * the nodes' moments, and the side is that of 1 - exp(-u). Elsewhere, from whole rows. */
    tt_sums (*series)(const double *moments, double factor, double delta);
    tt_sums (*window)(size_t n, const double *u, const double *weight, double factor, double delta,
                      bool above);

    /* W - w1 = -log(1 - u q): the exponential, cut to a range of probability q. */
    void (*exponential)(size_t n, const double *uq, double *excess);
    /* The draw at (v, w) times scale, measured from the form's origin. */
    void (*map)(tt_form form, const tt_shape *shape, tt_scaled scale, size_t n, const double *v,
                const double *w, double *y);
    tt_candidates *candidates;
    /* One of them, with far less delay. */
    double (*candidate)(const tt_tiling *tiling, const uint64_t *words);
    /* Draws, for any n, up to the first word whose slot is spare; returns how many. The rest of x
     * may be overwritten. */
    size_t (*boxes)(const tt_boxes *boxes, size_t n, const uint64_t *words, double *x);
    /* The point of each pair of words, for any n up to TT_BLOCK. */
    void (*rectangles)(const tt_rectangles *r, size_t n, const uint64_t *words, double *u,
                       double *v, bool *inner);
    /* Each element's first candidate, from one word. Returns how many are undecided. */
    size_t (*steps)(const tt_steps *steps, size_t n, const tt_step_inputs *in,
                    const uint64_t *words, tt_step_outputs *out);
    /* The same for one element, or NaN unless it is plainly accepted. In the default rounding mode
     * it raises no flag that anyone reports, if each bound is short of the other's far end. */
    double (*step)(const tt_steps *steps, const tt_step_constants *constants, double low,
                   double high, uint64_t word);
    /* Whether all are clearly valid, for a law whose support at loc 0 and scale 1 is given. */
    bool (*are_plain)(size_t n, const tt_step_inputs *in, double first, double last);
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
