/* Positions are held as r = e^t, the distance from the branch's low end over that from its high
 * end. w rises with r, and every integrand changes where w crosses its floor plus 1. */
#include "density/quadrature.h"

#include "kernels/kernels.h"
#include "math/rules.h"

enum { PROBES = 8, NODES = 32, MAX_PANELS = 400 };

/* Above this slope of log w in t, rounding in log w would show, and W is the better variable. */
static const double STEEP = 64;
/* How far a panel's two rules may differ, over the panel's own sum and over the sum so far. */
static const double PANEL_TOLERANCE = 3e-13, TOTAL_TOLERANCE = 1e-14;
static const double WIDEST_PANEL = 24, NEGLIGIBLE = 2e-17;

typedef struct {
    const tt_point *point;
    double shift, delta;
    double floor, series[TT_EXCESS_TERMS];
    bool deep;
    bool above;  /* which of above and below to integrate: the smaller */
    double r;    /* the crossing */
    double side, band;
    int panels;
} integral;

/* The integrands at one position. u is w less its floor. */
typedef struct {
    double low, high; /* distances from the ends */
    double u, side, band;
} node;

double tt_log_floor(const tt_point *p) {
    const tt_branch *branch = p->branch;
    if (!branch->light) return -TT_INF;
    if (p->end) return p->end * branch->shape.kappa * TT_INF;
    double v[TT_LANES], log_w[TT_LANES];
    for (int i = 0; i < TT_LANES; i++) v[i] = branch->low_end * 0x1p-100;
    tt_simd->isoline(p, TT_LANES, v, log_w);
    return log_w[0];
}

static void place(const tt_branch *branch, size_t n, const double *r, double *v) {
    double length = branch->low_end * branch->shape.length;
    for (size_t i = 0; i < n; i++) v[i] = length * (r[i] < 1 ? r[i] : -1) / (1 + r[i]);
}

/* Put the crossing of log w = goal in it->r, roughly, and return the slope there. */
static double find_crossing(integral *it, double goal) {
    double r[PROBES] = {0x1p-64, 0x1p-12, 0x1p-4, 0x1p-1, 0x1p1, 0x1p4, 0x1p12, 0x1p64};
    double left = TT_NEAREST, right = 1 / TT_NEAREST, under = -TT_INF, over = TT_INF, width;
    for (;;) {
        double v[PROBES], log_w[PROBES];
        place(it->point->branch, PROBES, r, v);
        tt_simd->isoline(it->point, PROBES, v, log_w);
        for (int i = 0; i < PROBES; i++) {
            double miss = log_w[i] + it->shift - goal;
            if (miss > 0) {
                right = r[i], over = miss;
                break;
            }
            left = r[i], under = miss;
        }
        uint64_t span = tt_bits(right) - tt_bits(left); /* 2^52 to an octave */
        width = (double)span * 0x1p-52;
        bool bracketed = over - under < TT_INF;
        if (!bracketed && width < 16) {
            it->r = under == -TT_INF ? left : right;
            return 0;
        }
        if (bracketed && (over - under <= 2 || width < 1 / STEEP)) break;
        for (int i = 0; i < PROBES; i++)
            r[i] = tt_from_bits(tt_bits(left) + span / (PROBES + 1) * (uint64_t)(i + 1));
    }
    width = tt_log(right) - tt_log(left);
    it->r = left * tt_exp(width * under / (under - over));
    return (over - under) / width;
}

/* Integrate over W instead: above and below are the means of the crossing's distances from the
 * ends, and these are smooth in log W. Each crossing is a well-conditioned root. */
static tt_integrals integrate_steep(const integral *it) {
    const tt_branch *branch = it->point->branch;
    double r[PROBES], v[PROBES], log_w[PROBES], slope[PROBES], step[PROBES], growth[PROBES];
    for (int i = 0; i < PROBES; i++) r[i] = it->r;
    double largest = 1;
    for (int round = 0;; round++) {
        place(branch, PROBES, r, v);
        tt_simd->slope(it->point, PROBES, v, slope);
        if (largest < 1e-8 || round == 40) break;
        tt_simd->isoline(it->point, PROBES, v, log_w);
        largest = 0;
        for (int i = 0; i < PROBES; i++) {
            step[i] = tt_clamp((TT_GUMBEL_NODE[i] - it->shift - log_w[i]) / slope[i], -1, 1);
            largest = tt_max(largest, fabs(step[i]));
        }
        tt_simd->exp(PROBES, step, growth);
        for (int i = 0; i < PROBES; i++) r[i] *= growth[i];
    }
    tt_integrals sum = {.log_floor = -TT_INF, .steep = true};
    for (int i = 0; i < PROBES; i++) {
        double high = TT_GUMBEL_WEIGHT[i] * branch->shape.length / (1 + r[i]);
        sum.above += high * r[i];
        sum.below += high;
        sum.band += high * (r[i] / (1 + r[i])) / slope[i];
    }
    return sum;
}

/* w less its floor. Near a light end it comes from the series, as subtraction would lose it. */
static void excess(const integral *it, const double *r, const double *v, double *u) {
    double log_w[NODES];
    tt_simd->isoline(it->point, NODES, v, log_w);
    if (!it->deep) {
        for (int i = 0; i < NODES; i++) log_w[i] = tt_min(log_w[i] + it->shift, 700);
        tt_simd->exp(NODES, log_w, u);
        return;
    }
    double square[NODES], sum[NODES] = {0}, lowest = tt_log(it->floor) - it->shift;
    double reach = 1 / tt_max(it->point->branch->shape.alpha, 1);
    for (int i = 0; i < NODES; i++) square[i] = v[i] * v[i];
    for (int k = TT_EXCESS_TERMS; k--;)
        for (int i = 0; i < NODES; i++) sum[i] = (sum[i] + it->series[k]) * square[i];
    bool flat = it->series[0] == 0;
    for (int i = 0; i < NODES; i++)
        log_w[i] = flat || (r[i] < 1 && fabs(v[i]) < reach) ? sum[i] : log_w[i] - lowest;
    tt_simd->expm1(NODES, log_w, u);
    for (int i = 0; i < NODES; i++) u[i] = tt_min(u[i] * it->floor, 1e300);
}

/* Add the panel from t = from to t = to, relative to the crossing. Returns the node at `to`. */
static node add_panel(integral *it, double from, double to) {
    const double length = it->point->branch->shape.length, half = 0.5 * (to - from);
    double work[NODES], r[NODES], v[NODES], u[NODES], side[NODES], band[NODES], share[NODES];
    for (int i = 0; i < NODES; i++) work[i] = (from + half) + half * TT_KRONROD_NODE[i];
    tt_simd->exp(NODES, work, r);
    for (int i = 0; i < NODES; i++) r[i] *= it->r;
    place(it->point->branch, NODES, r, v);
    excess(it, r, v, u);

    for (int i = 0; i < NODES; i++) work[i] = -u[i];
    tt_simd->exp(NODES, work, band);
    if (it->above) memcpy(side, band, sizeof side);
    else tt_simd->expm1(NODES, work, side);
    double base = it->deep ? 1 : 0, unit = it->deep ? 1 / it->floor : 1;
    for (int i = 0; i < NODES; i++) band[i] *= base + unit * u[i];
    if (it->delta > 0) {
        for (int i = 0; i < NODES; i++) work[i] = -tt_clamp((it->floor + u[i]) * it->delta, 1e-30, 1e308);
        tt_simd->expm1(NODES, work, share);
        for (int i = 0; i < NODES; i++) band[i] *= share[i] / work[i];
    }

    for (int i = 0; i < NODES; i++) work[i] = fabs(half * v[i]) * (1 - fabs(v[i]) * (1 / length));
    double full[2] = {0, 0}, embedded[2] = {0, 0};
    for (int i = 0; i < NODES; i++) {
        double value[2] = {work[i] * fabs(side[i]), work[i] * band[i]};
        for (int k = 0; k < 2; k++) {
            full[k] += TT_KRONROD_WEIGHT[i] * value[k];
            embedded[k] += TT_EMBEDDED_WEIGHT[i] * value[k];
        }
    }
    if (++it->panels < MAX_PANELS &&
        (fabs(full[0] - embedded[0]) > PANEL_TOLERANCE * full[0] + TOTAL_TOLERANCE * it->side ||
         fabs(full[1] - embedded[1]) > PANEL_TOLERANCE * full[1] + TOTAL_TOLERANCE * it->band)) {
        add_panel(it, from, from + half);
        return add_panel(it, from + half, to);
    }
    it->side += full[0];
    it->band += full[1];
    enum { END = NODES - 1 };
    double high = length / (1 + r[END]);
    return (node){high * r[END], high, u[END], fabs(side[END]), band[END]};
}

/* Add ever wider panels until the integrands are constant over what is left, then add that. */
static void walk(integral *it, double direction, double width, double lowest_w) {
    double limit = -tt_log(TT_NEAREST) + 20 - direction * tt_log(it->r);
    for (double t = 0;; width = tt_min(3 * width, WIDEST_PANEL)) {
        double to = tt_min(t + width, limit);
        node end = add_panel(it, direction * t, direction * to);
        t = to;
        double rest = direction < 0 ? end.low : end.high;
        double change = direction < 0 ? tt_min(end.u - lowest_w, 1) : (1 + end.u) * tt_exp(-end.u);
        if (rest * change <= NEGLIGIBLE * tt_min(it->side, it->band) || t == limit) {
            it->side += rest * end.side;
            it->band += rest * end.band;
            return;
        }
    }
}

tt_integrals tt_integrate(const tt_point *p, double shift, double delta) {
    double length = p->branch->shape.length, log_floor = tt_log_floor(p) + shift, slope = 2;
    double lowest_w = tt_exp(log_floor);
    integral it = {.point = p, .shift = shift, .delta = delta, .deep = log_floor > TT_DEEP_LOG_FLOOR};
    if (lowest_w > 1e307) return (tt_integrals){0, length, 0, log_floor, true, false};
    if (it.deep) {
        tt_excess_series(p->branch, it.series);
        it.floor = lowest_w;
        it.r = tt_min(1 / (sqrt(it.series[0]) * sqrt(it.floor) * length), 1);
        lowest_w = 0;
    } else {
        slope = find_crossing(&it, tt_log1p(lowest_w));
        if (slope > STEEP) return integrate_steep(&it);
    }
    it.above = it.r <= 1;
    double width = 4 / tt_max(slope, 1);
    walk(&it, 1, width, lowest_w);
    walk(&it, -1, width, lowest_w);
    double rest = length - (it.deep ? it.side * tt_exp(-it.floor) : it.side);
    return (tt_integrals){it.above ? it.side : rest, it.above ? rest : it.side, it.band,
                          log_floor, it.deep, false};
}
