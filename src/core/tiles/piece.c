/* The choice of a piece's kind. Each ramp stands where its straight line is right to rounding. */
#include "density/mass.h"
#include "tiles/tiling.h"

/* Above this floor of w, a light tail spans under 1e-7 of x and is exponential to 1e-7 of that. */
static const double DEEPEST_LOG_FLOOR = 28 * TT_LOG2;
/* A band that is narrower than SLIVER times its spread, between isolines that are steeper than
 * STEEP, is lost in the rounding of v. The log density bends by 2^-52 over such a band. */
static const double SLIVER = 0x1p-26, STEEP = 0x1p24;
/* Narrower than this over its spread, any band's area could underflow. */
static const double FLAT = 0x1p-200;
/* The least fall of a ramp's log density. It stands for no fall, which would give 0 / 0. */
static const double LEVEL = 1e-30;
/* Above this floor, all but the floor is lost in the rounding of a mass's logarithm. */
static const double DOMINANT_LOG_FLOOR = 50;
/* A band that is thinner than this in log w is sheared: plain tiles would need ever more
 * columns. */
static const double THINNEST_PLAIN = 1;

/* Make y the offset from one end, and the unit point towards the other. */
static void set_origin(tt_piece *piece, const tt_point *from, const tt_point *towards,
                       double unit) {
    piece->placement.origin = (tt_dd){from->x, 0};
    piece->placement.least = -TT_INF, piece->placement.most = TT_INF;
    piece->unit = tt_scaled_of(towards->x > from->x ? unit : -unit);
}

static void make_ramp(tt_piece *piece, const tt_point *from, const tt_point *towards, double unit,
                      double rate, double extent, double log_mass) {
    set_origin(piece, from, towards, unit);
    piece->kind = TT_RAMP;
    piece->rate = rate;
    piece->q = -tt_expm1(-fabs(rate * extent));
    piece->log_weight = log_mass + tt_log(TT_PI);
}

/* Make the piece a ramp if it is deep in a light tail, a sliver, or in a power law. Returns whether
 * it is one. */
static bool try_ramp(tt_piece *piece, const tt_law *law, const tt_point *near,
                     const tt_point *far) {
    double width = fabs(tt_gap(near, far)), log_floor = tt_log_floor(&piece->lower);
    bool bounded = !near->end && !far->end;
    bool deep = log_floor > DEEPEST_LOG_FLOOR;
    double share = bounded ? width / tt_spread(law, near) : 1;
    bool sliver = share < FLAT || (share < SLIVER && tt_steepness(near) > STEEP);
    tt_power_law power;
    bool outward = !near->end && tt_in_power_law(near, &power) && power.end > 0;
    bool inward = !outward && !far->end && tt_in_power_law(far, &power) && power.end < 0;
    if (!(deep || sliver || outward || inward)) return false;

    tt_measure measure = {.law = law};
    tt_values ends[2];
    double log_mass;
    if (log_floor > DOMINANT_LOG_FLOOR) {
        log_mass = -tt_exp(tt_min(log_floor, TT_MOST_LOG));
    } else {
        int left = near->branch->sign < 0;
        ends[0] = tt_values_at(&measure, *near), ends[1] = tt_values_at(&measure, *far);
        log_mass = tt_amount_log(tt_mass_between(&measure, &ends[left], &ends[!left]));
    }
    if (deep) {
        const tt_point *p = &piece->lower;
        tt_scaled unit = tt_scaled_of(p->form == TT_UNIT ? law->scale : p->distance.hi);
        unit.mantissa *= fabs(p->branch->shape.power);
        piece->decay = tt_exp_times(-log_floor, unit);
        double length = tt_min(piece->decay, width / LEVEL);
        make_ramp(piece, p, &piece->upper, length, 1, width / length, log_mass);
    } else if (sliver) {
        double fall = share < FLAT ? 0 : tt_log_ratio(ends[0].density, ends[1].density);
        make_ramp(piece, fall < 0 ? far : near, fall < 0 ? near : far, width,
                  tt_max(fabs(fall), LEVEL), 1, log_mass);
    } else {
        /* |z| shrinks from the far end in a power law at z = 0, and otherwise grows. */
        const tt_point *from = outward ? near : far, *towards = outward ? far : near;
        double extent = tt_log_z_ratio(from, towards);
        make_ramp(piece, from, towards, fabs(from->distance.hi), -power.exponent, extent, log_mass);
        piece->curve = extent < -1 ? TT_FROM_ZERO : TT_GROWTH;
        if (extent < -1) piece->placement.origin = law->zero, piece->unit.mantissa *= -1;
    }
    return true;
}

/* log(1 - exp(-width / decay)), where the ratio may underflow. */
static double log_share(const tt_piece *piece) {
    double width = fabs(tt_gap(&piece->lower, &piece->upper));
    return width / piece->decay > LEVEL ? tt_log(piece->q) : tt_log(width) - tt_log(piece->decay);
}

double tt_weigh_deep(tt_piece *pieces, size_t count) {
    const tt_piece *first = pieces;
    for (const tt_piece *p = pieces; p < pieces + count; p++) {
        if (isnan(p->decay)) return 0;
        if (p->lower.branch->shape.kappa * tt_distance_difference(&first->lower, &p->lower) < 0)
            first = p;
    }
    double log_unit = first->log_weight;
    for (tt_piece *p = pieces; p < pieces + count; p++) {
        double apart = fabs(tt_distance_difference(&first->lower, &p->lower));
        p->log_weight = log_share(p) - log_share(first) - (apart > 0 ? apart / first->decay : 0);
    }
    return log_unit;
}

bool tt_piece_init(tt_piece *piece, const tt_law *law, const tt_branch *branch, double low,
                   double high) {
    tt_point near = tt_point_on(law, branch, branch->sign > 0 ? low : high, 0);
    tt_point far = tt_point_on(law, branch, branch->sign > 0 ? high : low, 0);
    if (far.end < 0) return false;
    bool rising = branch->shape.kappa > 0;
    *piece = (tt_piece){.placement = {.low = low, .high = high},
                        .lower = rising ? near : far,
                        .upper = rising ? far : near,
                        .decay = TT_NAN,
                        .thickness = fabs(tt_shift_between(law, &near, &far))};
    if (try_ramp(piece, law, &near, &far)) return true;

    piece->log_weight = -tt_exp(tt_log_floor(&piece->lower));
    if (piece->thickness < THINNEST_PLAIN) {
        piece->kind = TT_SHEARED;
        piece->form = piece->lower.form;
        set_origin(piece, &near, &far, near.form == TT_UNIT ? law->scale : near.distance.hi);
    } else {
        tt_placement *placement = &piece->placement;
        piece->kind = TT_PLAIN;
        piece->form = far.form;
        placement->origin = tt_origin(law, far.form);
        placement->least = (low - placement->origin.hi) - placement->origin.lo;
        placement->most = (high - placement->origin.hi) - placement->origin.lo;
    }
    return true;
}
