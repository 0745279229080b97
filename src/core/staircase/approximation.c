#include "staircase/approximation.h"

/* A cell's last three Chebyshev terms must be under TOLERANCE. They only estimate its error, so the
 * bound is ERROR_OVER_TERMS times as much, plus LEAST_ERROR for the density's own. */
static const double TOLERANCE = 4e-6, ERROR_OVER_TERMS = 10, LEAST_ERROR = 1e-9;
/* The spans of cells, in octaves. Where even LEAST_SPAN does not fit, the approximation ends.
 * MOST_SPAN stops the doubling, which would otherwise cost many fits that fail. */
static const double FIRST_SPAN = 2, LEAST_SPAN = 1.0 / 64, MOST_SPAN = 128;
/* A misfit under this doubles the next span, and one under its cube does so twice. Spans that never
 * grew would use up the cells long before a heavy tail's reach. */
static const double EASY = 0.1;
/* Outwards, the steps go LEAST_REACH octaves. A tail of index alpha may need more to leave a
 * remainder of 2^-REMAINDER_BITS: BULK_REACH for the bulk, and REMAINDER_BITS / alpha beyond it.
 * Inwards, the steps stop at such a remainder, or where the density is level. MOST_REACH keeps d
 * between TT_NEAREST_D and TT_FARTHEST_D. */
static const double LEAST_REACH = 128, MOST_REACH = 600, BULK_REACH = 100, REMAINDER_BITS = 30;
/* Where the log density changes by less than this up to the origin, one flat step serves. */
static const double LEVEL = 1e-4;

double tt_side_log_density(const tt_approximation *s, double distance) {
    const tt_measure measure = {.law = s->law};
    return tt_amount_log(tt_values_at(&measure, tt_locate(s->law, s->side * distance, 0)).density);
}

tt_amount tt_side_mass(const tt_approximation *s, double near, double far) {
    const tt_measure measure = {.law = s->law};
    tt_values inner = tt_values_at(&measure, tt_locate(s->law, s->side * near, 0)),
              outer = tt_values_at(&measure, tt_locate(s->law, s->side * far, 0));
    return s->side > 0 ? tt_mass_between(&measure, &inner, &outer)
                       : tt_mass_between(&measure, &outer, &inner);
}

static double distance_at(double octaves) { return tt_exp(octaves * TT_LOG2); }

/* Fit a cell between two values of log2 |d|. Returns its misfit: its last terms over the
 * tolerance. */
static double fit(const tt_approximation *s, tt_approximation_cell *cell, double from, double to) {
    double value[TT_TERMS];
    for (int i = 0; i < TT_TERMS; i++) {
        double octaves = 0.5 * (from + to) + 0.5 * (to - from) * tt_chebyshev_node(i);
        value[i] = tt_side_log_density(s, distance_at(octaves));
        if (!(fabs(value[i]) < -1e3 * TT_DEEPEST_LOG_DENSITY)) return TT_INF;
    }
    double last_terms = tt_interpolate(value, &cell->polynomial).last_terms;
    cell->from = from, cell->to = to, cell->stretch = 2 / (to - from);
    cell->error = ERROR_OVER_TERMS * last_terms + LEAST_ERROR;
    return last_terms / TOLERANCE;
}

/* Add the cell that goes on from an edge, with the longest span that fits, if any does. */
static bool extend(tt_approximation *s, double *edge, double *span, double limit) {
    for (; *span >= LEAST_SPAN && s->count < TT_APPROXIMATION_CELLS; *span /= 2) {
        double next = limit > 0 ? tt_min(*edge + *span, limit) : tt_max(*edge - *span, limit);
        double misfit = fit(s, &s->cells[s->count], tt_min(*edge, next), tt_max(*edge, next));
        if (misfit > 1) continue;
        s->count++, *edge = next;
        if (misfit < EASY) *span = tt_min((misfit < EASY * EASY * EASY ? 4 : 2) * *span, MOST_SPAN);
        return true;
    }
    return false;
}

/* A bound on the change of the log density from the last cell's inner edge to the origin. The
 * density is unimodal, so it cannot be the same at three distances and differ between them. */
static double change_to_origin(const tt_approximation *s, double at_origin, double edge) {
    const tt_approximation_cell *cell = &s->cells[s->count - 1];
    double here = tt_approximated(cell, edge),
           further = tt_approximated(cell, tt_min(edge + 1, cell->to));
    return fabs(here - at_origin) + fabs(further - here) + cell->error;
}

static void approximate_inwards(tt_approximation *s) {
    const double at_origin = tt_side_log_density(s, TT_LEAST_FACTOR);
    const tt_amount whole = tt_side_mass(s, 0, TT_INF);
    for (double edge = 0, span = 2 * FIRST_SPAN; edge > -MOST_REACH;) {
        /* Spans are powers of two, and a short cell is followed by others up to a whole octave. */
        while (edge / span != tt_round(edge / span) && edge != tt_round(edge)) span /= 2;
        if (!extend(s, &edge, &span, -MOST_REACH)) break;
        if (edge != tt_round(edge)) continue;
        double change = change_to_origin(s, at_origin, edge);
        if (change < LEVEL) {
            s->level_error = change;
            break;
        }
        if (tt_log_ratio(tt_side_mass(s, 0, distance_at(edge)), whole) < -REMAINDER_BITS * TT_LOG2)
            break;
    }
    while (s->count && s->cells[s->count - 1].from != tt_round(s->cells[s->count - 1].from))
        s->count--;
    for (size_t i = 0; i < s->count / 2; i++) {
        tt_approximation_cell cell = s->cells[i];
        s->cells[i] = s->cells[s->count - 1 - i], s->cells[s->count - 1 - i] = cell;
    }
}

void tt_approximation_init(tt_approximation *s, const tt_law *law, double side) {
    s->law = law, s->side = side, s->count = 0, s->level_error = TT_NAN;
    approximate_inwards(s);
    const double alpha = law->branch[0].shape.alpha,
                 reach = tt_clamp(tt_round(BULK_REACH + REMAINDER_BITS / alpha), LEAST_REACH,
                                  MOST_REACH);
    for (double edge = 0, span = FIRST_SPAN; edge < reach;)
        if (!extend(s, &edge, &span, reach) ||
            tt_approximated(&s->cells[s->count - 1], edge) < TT_DEEPEST_LOG_DENSITY)
            break;
}

const tt_approximation_cell *tt_approximation_at(const tt_approximation *s, double octaves) {
    const tt_approximation_cell *first = s->cells;
    for (size_t n = s->count; n > 1; n -= n / 2) first += first[n / 2].from <= octaves ? n / 2 : 0;
    return first;
}
