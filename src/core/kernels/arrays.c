/* Elementary functions of arrays, and the table of all the kernels. */
#include "kernels/loops.h"

void ON_PATH(exp)(size_t n, input x, output y) { exps(n, x, y); }

void ON_PATH(expm1)(size_t n, input x, output y) {
    block k, p;
    LANES(i, n) y[i] = tt_exp_range(x[i]);
    exp_parts(n, same(1), y, k, p);
    LANES(i, n) y[i] = tt_expm1_join(k[i], p[i], TT_ONE);
}

static void log_kernel(size_t n, input x, output y) { log_ratios(n, each(x), same(1), y); }

void ON_PATH(exponential)(size_t n, input uq, output excess) {
    log1ps(n, -1, uq, excess);
    LANES(i, n) excess[i] = -excess[i];
}

const tt_kernels ON_PATH(kernels) = {
    .name = PATH_NAME,
    .exp = ON_PATH(exp),
    .expm1 = ON_PATH(expm1),
    .log = log_kernel,
    .isoline = ON_PATH(isoline),
    .slope = ON_PATH(slope),
    .panel = ON_PATH(panel),
    .exponential = ON_PATH(exponential),
    .map = ON_PATH(map),
    .candidates = ON_PATH(candidates),
    .candidate = ON_PATH(candidate),
    .boxes = ON_PATH(boxes),
    .rectangles = ON_PATH(rectangles),
    .compact = ON_PATH(compact),
    .whole = ON_PATH(whole),
};
