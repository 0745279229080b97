/* The loops that run in SIMD. This folder is compiled once for each instruction set, and every build
 * gives the same bits: the lanes do the same operations as the scalar code, and nothing is fused. */
#ifndef TT_KERNELS_KERNELS_H
#define TT_KERNELS_KERNELS_H

#include "laws/law.h"

#define TT_BLOCK 128 /* the longest array that a kernel takes; lengths are multiples of TT_LANES */
#define TT_LANES 4

struct tt_tiling;

/* Candidates' two words, and the tile and the cut that the first found in the alias table. */
typedef struct {
    uint64_t first[TT_BLOCK], second[TT_BLOCK], cut[TT_BLOCK];
    uint32_t tile[TT_BLOCK];
} tt_candidates;

/* Whole laws, one to a lane. */
typedef struct {
    double alpha[TT_BLOCK], beta[TT_BLOCK], mantissa[TT_BLOCK], exponent[TT_BLOCK];
    double position[TT_BLOCK]; /* in (-1/2, 1/2): the signed distance from an end of (0, 1) */
    double u[TT_BLOCK];
} tt_whole_block;

typedef struct {
    const char *name;
    void (*exp)(size_t n, const double *x, double *y);
    void (*expm1)(size_t n, const double *x, double *y);
    void (*log)(size_t n, const double *x, double *y); /* of positive normal numbers */

    void (*isoline)(const tt_point *p, size_t n, const double *v, double *log_w);
    void (*slope)(const tt_point *p, size_t n, const double *v, double *slope);

    /* W - w1 = -log(1 - u q): the exponential, cut to a range of probability q. */
    void (*exponential)(size_t n, const double *uq, double *excess);
    /* The draw at (v, w) times scale, measured from the form's origin. */
    void (*map)(tt_form form, const tt_shape *shape, tt_scaled scale, size_t n, const double *v,
                const double *w, double *y);
    /* The draw of each candidate, or NaN if it is rejected. Any n from 1 to TT_BLOCK will do. */
    void (*candidates)(const struct tt_tiling *tiling, size_t n, tt_candidates *picked, double *x);
    /* Each law's draw is loc + scale move + y. */
    void (*whole)(tt_family family, size_t n, const tt_whole_block *laws, double *y, double *move);
} tt_kernels;

extern const tt_kernels *tt_simd;

/* Take the widest kernels that the CPU runs, or the baseline. Call before any thread draws. */
void tt_choose_kernels(bool baseline);

static inline size_t tt_whole_lanes(size_t n) { return (n + TT_LANES - 1) / TT_LANES * TT_LANES; }

#endif
