/* Elementary functions of arrays, and the table of all the kernels. */
#include "kernels/loops.h"

static const double ONE = 1;

void KERNEL(exp)(size_t n, input x, output y) {
    block k, p;
    LANES(i, n) y[i] = tt_exp_range(x[i]);
    exp_parts(n, same(&ONE), y, k, p);
    LANES(i, n) y[i] = tt_exp_join(k[i], p[i], TT_ONE);
}

static void expm1_kernel(size_t n, input x, output y) {
    block k, p;
    LANES(i, n) y[i] = tt_exp_range(x[i]);
    exp_parts(n, same(&ONE), y, k, p);
    LANES(i, n) y[i] = tt_expm1_join(k[i], p[i], TT_ONE);
}

static void log_kernel(size_t n, input x, output y) { logs(n, x, y); }

void KERNEL(exponential)(size_t n, input uq, output excess) {
    log1ps(n, -1, uq, excess);
    LANES(i, n) excess[i] = -excess[i];
}

const tt_kernels KERNEL(kernels) = {
    .name = KERNEL_NAME,
    .exp = KERNEL(exp),
    .expm1 = expm1_kernel,
    .log = log_kernel,
    .isoline = KERNEL(isoline),
    .slope = KERNEL(slope),
    .exponential = KERNEL(exponential),
    .map = KERNEL(map),
    .candidates = KERNEL(candidates),
    .whole = KERNEL(whole),
};
