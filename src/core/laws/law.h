/* A law as one or two branches, and a value x as a point on a branch. */
#pragma once

#include "laws/shape.h"
#include "math/double_double.h"

#define TT_LEAST_ALPHA 1e-7    /* the maps' rounding errors grow as 1 / alpha */
#define TT_MOST_POSITION 1e304 /* leaves room to subtract a law's position from a bound */
#define TT_NEAREST 0x1p-720    /* nothing closer to a branch's end, over its length, is resolved */
#define TT_BULK_TAU 2          /* beyond this |tau|, z = 0 lies outside the law's bulk */
#define TT_EXCESS_TERMS 16     /* the length of tt_excess_series */

typedef enum {
    TT_OK,
    TT_NO_MEMORY,
    TT_BAD_PARAMETER,
    TT_TOO_FAR,
    TT_EMPTY,
    TT_UNRESOLVED,
    TT_INTERRUPTED
} tt_status;

/* A long set-up calls its poll every few milliseconds, and stops if that returns true. The poll may
 * be NULL. */
typedef bool (*tt_poll)(void);

/* Whether to stop. The poll is called once in `period` steps. */
static inline bool tt_interrupted(tt_poll poll, size_t step, size_t period) {
    return poll && step % period == period - 1 && poll();
}

/* The stable family has two parameterizations, and the Mittag-Leffler family one. */
typedef enum { TT_STABLE_S1, TT_STABLE_S0, TT_MITTAG_LEFFLER } tt_parameterization;

typedef struct {
    tt_shape shape;
    tt_form form;   /* TT_CENTRED if points beyond z = tau / 2 take that form */
    double sign;    /* the sign of dx / dz */
    double low_end; /* the sign of v in the half where level is lower */
    bool light;     /* whether level has a finite limit at the low end */
    double tail;    /* c in P(Z > z) ~ c Gamma(alpha) z^-alpha; 0 for a light tail */
} tt_branch;

typedef struct {
    tt_branch branch[2]; /* in the order of x */
    int branches;
    tt_parameterization parameterization;
    double beta;
    tt_dd tau; /* beta tan(pi alpha / 2), for alpha != 1 */
    double scale;
    tt_scaled scaled;   /* the scale, as a mantissa and an exponent */
    tt_dd zero, centre; /* the x at which z = 0, and at which x0 = 0 */
    double low, high;   /* the support */
} tt_law;

typedef struct {
    const tt_branch *branch;
    tt_form form;
    int end;        /* -1 at or before the branch's start, 1 at its infinite end, else 0 */
    double x, dx;   /* the value is their sum */
    tt_dd distance; /* z times scale; signed at alpha = 1 */
    tt_scaled z;
    double log_z, x0;
} tt_point;

/* Near an end of a branch, the probability between the end and z is exp(log_c) |z|^exponent. */
typedef struct {
    int end;
    double log_c, exponent;
} tt_power_law;

/* Whether the parameters are in range. A NaN is not. */
static inline bool tt_in_range(tt_parameterization parameterization, double alpha, double beta,
                               double loc, double scale) {
    return alpha >= TT_LEAST_ALPHA && alpha <= (parameterization == TT_MITTAG_LEFFLER ? 1 : 2) &&
           fabs(beta) <= 1 && fabs(loc) <= DBL_MAX && scale > 0 && scale <= DBL_MAX;
}

tt_status tt_law_init(tt_law *law, tt_parameterization parameterization, double alpha, double beta,
                      double loc, double scale);

/* Give a law another loc and scale, which are in range. */
tt_status tt_law_place(tt_law *law, double loc, double scale);

/* Whether an interval has any probability. */
static inline bool tt_meets_support(const tt_law *law, double low, double high) {
    return low < high && high > law->low && low < law->high;
}

/* An end of the support need not be a double, so a bound at its rounded value includes it. */
static inline void tt_open_ends(const tt_law *law, double *low, double *high) {
    if (*low <= law->low) *low = -TT_INF;
    if (*high >= law->high) *high = TT_INF;
}

/* The x from which the given form's map measures. */
static inline tt_dd tt_origin(const tt_law *law, tt_form form) {
    return form == TT_CENTRED ? law->centre : law->zero;
}

/* A value in the law's bulk: z = 0, where the density may be singular, unless that lies far out. */
static inline double tt_bulk(const tt_law *law) {
    return fabs(law->branch[0].shape.tau) > TT_BULK_TAU ? law->centre.hi : law->zero.hi;
}

tt_point tt_point_on(const tt_law *law, const tt_branch *branch, double x, double dx);

/* The point on the branch that holds x + dx. */
tt_point tt_locate(const tt_law *law, double x, double dx);

/* The point on one side of z = 0 at any log |z|, even beyond the doubles. The point has no x, and
 * its distance counts as 1. */
tt_point tt_point_at_log_z(const tt_law *law, double side, double log_z);

/* Whether x is on the side of the law's origin that the branch does not reach. */
static inline bool tt_is_before(const tt_point *p) { return p->end < 0 && p->distance.hi < 0; }

/* The x of q less the x of p. */
static inline double tt_gap(const tt_point *p, const tt_point *q) {
    return (q->x - p->x) + (q->dx - p->dx);
}

/* distance(q) - distance(p), log(z(q) / z(p)) and shift(q) - shift(p) to full relative precision,
 * for points of one branch or of the two equal ones at alpha = 2. */
double tt_distance_difference(const tt_point *p, const tt_point *q);
double tt_log_z_ratio(const tt_point *p, const tt_point *q);
double tt_shift_between(const tt_law *law, const tt_point *p, const tt_point *q);

/* The length in x that rounding errors in the map are relative to. */
double tt_spread(const tt_law *law, const tt_point *p);

/* How many times an isoline's rounding error exceeds that of one operation. */
double tt_steepness(const tt_point *p);

/* The series of level less its limit, in powers of the squared distance from a light end. */
void tt_excess_series(const tt_branch *branch, double coefficient[TT_EXCESS_TERMS]);

/* Whether the point is so near an end of its branch (a probability below e^-400) that v would
 * underflow. The power law's next term is then below 1e-17 of its first. */
bool tt_in_power_law(const tt_point *p, tt_power_law *law);
