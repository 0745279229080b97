/* What the kernels are written with. A loop whose operations form one long chain leaves the CPU
 * waiting, so each formula is a series of short loops over a block.
 * Every loop marked LANES must vectorise: tools/vectorised.py checks. */
#pragma once

#include "kernels/kernels.h"

#ifdef ONE_LANE
/* single.c compiles the formulas for one lane. Each block is then a register. */
#define BLOCK_LANES 1
#define LANES(i, n) for (size_t i = 0 * (n); i < 1; i++)
#define STAGE TT_LANE
#else
#define BLOCK_LANES TT_BLOCK
/* n is a positive multiple of TT_LANES; said this way, the compiler knows it too. */
#define LANES(i, n)                                                                                \
    for (size_t i = 0; i < (((n) - 1) / TT_LANES % (TT_BLOCK / TT_LANES) + 1) * TT_LANES; i++)
#define STAGE static
#endif

typedef const double *restrict input;
typedef double *restrict output;
typedef double block[BLOCK_LANES];
/* For the few sums whose order in the lanes must be spelt out. */
typedef double four __attribute__((vector_size(4 * sizeof(double)), aligned(8), may_alias));

/* A value for each lane, one for all, or one of two. After inlining, the compiler knows the
 * kind. */
typedef struct {
    enum { SAME, EACH, EITHER } kind;
    double first, second;
    const double *values; /* for EITHER, 1 where a lane takes the second */
} operand;

TT_LANE operand same(double value) { return (operand){SAME, value, 0, NULL}; }
TT_LANE operand each(const double *values) { return (operand){EACH, 0, 0, values}; }
TT_LANE operand either(double first, double second, const double *which) {
    return (operand){EITHER, first, second, which};
}

TT_LANE double at(operand c, size_t i) {
    return c.kind == SAME    ? c.first
           : c.kind == EACH  ? c.values[i]
           : c.values[i] > 0 ? c.second
                             : c.first;
}

/* log(x / y) */
TT_LANE void log_ratios(size_t n, operand x, operand y, output result) {
    block k, s;
    LANES(i, n) {
        tt_log_parts parts = tt_log_split(at(x, i), at(y, i));
        k[i] = parts.k, s[i] = parts.s;
    }
    LANES(i, n) result[i] = tt_log_join((tt_log_parts){k[i], s[i]});
}

/* log(1 + sign x) */
TT_LANE void log1ps(size_t n, double sign, input x, output y) {
    block k, s;
    LANES(i, n) {
        tt_log_parts parts = tt_log1p_split(sign * x[i]);
        k[i] = parts.k, s[i] = parts.s;
    }
    LANES(i, n) y[i] = tt_log_join((tt_log_parts){k[i], s[i]});
}

/* exp(times x) = 2^k (1 + p). In the formulas, times x is at most 1 / alpha times a logarithm. */
TT_LANE void exp_parts(size_t n, operand times, input x, output k, output p) {
    LANES(i, n) {
        tt_exp_parts parts = tt_exp_split(at(times, i) * x[i]);
        k[i] = parts.k, p[i] = parts.r;
    }
    LANES(i, n) p[i] = tt_expm1_near_0(p[i]);
}

TT_LANE void exps(size_t n, input x, output y) {
    block k, p;
    LANES(i, n) y[i] = tt_exp_range(x[i]);
    exp_parts(n, same(1), y, k, p);
    LANES(i, n) y[i] = tt_exp_join(k[i], p[i], TT_ONE);
}

TT_LANE void sines(size_t n, output x) {
    LANES(i, n) x[i] = tt_sin(x[i]);
}

#define KERNEL(result, name, parameters) result ON_PATH(name) parameters;
#include "kernels/list.h"
