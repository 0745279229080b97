/* Building a staircase. On a step, one over the root of the density is nearly a straight line. The
 * envelope is the line through its ends, raised to clear the density at the quarters, with a
 * margin. */
#include <stdlib.h>

#include "staircase/staircase.h"

/* Below this alpha, too much of a law is beyond the doubles for steps to serve. */
static const double LEAST_STEPPED_ALPHA = 0.02;
/* The most that a step's squeeze may lie under its envelope, as a share of the envelope. An octave
 * that would need over 2^FINE_BITS steps for GAP is in a light tail, and settles for STEEP_GAP. */
static const double GAP = 0x1p-10, STEEP_GAP = 0x1p-6;
/* The density over the envelope is known at a step's quarters. In between, it is taken to leave
 * that range by at most MARGIN of the range, plus LEAST_MARGIN. A cubic would leave it by 1.4%. */
static const double MARGIN = 0.1, LEAST_MARGIN = 0x1p-14;
static const double STEEPEST = 100;        /* keeps the roots of far too wide a step finite */
static const double LEAST_SHARE = 0x1p-12; /* leaves a wide interval 40 bits of position */
/* A wide interval has at least this many times a remainder's area, so that it seldom needs the
 * remainder's tiles. */
static const double OVER_REMAINDER = 16;
/* A broad interval leaves out at most this much of the law on each side, so that the whole law's
 * candidate seldom misses it. */
static const double BROAD_TAIL = 0.02;
/* A side's first octaves get no steps while their log probability is under this. They may be so
 * steep that they would take very many. */
static const double NEGLIGIBLE_LOG_MASS = -25;
/* If a remainder has more of the law than this, the steps would not pay, and the tiles take every
 * element. */
static const double MOST_IN_REMAINDER = 0x1p-8;
/* An interval with less area than this is not wide. Shares of a much smaller area would be
 * subnormal numbers. */
static const double LEAST_AREA = 0x1p-920;

enum {
    FINE_BITS = 6, /* beyond 2^FINE_BITS steps, an octave settles for STEEP_GAP */
    /* An octave has at most 2^MOST_BITS steps. Where those are still too wide, the steps end. */
    MOST_BITS = 12,
    QUARTERS = 4,
    STEPS_AT_ONCE = TT_BLOCK / QUARTERS - 1, /* their quarters and the last edge fit in a block */
    MOST_STEPS = 16000,                      /* on a side, so that a row's index fits in 16 bits */
    OTHER_ROWS = 3,        /* on a side: what lies within the steps, what lies beyond, and an end */
    GUIDE_BITS = 2,        /* the guide has about 2^GUIDE_BITS entries to a step */
    MANTISSA = 52,         /* the bits of a double below its exponent */
    SIGN = TT_OCTAVES / 2, /* what a minus sign adds to the index of an octave */
};

/* Until `add_up`, a row's area is its own, and its squeeze waits here. */
typedef struct {
    tt_staircase *s;
    const tt_approximation *approximation;
    size_t first; /* the side's first row */
    float *squeeze;
} builder;

static void add_row(builder *b, tt_step_row row, double squeeze) {
    b->squeeze[b->s->count] = (float)(squeeze * (1 - FLT_EPSILON));
    b->s->steps.rows[b->s->count++] = row;
}

static double in_area_units(tt_amount amount) {
    return tt_is_nothing(amount)
               ? 0
               : tt_exp_times(amount.power, tt_scaled_of(amount.factor * TT_AREA_UNIT));
}

/* Add up to n steps of the given width, as far as the approximation goes, the density is not too
 * small and no gap is too wide. Returns the widest gap. */
static double add_steps(builder *b, double start, double width, size_t n, double most_gap) {
    double d[TT_BLOCK], t[TT_BLOCK], log_f[TT_BLOCK], error[TT_BLOCK], root[TT_BLOCK];
    const tt_polynomial *polynomials[TT_BLOCK];
    const size_t points = QUARTERS * n + 1, lanes = tt_whole_lanes(points);
    for (size_t i = 0; i < lanes; i++) d[i] = start + width / QUARTERS * (double)(int)i;
    tt_simd->log(lanes, d, t);
    const tt_approximation_cell *cell = tt_approximation_at(b->approximation, t[0] / TT_LOG2),
                                *last = &b->approximation->cells[b->approximation->count - 1];
    for (size_t i = 0; i < points; i++) {
        double octaves = t[i] * (1 / TT_LOG2);
        while (cell < last && octaves > cell->to) cell++;
        polynomials[i] = &cell->polynomial, t[i] = tt_cell_argument(cell, octaves);
        error[i] = t[i] < 1 + LEAST_MARGIN ? cell->error : TT_INF;
    }
    tt_simd->polynomials(points, polynomials, t, log_f);
    /* The root of the density over that at the start of the step. */
    t[0] = 0;
    for (size_t i = 1; i < lanes; i++)
        t[i] = tt_limit(0.5 * (log_f[i] - log_f[(i - 1) / QUARTERS * QUARTERS]), STEEPEST);
    tt_simd->exp(lanes, t, root);

    double worst = 0;
    for (size_t i = 0; i < QUARTERS * n && error[i + QUARTERS] < TT_INF; i += QUARTERS) {
        if (log_f[i] < TT_DEEPEST_LOG_DENSITY && start >= 1) break;
        double growth = 1 / root[i + QUARTERS] - 1, least = 1, most = 1;
        for (size_t k = 1; k < QUARTERS; k++) {
            double ratio = (1 + growth * ((double)k / QUARTERS)) * root[i + k];
            least = tt_min(least, ratio * ratio), most = tt_max(most, ratio * ratio);
        }
        double margin = MARGIN * (most - least) + LEAST_MARGIN +
                        tt_max(tt_max(error[i], error[i + QUARTERS / 2]), error[i + QUARTERS]);
        double squeeze = (least - margin) / (most + margin);
        worst = tt_max(worst, 1 - squeeze);
        if (worst > most_gap) break;
        double top = tt_exp_times(log_f[i], tt_scaled_of((most + margin) * TT_AREA_UNIT));
        add_row(b, (tt_step_row){d[i], top * width * root[i + QUARTERS], top, growth / width},
                squeeze);
    }
    return worst;
}

static tt_octave octave_from(double start, uint32_t bits, size_t index) {
    const uint32_t shift = MANTISSA - bits;
    return (tt_octave){(uint32_t)index - (uint32_t)(tt_bits(start) >> shift), (uint16_t)shift, 0};
}

/* Make every double on one side whose exponent is in [from, to) lead to one index. */
static void lead(tt_octave *octaves, double side, uint64_t from, uint64_t to, size_t index) {
    const uint32_t sign = side < 0;
    for (uint64_t e = from; e < to; e++)
        octaves[SIGN * sign + e] = (tt_octave){(uint32_t)index - sign, 63, 0};
}

static uint64_t exponent_of(double x) { return tt_bits(x) >> MANTISSA; }

/* Cut the octave from `start` into 2^bits steps, as few as will do. *bits comes from the previous
 * octave, and is left for the next. Returns the far edge of the last step, which is short of the
 * octave's where the steps end. */
static double add_octave(builder *b, double start, uint32_t *bits) {
    const size_t first = b->s->count;
    for (;;) {
        const size_t count = (size_t)1 << *bits;
        const double width = start / (double)count;
        const double allowed = *bits > FINE_BITS ? STEEP_GAP : GAP;
        double worst = 0;
        b->s->count = first;
        for (size_t done = 0, n; done < count && done == b->s->count - first; done += n) {
            n = count - done < STEPS_AT_ONCE ? count - done : STEPS_AT_ONCE;
            if (b->s->count + n > b->first + MOST_STEPS) break;
            worst = tt_max(worst, add_steps(b, start + width * (double)done, width, n, allowed));
        }
        if (worst > allowed && *bits < MOST_BITS) {
            ++*bits;
            continue;
        }
        const double signed_start = b->approximation->side * start;
        b->s->steps.by_distance[exponent_of(signed_start)] =
            octave_from(signed_start, *bits, first);
        if (*bits > FINE_BITS ||
            (*bits > 1 && 4 * (worst - 2 * LEAST_MARGIN) < allowed - 2 * LEAST_MARGIN))
            --*bits;
        return start + width * (double)(b->s->count - first);
    }
}

/* Turn a side's own areas into the areas beyond each row, from the outside inwards. Each sum is
 * rounded up, and the step's envelope raised to match. */
static void add_up(builder *b) {
    tt_steps *t = &b->s->steps;
    for (size_t i = b->s->count - 1; i-- > b->first;) {
        tt_step_row *row = &t->rows[i];
        const double own = row->area, beyond = row[1].area;
        row->area = (beyond + own) * (1 + DBL_EPSILON);
        const double share = own > 0 ? own / (row->area - beyond) : 0;
        row->top = share > 0 ? row->top / share : 0;
        t->squeeze[i] = (uint16_t)(b->squeeze[i] * tt_min(share, 1) * TT_HEIGHTS);
    }
    t->squeeze[b->s->count - 1] = 0;
}

/* The first row of a side, up to the start of its first octave. */
static void begin_side(builder *b, double start, bool is_level, tt_amount *inner_remainder) {
    const tt_approximation *approximation = b->approximation;
    b->s->count = b->first;
    if (is_level) {
        double margin = approximation->level_error + LEAST_MARGIN;
        double log_f = tt_approximated(approximation->cells, approximation->cells[0].from);
        double top = tt_exp_times(log_f + margin, tt_scaled_of(TT_AREA_UNIT));
        add_row(b, (tt_step_row){0, top * start, top, 0}, tt_exp(-2 * margin));
    } else if (start > 0) {
        *inner_remainder = tt_side_mass(approximation, 0, start);
        add_row(b, (tt_step_row){0, in_area_units(*inner_remainder), 0, 0}, 0);
    }
    lead(b->s->steps.by_distance, approximation->side, 0, exponent_of(start), b->first);
}

/* The log2 |d| at which a side's steps start. Where the density rises from nothing, the first
 * octaves are both steep and of no account, and are skipped. */
static double first_octave(const tt_approximation *approximation) {
    double octaves = approximation->cells[0].from;
    while (octaves < 0 && !(approximation->level_error >= 0) &&
           tt_approximated(tt_approximation_at(approximation, octaves + 1), octaves + 1) +
                   (octaves + 1) * TT_LOG2 <
               NEGLIGIBLE_LOG_MASS)
        octaves++;
    return octaves;
}

static tt_side add_side(builder *b, tt_approximation *approximation, tt_amount *inner_remainder) {
    tt_staircase *s = b->s;
    b->approximation = approximation, b->first = s->count;
    double start = approximation->count ? tt_pow2(first_octave(approximation)) : 0, outer = start;
    const bool is_level = approximation->count && approximation->level_error >= 0;
    tt_side side = {is_level ? 0 : start, 0, 0, LEAST_AREA};
    begin_side(b, start, is_level, inner_remainder);
    for (uint32_t bits = 1; start > 0 && outer == start; start *= 2) {
        outer = add_octave(b, start, &bits);
        if (start < 1 && outer < 2 * start) /* too steep: the inner remainder takes it in */
            begin_side(b, outer = side.inner = 2 * start, false, inner_remainder);
    }
    lead(s->steps.by_distance, approximation->side, exponent_of(start), SIGN, s->count);

    double remainder =
        approximation->count ? in_area_units(tt_side_mass(approximation, outer, TT_INF)) : 0;
    add_row(b, (tt_step_row){outer, remainder, 0, 0}, 0);
    add_row(b, (tt_step_row){0, 0, 0, 0}, 0);
    add_up(b);
    for (size_t e = 0; e < SIGN; e++)
        s->steps.by_distance[SIGN * (approximation->side < 0) + e].remainder =
            (uint16_t)(s->count - 2);
    const tt_step_row *row = &s->steps.rows[b->first];
    while (row->area > BROAD_TAIL * TT_AREA_UNIT) row++;
    side.broad = row->area > 0 || !approximation->count ? tt_max(row->start, side.inner) : outer;
    side.area = s->steps.rows[b->first].area, side.least_area += OVER_REMAINDER * remainder;
    s->is_empty |=
        tt_max(remainder, in_area_units(*inner_remainder)) > MOST_IN_REMAINDER * TT_AREA_UNIT;
    if (side.inner > 0)
        s->steps.least_share = tt_max(s->steps.least_share,
                                      OVER_REMAINDER * in_area_units(*inner_remainder) / side.area);
    return side;
}

/* Add one side's entries to the guide. Areas fall from the side's first row to its outer
 * remainder. */
static void add_guide(tt_staircase *s, double side, size_t first, size_t remainder) {
    tt_steps *t = &s->steps;
    const uint64_t lowest =
        exponent_of(tt_max(t->rows[remainder].area, LEAST_AREA * DBL_EPSILON / 4));
    const uint64_t highest = exponent_of(t->rows[first].area);
    lead(t->by_area, side, 0, SIGN, s->guide_count);
    t->guide[s->guide_count++] = (uint16_t)remainder;
    size_t row = remainder;
    for (uint64_t e = lowest; e <= highest; e++) {
        const double start = tt_from_bits(e << MANTISSA);
        uint32_t bits = GUIDE_BITS;
        while (row - first >= (size_t)1 << (bits - GUIDE_BITS) &&
               t->rows[row - ((size_t)1 << (bits - GUIDE_BITS))].area < 2 * start)
            bits++;
        t->by_area[exponent_of(side * start)] = octave_from(side * start, bits, s->guide_count);
        for (uint64_t k = 1; k <= UINT64_C(1) << bits; k++) {
            const double most = tt_from_bits(tt_bits(start) + (k << (MANTISSA - bits)));
            while (row > first && t->rows[row].area < most) row--;
            t->guide[s->guide_count++] = (uint16_t)row;
        }
    }
    if (highest < lowest) return;
    lead(t->by_area, side, highest + 1, SIGN, s->guide_count); /* where only rounding leads */
    t->guide[s->guide_count++] = (uint16_t)first;
}

/* The origin is z = 0, where the density may be singular, unless that lies far from the bulk. */
static void set_origin(tt_staircase *s, double alpha, double beta) {
    tt_steps *t = &s->steps;
    const tt_parameterization parameterization = s->law.parameterization;
    const bool is_unit = s->law.branch[0].form == TT_UNIT;
    const bool is_centred = is_unit || fabs(s->law.tau.hi) > TT_BULK_TAU;
    if (parameterization == TT_STABLE_S1 && is_unit) t->log_move = tt_scale_shift_factor(beta);
    if (parameterization == TT_STABLE_S1 && is_centred) t->move = s->law.tau;
    if (parameterization == TT_STABLE_S0 && !is_centred) t->move = tt_dd_negate(s->law.tau);
    const tt_parameterization stable = is_centred ? TT_STABLE_S0 : TT_STABLE_S1;
    const tt_parameterization own =
        parameterization == TT_MITTAG_LEFFLER ? parameterization : stable;
    tt_law_init(&s->standard, own, alpha, beta, 0, 1);
    t->first = s->standard.low == 0 ? 0 : -TT_INF, t->last = s->standard.high == 0 ? 0 : TT_INF;
}

static void *shrunk(void *memory, size_t size) {
    void *smaller = realloc(memory, size);
    if (!smaller) free(memory);
    return smaller;
}

static tt_status build(tt_staircase *s, double alpha) {
    tt_steps *t = &s->steps;
    const size_t most = 2 * (MOST_STEPS + OTHER_ROWS);
    builder b = {.s = s, .squeeze = malloc(most * sizeof *b.squeeze)};
    t->rows = malloc(most * sizeof *t->rows), t->squeeze = malloc(most * sizeof *t->squeeze);
    t->guide = malloc((2 * (most + TT_OCTAVES) << GUIDE_BITS) * sizeof *t->guide);
    if (!(b.squeeze && t->rows && t->squeeze && t->guide)) {
        free(b.squeeze);
        return TT_NO_MEMORY;
    }
    t->least_share = LEAST_SHARE;
    s->is_empty = alpha < LEAST_STEPPED_ALPHA;
    for (int k = 0; k < 2; k++) {
        tt_approximation *approximation = &s->approximations[k];
        const bool exists = (k ? t->last : t->first) != 0;
        approximation->side = k ? 1 : -1;
        if (k && exists && t->first != 0 && (s->law.beta == 0 || alpha == 2))
            *approximation = s->approximations[0], approximation->side = 1; /* its mirror image */
        else if (exists && !s->is_empty)
            tt_approximation_init(approximation, &s->standard, approximation->side);
        s->is_empty |= exists && !approximation->count;
        *(k ? &t->right : &t->left) = add_side(&b, approximation, &s->inner_remainders[k]);
        add_guide(s, approximation->side, b.first, s->count - 2);
    }
    free(b.squeeze);
    s->is_empty |= t->least_share > OVER_REMAINDER * MOST_IN_REMAINDER;
    t->rows = shrunk(t->rows, s->count * sizeof *t->rows);
    t->squeeze = shrunk(t->squeeze, s->count * sizeof *t->squeeze);
    t->guide = shrunk(t->guide, s->guide_count * sizeof *t->guide);
    return t->rows && t->squeeze && t->guide ? TT_OK : TT_NO_MEMORY;
}

tt_status tt_staircase_init(tt_staircase *s, tt_parameterization parameterization, double alpha,
                            double beta) {
    memset(s, 0, sizeof *s);
    tt_status status = tt_law_init(&s->law, parameterization, alpha, beta, 0, 1);
    if (status) return status;
    set_origin(s, alpha, beta);
    if ((status = build(s, alpha))) tt_staircase_free(s);
    return status;
}

void tt_staircase_free(tt_staircase *s) {
    free(s->steps.rows);
    free(s->steps.squeeze);
    free(s->steps.guide);
    s->steps.rows = NULL, s->steps.squeeze = s->steps.guide = NULL;
}
