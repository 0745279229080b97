/* The loops that run in SIMD. kernels.c is compiled once for each instruction set, and every build
 * gives the same bits: the lanes do the same operations as the scalar code, and nothing is fused. */
#ifndef TT_KERNELS_KERNELS_H
#define TT_KERNELS_KERNELS_H

#include "laws/law.h"

#define TT_BLOCK 128 /* the longest array that a kernel takes; lengths are multiples of TT_LANES */
#define TT_LANES 4

/* The pieces that candidates in sheared tiles belong to. */
typedef struct {
    double z_mantissa[TT_BLOCK], z_exponent[TT_BLOCK], x0[TT_BLOCK]; /* the lower isoline's point */
    double thickness[TT_BLOCK];             /* D */
    double arm_mantissa[TT_BLOCK], arm_exponent[TT_BLOCK];
} tt_sheared_block;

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
    void (*log)(size_t n, const double *x, double *y);

    void (*isoline)(const tt_point *p, size_t n, const double *v, double *log_w);
    void (*slope)(const tt_point *p, size_t n, const double *v, double *slope);

    /* W - w1 = -log(1 - u q): the exponential, cut to a range of probability q. */
    void (*exponential)(size_t n, const double *uq, double *excess);
    /* The map at (v, w1 + excess). */
    void (*map)(tt_form form, const tt_shape *shape, tt_scaled scale, size_t n, const double *v,
                const double *w1, const double *excess, double *y);
    /* |x - x1| at the height exp(-w) uq above the lower isoline, or NaN outside the band. */
    void (*sheared)(tt_form form, const tt_shape *shape, size_t n, const double *v, const double *w,
                    const double *uq, const tt_sheared_block *pieces, double *offset);
    /* Each law's draw is loc + scale move + y. */
    void (*whole)(tt_family family, size_t n, const tt_whole_block *laws, double *y, double *move);
} tt_kernels;

extern const tt_kernels *tt_simd;

/* Take the widest kernels that the CPU runs, or the baseline. Call before any thread draws. */
void tt_choose_kernels(bool baseline);

static inline size_t tt_whole_lanes(size_t n) { return (n + TT_LANES - 1) / TT_LANES * TT_LANES; }

#endif
