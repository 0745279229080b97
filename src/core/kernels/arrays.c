/* Elementary functions of arrays, and the table of all the kernels. */
#include "kernels/loops.h"

void KERNEL(exp)(size_t n, input x, output y) {
    block k, p;
    LANES(i, n) y[i] = tt_exp_range(x[i]);
    exp_parts(n, same(1), y, k, p);
    LANES(i, n) y[i] = tt_exp_join(k[i], p[i], TT_ONE);
}

void KERNEL(expm1)(size_t n, input x, output y) {
    block k, p;
    LANES(i, n) y[i] = tt_exp_range(x[i]);
    exp_parts(n, same(1), y, k, p);
    LANES(i, n) y[i] = tt_expm1_join(k[i], p[i], TT_ONE);
}

static void log_kernel(size_t n, input x, output y) { log_ratios(n, each(x), same(1), y); }

void KERNEL(exponential)(size_t n, input uq, output excess) {
    log1ps(n, -1, uq, excess);
    LANES(i, n) excess[i] = -excess[i];
}

const tt_kernels KERNEL(kernels) = {
    .name = KERNEL_NAME,
    .exp = KERNEL(exp),
    .expm1 = KERNEL(expm1),
    .log = log_kernel,
    .isoline = KERNEL(isoline),
    .slope = KERNEL(slope),
    .panel = KERNEL(panel),
    .exponential = KERNEL(exponential),
    .map = KERNEL(map),
    .candidates = KERNEL(candidates),
    .compact = KERNEL(compact),
    .whole = KERNEL(whole),
};
