/* Elementary functions of arrays, and the table of all the kernels. */
#include "kernels/loops.h"

void ON_PATH(exp)(size_t n, input x, output y) { exps(n, x, y); }

void ON_PATH(expm1)(size_t n, input x, output y) {
    block k, p;
    LANES(i, n) y[i] = tt_exp_range(x[i]);
    exp_parts(n, same(1), y, k, p);
    LANES(i, n) y[i] = tt_expm1_join(k[i], p[i], TT_ONE);
}

void ON_PATH(log)(size_t n, input x, output y) { log_ratios(n, each(x), same(1), y); }

void ON_PATH(logistic)(size_t n, double sign, input x, output y) {
    block log_small, small;
    LANES(i, n) log_small[i] = -fabs(x[i]);
    exps(n, log_small, small);
    LANES(i, n) y[i] = tt_logistic(sign * x[i], small[i]);
}

/* Left to itself, the compiler would put four polynomials in a vector, a coefficient at a time. */
void ON_PATH(polynomials)(size_t n, const tt_polynomial *const *p, input t, output y) {
    double cubics[TT_BLOCK][4];
    for (size_t i = 0; i < n; i++) { /* tt_polynomial_at's four cubics at once */
        const four *c = (const four *)p[i]->c;
        *(four *)cubics[i] = (c[0] + c[1] * t[i]) + (c[2] + c[3] * t[i]) * (t[i] * t[i]);
    }
    for (size_t i = n; i < tt_whole_lanes(n); i++) memset(cubics[i], 0, sizeof cubics[i]);
    LANES(i, tt_whole_lanes(n)) y[i] = tt_join_cubics(cubics[i], t[i]);
}

void ON_PATH(exponential)(size_t n, input uq, output excess) {
    log1ps(n, -1, uq, excess);
    LANES(i, n) excess[i] = -excess[i];
}

const tt_kernels ON_PATH(kernels) = {
    .name = PATH_NAME,
    .candidates = ON_PATH(candidates),
#define KERNEL(result, name, parameters) .name = ON_PATH(name),
#include "kernels/list.h"
};
