/* One panel of a quadrature along an isoline. */
#include "kernels/formulas.h"
#include "math/rules.h"

enum { NODES = sizeof TT_KRONROD_NODE / sizeof(double), END = NODES - 1 };

/* w less its floor. */
static void excess(const tt_integrands *f, input r, input v, output u) {
    double log_w[NODES], rise[NODES];
    ON_PATH(isoline)(f->point, NODES, v, log_w);
    LANES(i, NODES) log_w[i] += f->shift;
    if (!f->deep) {
        ON_PATH(exp)(NODES, log_w, u);
        return;
    }
    const tt_floor floor = {f->log_floor, f->series};
    rise_above_floor(&f->point->branch->shape, floor, NODES, r, v, log_w, rise);
    ON_PATH(expm1)(NODES, rise, u);
    LANES(i, NODES) u[i] *= f->floor;
}

/* The sum of 32 products, in a fixed order that the lanes can follow. */
TT_LANE double dot(const double *weight, input value) {
    double sum[2 * TT_LANES];
    LANES(i, 2 * TT_LANES)
        sum[i] = (weight[i] * value[i] + weight[i + 8] * value[i + 8]) +
                 (weight[i + 16] * value[i + 16] + weight[i + 24] * value[i + 24]);
    return ((sum[0] + sum[4]) + (sum[1] + sum[5])) + ((sum[2] + sum[6]) + (sum[3] + sum[7]));
}

tt_panel ON_PATH(panel)(const tt_integrands *restrict f, double r0, double from, double to) {
    const tt_branch branch = *f->point->branch;
    const double half = 0.5 * (to - from), over_length = 1 / branch.shape.length;
    double work[NODES], r[NODES], v[NODES], u[NODES], side[NODES], band[NODES], k[NODES], p[NODES];
    LANES(i, NODES) work[i] = (from + half) + half * TT_KRONROD_NODE[i];
    exp_parts(NODES, same(1), work, k, p);
    LANES(i, NODES) {
        r[i] = tt_exp_join(k[i], p[i], (tt_scaled){r0, 0});
        v[i] = tt_position(&branch, r[i]);
    }
    excess(f, r, v, u);

    LANES(i, NODES)
        u[i] = tt_min(u[i], TT_MOST_LOG); /* exp(-700) is nothing beside any integral here */
    exp_parts(NODES, same(-1), u, k, p);
    const double base = f->deep ? 1 : 0, unit = f->deep ? 1 / f->floor : 1,
                 whole = f->above ? 0 : 1;
    LANES(i, NODES) {
        double power = tt_pow2(k[i]), part = power * p[i];
        side[i] = fabs(part + (power - whole));
        band[i] = (part + power) * (base + unit * u[i]);
    }
    if (f->delta > 0) thicken(NODES, f->floor, u, f->delta, band);
    tt_panel sums = {.end = {r[END], u[END], side[END], band[END]}};
    LANES(i, NODES) {
        double jacobian = fabs(half * v[i]) * (1 - fabs(v[i]) * over_length);
        side[i] *= jacobian, band[i] *= jacobian;
    }
    sums.side = dot(TT_KRONROD_WEIGHT, side), sums.rough_side = dot(TT_EMBEDDED_WEIGHT, side);
    sums.band = dot(TT_KRONROD_WEIGHT, band), sums.rough_band = dot(TT_EMBEDDED_WEIGHT, band);
    return sums;
}
