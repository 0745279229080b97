/* Positions are held as r = e^t, the distance from the branch's low end over that from its high
 * end. w rises with r, and every integrand changes where w crosses its floor plus 1. */
#include "density/quadrature.h"

#include "kernels/kernels.h"
#include "math/rules.h"

/* PROBES positions go through a kernel at once. MOST_PANELS and MOST_NEWTON_STEPS only bound the
 * work on an integral that would not settle. */
enum { PROBES = 8, MOST_PANELS = 400, MOST_NEWTON_STEPS = 40 };

/* Above this slope of log w in t, rounding in log w would show, and W is the better variable. */
static const double STEEP = 64;
/* How far a panel's two rules may differ, over the panel's own sum and over the sum so far. */
static const double PANEL_TOLERANCE = 3e-13, TOTAL_TOLERANCE = 1e-14;
/* A walk ends when what is left could change an integral by less than this share, which no double
 * shows. */
static const double NEGLIGIBLE = 2e-17;
/* Widths of panels in t. The first on each side of the crossing is FIRST_WIDTH over the slope. Each
 * next one is GROWTH times as wide, so that a long, flat stretch takes few, up to WIDEST_PANEL. */
static const double FIRST_WIDTH = 4, GROWTH = 2, WIDEST_PANEL = 24;
static const double FARTHEST_T = 520; /* a little beyond TT_NEAREST */
/* The crossing only places the first panels, so it is found to within CROSSING_MISS in log w. If
 * none shows up to END_OCTAVES from an end of the branch, it is taken to be at that end. */
static const double CROSSING_MISS = 2, END_OCTAVES = 16;
static const double LAST_NEWTON_STEP = 1e-8; /* its square is lost in rounding */

typedef struct {
    tt_integrands f;
    double r; /* the crossing */
    double side, band;
    int panels;
} integral;

double tt_log_floor(const tt_point *p) {
    const tt_branch *branch = p->branch;
    if (!branch->light) return -TT_INF;
    if (p->end) return p->end * branch->shape.kappa * TT_INF;
    double v[TT_LANES], log_w[TT_LANES];
    for (int i = 0; i < TT_LANES; i++) v[i] = branch->low_end * 0x1p-100;
    tt_simd->isoline(p, TT_LANES, v, log_w);
    return log_w[0];
}

static void place(const tt_branch *branch, const double *r, double *v) {
    for (int i = 0; i < PROBES; i++) v[i] = tt_position(branch, r[i]);
}

/* Put the crossing of log w = goal in it->r, roughly, and return the slope there. */
static double find_crossing(integral *it, double goal) {
    double r[PROBES] = {0x1p-64, 0x1p-12, 0x1p-4, 0x1p-1, 0x1p1, 0x1p4, 0x1p12, 0x1p64};
    double left = TT_NEAREST, right = 1 / TT_NEAREST, under = -TT_INF, over = TT_INF, width;
    for (;;) {
        double v[PROBES], log_w[PROBES];
        place(it->f.point->branch, r, v);
        tt_simd->isoline(it->f.point, PROBES, v, log_w);
        for (int i = 0; i < PROBES; i++) {
            double miss = log_w[i] + it->f.shift - goal;
            if (miss > 0) {
                right = r[i], over = miss;
                break;
            }
            left = r[i], under = miss;
        }
        uint64_t span = tt_bits(right) - tt_bits(left); /* 2^52 to an octave */
        width = (double)span * 0x1p-52;
        bool bracketed = over - under < TT_INF;
        if (!bracketed && width < END_OCTAVES) {
            it->r = under == -TT_INF ? left : right;
            return 0;
        }
        if (bracketed && (over - under <= CROSSING_MISS || width < 1 / STEEP)) break;
        for (int i = 0; i < PROBES; i++)
            r[i] = tt_from_bits(tt_bits(left) + span / (PROBES + 1) * (uint64_t)(i + 1));
    }
    width = tt_log(right) - tt_log(left);
    it->r = left * tt_exp(width * under / (under - over));
    return (over - under) / width;
}

/* Integrate over W instead: above and below are the means of the crossing's distances from the
 * ends, and these are smooth in log W. Each crossing is a well-conditioned root. */
tt_integrals tt_integrate_steep(const tt_point *p, double shift, double crossing) {
    const tt_branch *branch = p->branch;
    double r[PROBES], v[PROBES], log_w[PROBES], slope[PROBES], step[PROBES], growth[PROBES];
    for (int i = 0; i < PROBES; i++) r[i] = crossing;
    double largest = 1;
    for (int round = 0;; round++) {
        place(branch, r, v);
        tt_simd->slope(p, PROBES, v, slope);
        if (largest < LAST_NEWTON_STEP || round == MOST_NEWTON_STEPS) break;
        tt_simd->isoline(p, PROBES, v, log_w);
        largest = 0;
        for (int i = 0; i < PROBES; i++) {
            step[i] = tt_clamp((TT_GUMBEL_NODE[i] - shift - log_w[i]) / slope[i], -1, 1);
            largest = tt_max(largest, fabs(step[i]));
        }
        tt_simd->exp(PROBES, step, growth);
        for (int i = 0; i < PROBES; i++) r[i] *= growth[i];
    }
    tt_integrals sum = {.log_floor = -TT_INF, .steep = slope[0]};
    for (int i = 0; i < PROBES; i++) {
        double high = TT_GUMBEL_WEIGHT[i] * branch->shape.length / (1 + r[i]);
        sum.above += high * r[i];
        sum.below += high;
        sum.band += high * (r[i] / (1 + r[i])) * (slope[0] / slope[i]);
    }
    return sum;
}

/* Add the panel from t = from to t = to, relative to the crossing, in halves if its two rules
 * differ. Returns the last part, which ends at `to`. */
static tt_panel add_panel(integral *it, double from, double to) {
    tt_panel p = tt_simd->panel(&it->f, it->r, from, to);
    if (++it->panels < MOST_PANELS &&
        (fabs(p.side - p.rough_side) > PANEL_TOLERANCE * p.side + TOTAL_TOLERANCE * it->side ||
         fabs(p.band - p.rough_band) > PANEL_TOLERANCE * p.band + TOTAL_TOLERANCE * it->band)) {
        add_panel(it, from, 0.5 * (from + to));
        return add_panel(it, 0.5 * (from + to), to);
    }
    it->side += p.side;
    it->band += p.band;
    return p;
}

/* Add ever wider panels until the integrands are constant over what is left, then add that. */
static void walk(integral *it, double direction, double width, double lowest_u) {
    double length = it->f.point->branch->shape.length,
           limit = FARTHEST_T - direction * tt_log(it->r);
    for (double t = 0;; width = tt_min(GROWTH * width, WIDEST_PANEL)) {
        double to = tt_min(t + width, limit);
        tt_panel p = add_panel(it, direction * t, direction * to);
        t = to;
        double rest = length / (1 + p.end.r) * (direction < 0 ? p.end.r : 1);
        double change =
            direction < 0 ? tt_min(p.end.u - lowest_u, 1) : (1 + p.end.u) * tt_exp(-p.end.u);
        if (rest * change <= NEGLIGIBLE * tt_min(it->side, it->band) || t == limit) {
            it->side += rest * p.end.side;
            it->band += rest * p.end.band;
            return;
        }
    }
}

tt_integrals tt_integrate(const tt_point *p, double shift, double delta) {
    double length = p->branch->shape.length, log_floor = tt_log_floor(p) + shift, slope = 2;
    double lowest_w = tt_exp(log_floor);
    bool deep = log_floor > TT_DEEP_LOG_FLOOR;
    if (lowest_w > TT_HIGHEST_FLOOR) return (tt_integrals){0, length, 0, log_floor, true, 0};
    integral it = {.f = {.point = p, .shift = shift, .delta = delta, .deep = deep}};
    if (deep) {
        tt_excess_series(p->branch, it.f.series);
        it.f.floor = lowest_w, it.f.log_floor = log_floor;
        it.r = tt_min(1 / (sqrt(it.f.series[0]) * sqrt(lowest_w) * length), 1);
    } else {
        slope = find_crossing(&it, tt_log1p(lowest_w));
        if (slope > STEEP) return tt_integrate_steep(p, shift, it.r);
    }
    bool above = it.f.above = it.r <= 1;
    slope = tt_max(slope, 1);
    walk(&it, 1, FIRST_WIDTH / slope, 0);
    walk(&it, -1, FIRST_WIDTH / slope, lowest_w - it.f.floor);
    double rest = length - (deep ? it.side * tt_exp(-lowest_w) : it.side);
    return (tt_integrals){
        above ? it.side : rest, above ? rest : it.side, it.band, log_floor, deep, 0};
}
