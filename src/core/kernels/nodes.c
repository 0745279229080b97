/* The nodes of a trapezoid rule, and one isoline's sums over them. */
#include "kernels/formulas.h"
#include "math/rules.h"

/* These bounds keep slow subnormal numbers away, and change no digit of a sum. A node under LEAST_U
 * adds to the first moment alone. */
static const double MOST_LOG_W = 300, MOST_U = 200, LEAST_U = 1e-16;
/* The least rise of log w above its floor. A rise of 0 would have no logarithm. */
static const double LEAST_RISE = 1e-300;

/* For rising r: log w, and on a light branch the share of w that lies above the floor. */
static void heights(const tt_point *p, tt_floor floor, size_t n, input r, output log_w,
                    output share) {
    const tt_branch branch = *p->branch;
    block v, rise;
    LANES(i, n) v[i] = tt_position(&branch, r[i]);
    if (!branch.light) {
        ON_PATH(isoline)(p, n, v, log_w);
        return;
    }
    if (r[n - 1] < 1 && fabs(v[n - 1]) < series_reach(&branch.shape, floor)) {
        rise_by_series(floor, n, v, rise);
        LANES(i, n) log_w[i] = floor.log_floor + rise[i];
    } else {
        ON_PATH(isoline)(p, n, v, log_w);
        rise_above_floor(&branch.shape, floor, n, r, v, log_w, rise);
    }
    LANES(i, n) rise[i] = -tt_max(rise[i], LEAST_RISE);
    ON_PATH(expm1)(n, rise, share);
    LANES(i, n) share[i] = -share[i];
}

void ON_PATH(log_excess)(const tt_point *p, tt_floor floor, size_t n, input r, output log_u) {
    block share, log_share;
    heights(p, floor, n, r, log_u, share);
    if (!p->branch->light) return;
    log_ratios(n, each(share), same(1), log_share);
    LANES(i, n) log_u[i] += log_share[i];
}

void ON_PATH(nodes)(const tt_point *p, tt_floor floor, double step, input r,
                    tt_nodes *restrict nodes) {
    const double area = step * p->branch->shape.length;
    block log_w, share, k, part;
    heights(p, floor, TT_NODES, r, log_w, share);
    LANES(i, TT_NODES) log_w[i] = tt_limit(log_w[i], MOST_LOG_W);
    exp_parts(TT_NODES, same(1), log_w, k, part);
    LANES(i, TT_NODES) {
        nodes->u[i] = tt_pow2(k[i]) * (1 + part[i]);
        nodes->weight[i] = area * r[i] / ((1 + r[i]) * (1 + r[i]));
    }
    if (p->branch->light)
        LANES(i, TT_NODES) nodes->u[i] *= share[i];

    /* A node's first four terms lie in one vector, and u^4 takes each four to the next. */
    double first[TT_NODES][4], fourth[TT_NODES];
    LANES(i, TT_NODES) {
        const double u = nodes->u[i], term = nodes->weight[i] * u;
        const double factor = tt_choose(u > LEAST_U, u, 0), square = factor * factor;
        first[i][0] = term, first[i][1] = term * factor;
        first[i][2] = term * square, first[i][3] = term * factor * square;
        fourth[i] = square * square;
    }
    four sum[TT_MOMENTS / 4] = {{0}};
    memset(nodes->moments[0], 0, sizeof sum);
    for (int row = 0; row < TT_ROWS; row++) {
        four own[TT_MOMENTS / 4] = {{0}}; /* a row is added up apart, which halves the rounding */
        for (int i = row * TT_ROW; i < (row + 1) * TT_ROW; i++) {
            four terms = *(const four *)first[i];
            for (int j = 0; j < TT_MOMENTS / 4; j++, terms *= fourth[i]) own[j] += terms;
        }
        for (int j = 0; j < TT_MOMENTS / 4; j++)
            ((four *)nodes->moments[row + 1])[j] = sum[j] += own[j];
    }
}

TT_LANE double sum_of_four(const four *x) { return ((*x)[0] + (*x)[2]) + ((*x)[1] + (*x)[3]); }

/* 1 - exp(-u) is the sum of c[k] u^(k + 1). The band has those terms times
 * ((1 + delta)^(k + 1) - 1) / delta. */
tt_sums ON_PATH(series)(const double *moments, double factor, double delta) {
    double growth[TT_MOMENTS] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
    if (delta > 0)
        for (int k = 1; k < TT_MOMENTS; k++) growth[k] = 1 + growth[k - 1] * (1 + delta);
    const double square = factor * factor, fourth = square * square;
    four side = {0}, band = {0};
    for (int j = TT_MOMENTS / 4; j--;) {
        const four terms = ((const four *)moments)[j] * ((const four *)TT_EXP_TAYLOR)[j];
        side = side * fourth + terms;
        band = band * fourth + terms * ((const four *)growth)[j];
    }
    const four powers = {factor, square, square * factor, fourth};
    side *= powers, band *= powers;
    return (tt_sums){sum_of_four(&side), sum_of_four(&band)};
}

tt_sums ON_PATH(window)(size_t n, input node_u, input weight, double factor, double delta,
                        bool above) {
    block u, k, p, side, band;
    LANES(i, n) u[i] = tt_min(factor * node_u[i], MOST_U);
    exp_parts(n, same(-1), u, k, p);
    const double whole = above ? 0 : 1;
    LANES(i, n) {
        const double power = tt_pow2(k[i]), part = power * p[i];
        side[i] = (part + (power - whole)) * weight[i];
        band[i] = (part + power) * (u[i] * weight[i]);
    }
    if (delta > 0) thicken(n, 0, u, delta, band);
    four sides = {0}, bands = {0};
    for (size_t j = 0; j < n / 4; j += 2) {
        sides += ((const four *)side)[j] + ((const four *)side)[j + 1];
        bands += ((const four *)band)[j] + ((const four *)band)[j + 1];
    }
    return (tt_sums){fabs(sum_of_four(&sides)), sum_of_four(&bands)};
}
