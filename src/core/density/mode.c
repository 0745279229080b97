/* The mode. Both laws are unimodal, so a golden-section search cannot be misled. */
#include "density/mass.h"

enum { GOLDEN_STEPS = 44 }; /* to 1e-9 of the bracket */
/* From this alpha up, the mode is within CENTRAL_REACH of x0 = 0. */
static const double CENTRAL_ALPHA = 0.5, CENTRAL_REACH = 1.5;
/* A smaller rise of the log density may be its error, and must not lead the search on. */
static const double LEAST_RISE = 1e-14;

static double height(const tt_law *law, tt_dd origin, double offset) {
    tt_measure measure = {.law = law};
    return tt_amount_log(
        tt_values_at(&measure, tt_locate(law, origin.hi, origin.lo + offset)).density);
}

static double golden_section(const tt_law *law, tt_dd origin, double from, double to) {
    const double ratio = 0.6180339887498949;
    double best = from + ratio * (to - from), top = height(law, origin, best);
    for (int i = 0; i < GOLDEN_STEPS; i++) { /* best is always nearer `to` */
        double trial = from + ratio * (best - from), value = height(law, origin, trial);
        if (value > top) to = best, best = trial, top = value;
        else from = to, to = trial;
    }
    return best;
}

tt_dd tt_mode(const tt_law *law) {
    if (law->beta == 0) return law->zero;
    double scale = tt_min(law->scale, DBL_MAX / 32);
    if (law->branch[0].shape.alpha >= CENTRAL_ALPHA) {
        double offset =
            golden_section(law, law->centre, -CENTRAL_REACH * scale, CENTRAL_REACH * scale);
        return (tt_dd){law->centre.hi, law->centre.lo + offset};
    }
    /* The mode has the sign of beta and |z| < 1/2, but may be of any size below that. */
    double offset = law->beta > 0 ? scale : -scale, value = height(law, law->zero, offset);
    for (double nearer; fabs(offset) > DBL_MIN; offset /= 16, value = nearer) {
        nearer = height(law, law->zero, offset / 16);
        if (!(nearer > value + LEAST_RISE * tt_max(fabs(value), 1))) break;
    }
    return (tt_dd){law->zero.hi, law->zero.lo + golden_section(law, law->zero, 0, 16 * offset)};
}
