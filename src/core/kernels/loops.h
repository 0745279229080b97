/* What the kernels are written with. A loop whose operations form one long chain leaves the CPU
 * waiting, so each formula is a series of short loops over a block.
 * Every loop marked LANES must vectorise: tools/vectorised.py checks. */
#ifndef TT_KERNELS_LOOPS_H
#define TT_KERNELS_LOOPS_H

#include "kernels/kernels.h"

#ifdef TT_BUILD_AVX2
#define KERNEL(name) tt_##name##_avx2
#define KERNEL_NAME "avx2"
#else
#define KERNEL(name) tt_##name##_baseline
#define KERNEL_NAME "baseline"
#endif

/* n is a positive multiple of TT_LANES; said this way, the compiler knows it too. */
#define LANES(i, n) for (size_t i = 0; i < (((n) - 1) / TT_LANES % (TT_BLOCK / TT_LANES) + 1) * TT_LANES; i++)

typedef const double *restrict input;
typedef double *restrict output;
typedef double block[TT_BLOCK];

/* A value for each lane, or one for all. `step` is 1 or 0, and a constant after inlining. */
typedef struct {
    const double *values;
    size_t step;
} column;

TT_LANE column same(const double *value) { return (column){value, 0}; }
TT_LANE column each(const double *values) { return (column){values, 1}; }
TT_LANE double at(column c, size_t i) { return c.values[i * c.step]; }

/* log(2^k (1 + f)) */
TT_LANE void log_of_parts(size_t n, input k, input f, output y) {
    block s;
    LANES(i, n) s[i] = tt_log_s(f[i]);
    LANES(i, n) y[i] = tt_log_series(k[i], f[i], s[i]);
}

TT_LANE void logs(size_t n, input x, output y) {
    block k, f;
    LANES(i, n) {
        tt_log_parts parts = tt_log_split(x[i]);
        k[i] = parts.k, f[i] = parts.f;
    }
    log_of_parts(n, k, f, y);
}

/* log(1 + sign x) */
TT_LANE void log1ps(size_t n, double sign, input x, output y) {
    block k, f;
    LANES(i, n) {
        tt_log_parts parts = tt_log1p_split(sign * x[i]);
        k[i] = parts.k, f[i] = parts.f;
    }
    log_of_parts(n, k, f, y);
}

/* exp(times x) = 2^k (1 + p). In the formulas, times x is at most 1 / alpha times a logarithm. */
TT_LANE void exp_parts(size_t n, column times, input x, output k, output p) {
    LANES(i, n) {
        tt_exp_parts parts = tt_exp_split(at(times, i) * x[i]);
        k[i] = parts.k, p[i] = parts.r;
    }
    LANES(i, n) p[i] = tt_expm1_near_0(p[i]);
}

TT_LANE void sines(size_t n, output x) { LANES(i, n) x[i] = tt_sin(x[i]); }

void KERNEL(exp)(size_t n, input x, output y);
void KERNEL(exponential)(size_t n, input uq, output excess);
void KERNEL(isoline)(const tt_point *p, size_t n, input v, output log_w);
void KERNEL(slope)(const tt_point *p, size_t n, input v, output slope);
void KERNEL(map)(tt_form form, const tt_shape *shape, tt_scaled scale, size_t n, input v, input w, output y);
void KERNEL(candidates)(const struct tt_tiling *t, size_t n, tt_candidates *picked, output x);
void KERNEL(whole)(tt_family family, size_t n, const tt_whole_block *laws, output y, output move);

#endif
