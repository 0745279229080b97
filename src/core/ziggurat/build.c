/* Building a Ziggurat: from the median of each stretch, lay boxes both ways while they fit. The
 * density is unimodal, so its least value over a strip is at an edge, and so is its greatest unless
 * the strip holds the mode. */
#include <stdlib.h>

#include "density/quantile.h"
#include "ziggurat/ziggurat.h"

/* The density may halve over a strip, and no more. Over a steeper one, the cap would reject too
 * often. */
static const double STEEPEST = TT_LOG2;
/* A strip is at least this wide, in ulps of x and outright. In a narrower one, the rounding of the
 * draws would show, or the step would be subnormal. */
static const double LEAST_ULPS = 64, NARROWEST = 1e-280;
/* If the tiles would have more than this share of the region, the tiles alone are faster. */
static const double MOST_IN_TILES = 0.3;
/* Beyond this log_gain, tiles and boxes cannot be weighed together. */
static const double MOST_LOG_GAIN = 0x1p28;
/* The tails' tiles are seldom drawn from, so they may be coarser than a law's own. */
static const double TAIL_REJECTION = 0.02;
/* The most area, in boxes, between a bare cap's top and its squeeze. With more, too many draws
 * would need the density. */
static const double MOST_UNDECIDED = 2;

/* A box's height is guessed low, as one that pokes through the density has to be tried again. The
 * log density is taken to fall FALL_GROWTH times as far as over the last box, plus FALL_CURVATURE
 * times that fall's square. A further try takes the fall it found, and RETRY_MARGIN of it more. */
static const double FALL_GROWTH = 1.01, FALL_CURVATURE = 3, RETRY_MARGIN = 0.01;
/* A box stays this share under the density and short of a bound, so that no rounding takes it
 * beyond either. */
static const double CLEARANCE = 1e-9;
/* After MOST_TRIES heights for one box, the boxes end there, and the rest is a remainder.
 * INTERVALS_TO_POLL is the work between two looks for Ctrl-C. */
enum { MOST_TRIES = 6, INTERVALS_TO_POLL = 64 };

/* The area of all the slots, over the region's. FIRST_TOTAL is a first guess. LEAST_MARGIN is the
 * least that is added to the area that a layout needed, since the next layout needs a little more
 * or less. */
static const double FIRST_TOTAL = 1.005, LEAST_MARGIN = 1e-4;

/* A position, and the log density there. */
typedef struct {
    double x, log_f;
} edge;

typedef struct {
    tt_ziggurat *z;
    tt_poll poll;
    tt_interpolant odds;
    double mode, log_peak;
    double *areas; /* of the caps, the tiles and the slack */
    edge *bare;    /* the edges of the bare caps, which come after all the boxes */
    size_t bare_count;
} builder;

static edge edge_at(builder *b, double x) {
    const tt_law *law = b->z->truncated.measure.law;
    bool outside = isinf(x) || x < law->low || x > law->high;
    return (edge){x, outside ? -TT_INF : tt_interpolant_at(&b->z->density, x)};
}

static double log_top(const builder *b, edge p, edge q) {
    double top = tt_max(p.log_f, q.log_f);
    return tt_min(p.x, q.x) <= b->mode && b->mode <= tt_max(p.x, q.x) ? tt_max(top, b->log_peak)
                                                                      : top;
}

static bool is_strip(const builder *b, edge p, edge q) {
    double least = tt_max(LEAST_ULPS * DBL_EPSILON * tt_max(fabs(p.x), fabs(q.x)), NARROWEST);
    double width = fabs(q.x - p.x);
    return width >= least && width <= DBL_MAX &&
           log_top(b, p, q) - tt_min(p.log_f, q.log_f) <= STEEPEST;
}

/* Until finish_strips, a strip's step is its width, and its cap's `squeeze` is a log density. */
static void add_strip(builder *b, edge p, edge q) {
    tt_ziggurat *z = b->z;
    z->boxes.strips[z->strip_count] = (tt_strip){p.x, q.x - p.x};
    z->caps[z->strip_count++] = (tt_cap){0, tt_min(p.log_f, q.log_f), log_top(b, p, q)};
}

/* The caps' areas, which each trial of the layout needs. */
static void measure_caps(builder *b) {
    const tt_ziggurat *z = b->z;
    for (size_t i = 0; i < z->strip_count; i++) {
        double box_area = i < z->boxes.count ? z->box_area : 0;
        double area = tt_exp_times(z->caps[i].log_top, tt_scaled_of(fabs(z->boxes.strips[i].step)));
        z->caps[i].base = box_area > 0 ? box_area / area : 0;
        b->areas[i] = tt_max(area - box_area, 0);
    }
}

static void finish_strips(tt_ziggurat *z) {
    for (size_t i = 0; i < z->strip_count; i++) {
        z->boxes.strips[i].step *= tt_pow2(z->boxes.bits - 64);
        z->caps[i].squeeze = tt_exp(z->caps[i].squeeze - z->caps[i].log_top);
    }
}

/* A remainder is a stretch that no box fits under. It becomes one bare cap if that cap seldom needs
 * the density, and otherwise goes to the tiles. */
static void add_remainder(builder *b, edge p, edge q) {
    tt_ziggurat *z = b->z;
    double undecided =
        (tt_exp(log_top(b, p, q)) - tt_exp(tt_min(p.log_f, q.log_f))) * fabs(q.x - p.x);
    if (is_strip(b, p, q) && undecided < MOST_UNDECIDED * z->box_area) {
        b->bare[b->bare_count++] = p;
        b->bare[b->bare_count++] = q;
    } else if (p.x != q.x) {
        z->gaps[2 * z->gap_count] = tt_min(p.x, q.x);
        z->gaps[2 * z->gap_count++ + 1] = tt_max(p.x, q.x);
    }
}

/* Lay boxes from p towards the end. Returns the edge of the last. */
static edge march(builder *b, edge p, edge end) {
    tt_ziggurat *z = b->z;
    tt_scaled area = tt_scaled_of(z->box_area);
    double direction = end.x > p.x ? 1 : -1, fall = 0;
    while (z->strip_count < (size_t)1 << z->boxes.bits) {
        double log_height = p.log_f - (fall * (FALL_GROWTH + FALL_CURVATURE * fall) + CLEARANCE),
               width = 0;
        edge q = p;
        for (int tries = 0;; tries++) {
            double x = p.x + direction * tt_exp_times(-log_height, area);
            width = fabs(x - p.x);
            if (tries == MOST_TRIES || !(width * (1 + CLEARANCE) < fabs(end.x - p.x))) return p;
            q = edge_at(b, x);
            if (!is_strip(b, p, q)) return p;
            double least = tt_min(p.log_f, q.log_f);
            if (tt_exp_times(least, tt_scaled_of(width)) >= z->box_area) break;
            fall = p.log_f - least;
            double rounding = 2 * DBL_EPSILON * fabs(x) / width;
            log_height = least - (fall * (RETRY_MARGIN + fall) + rounding + CLEARANCE);
        }
        add_strip(b, p, q);
        fall = tt_max(p.log_f - q.log_f, 0);
        p = q;
    }
    return p;
}

static double cdf_at(const builder *b, size_t interval, double x) {
    return 1 / (1 + tt_exp(-tt_truncated_evaluate(&b->z->truncated, TT_LOG_ODDS, interval, x, 0)));
}

static void cover_stretch(builder *b, size_t interval, double low, double high) {
    /* Where the support ends with a positive density, boxes can run up to it. */
    const tt_law *law = b->z->truncated.measure.law;
    if (law->zero.lo == 0) low = tt_max(low, law->low), high = tt_min(high, law->high);
    edge left = edge_at(b, low), right = edge_at(b, high), start = left;
    if (!is_strip(b, left, right) &&
        !(tt_exp(log_top(b, left, right)) * (high - low) < b->z->box_area)) {
        double middle = 0.5 * (cdf_at(b, interval, low) + cdf_at(b, interval, high));
        double median = tt_quantile(&b->odds, tt_log(middle / (1 - middle)));
        if (low < median && median < high) start = edge_at(b, median);
    }
    edge first = start.x > low ? march(b, start, left) : start;
    edge last = isfinite(start.x) ? march(b, start, right) : start;
    if (first.x == last.x) {
        add_remainder(b, left, right);
    } else {
        add_remainder(b, first, left);
        add_remainder(b, last, right);
    }
}

/* Lay everything out for the present box area, and find the area that is not in boxes. */
static tt_status lay_out(builder *b, const double *bounds, double *spare) {
    tt_ziggurat *z = b->z;
    const tt_law *law = z->truncated.measure.law;
    z->strip_count = z->gap_count = b->bare_count = 0;
    for (size_t i = 0; i < z->truncated.count; i++) {
        if (tt_interrupted(b->poll, i, INTERVALS_TO_POLL)) return TT_INTERRUPTED;
        double low = bounds[2 * i], high = bounds[2 * i + 1], bulk = tt_bulk(law);
        if (tt_max(low, law->low) < bulk && bulk < tt_min(high, law->high)) {
            cover_stretch(b, i, low, bulk);
            low = bulk;
        }
        cover_stretch(b, i, low, high);
    }
    z->boxes.count = z->strip_count;
    for (size_t i = 0; i < b->bare_count; i += 2) add_strip(b, b->bare[i], b->bare[i + 1]);
    measure_caps(b);
    if (z->density.failed) return TT_NO_MEMORY;
    tt_tiling_free(&z->tiling);
    tt_status status = z->gap_count ? tt_tiling_init(&z->tiling, law, z->gaps, z->gap_count,
                                                     TAIL_REJECTION, b->poll)
                                    : TT_EMPTY;
    if (status && status != TT_EMPTY) return status;
    *spare = b->areas[z->strip_count] =
        status ? 0 : tt_exp(z->tiling.log_area - z->truncated.log_mass);
    for (size_t i = 0; i < z->strip_count; i++) *spare += b->areas[i];
    return TT_OK;
}

/* Find a box area for which the spare slots have room for all that is not in boxes. That room
 * depends a little on the box area, so the layout is repeated. */
static tt_status fill_table(builder *b, const double *bounds) {
    tt_ziggurat *z = b->z;
    double slots = tt_pow2(z->boxes.bits), total = FIRST_TOTAL;
    for (double margin = 0;; margin = 2 * margin + LEAST_MARGIN) {
        double spare = 0;
        z->box_area = total * (1 + margin) / slots;
        tt_status status = lay_out(b, bounds, &spare);
        if (!status && b->areas[z->strip_count] > MOST_IN_TILES) z->strip_count = 0;
        if (status || z->strip_count == 0) return status;
        double slack = (slots - (double)z->boxes.count) * z->box_area - spare;
        if (slack >= 0 && margin > 0) {
            finish_strips(z);
            b->areas[z->strip_count + 1] = slack;
            return tt_alias_init(&z->spare, b->areas, sizeof(double), z->strip_count + 2);
        }
        if (margin > 1) return TT_UNRESOLVED;
        total = slots * z->box_area - slack;
    }
}

static tt_status build(tt_ziggurat *z, const tt_law *law, const double *bounds, size_t count,
                       tt_poll poll) {
    tt_status status = tt_truncated_init(&z->truncated, law, bounds, count, poll);
    if (status == TT_NO_MEMORY || status == TT_INTERRUPTED) return status;
    if (status || z->truncated.measure.log_gain > MOST_LOG_GAIN) return TT_OK;

    builder b = {.z = z, .poll = poll};
    size_t ends = 2 * (count + 1), most = ((size_t)1 << z->boxes.bits) + ends;
    z->boxes.strips = calloc(most, sizeof *z->boxes.strips);
    z->caps = malloc(most * sizeof *z->caps);
    z->gaps = malloc(2 * ends * sizeof *z->gaps);
    b.areas = malloc((most + 2) * sizeof *b.areas);
    b.bare = malloc(2 * ends * sizeof *b.bare);
    status = z->boxes.strips && z->caps && z->gaps && b.areas && b.bare ? TT_OK : TT_NO_MEMORY;
    if (!status) status = tt_interpolant_init(&z->density, &z->truncated, TT_LOG_DENSITY);
    if (!status) status = tt_interpolant_init(&b.odds, &z->truncated, TT_LOG_ODDS);
    if (!status) {
        z->density.mode = TT_GROWING;
        tt_dd mode = tt_mode(law);
        b.mode = mode.hi + mode.lo;
        b.log_peak = tt_truncated_evaluate(&z->truncated, TT_LOG_DENSITY, 0, mode.hi, mode.lo);
        status = fill_table(&b, bounds);
        tt_interpolant_free(&b.odds);
    }
    free(b.areas);
    free(b.bare);
    z->density.mode = TT_FROZEN; /* threads may share the Ziggurat from here on */
    return status;
}

tt_status tt_ziggurat_init(tt_ziggurat *z, const tt_law *law, const double *bounds, size_t count,
                           tt_poll poll) {
    *z = (tt_ziggurat){.boxes.bits = TT_SLOT_BITS + (count > TT_MANY_INTERVALS)};
    tt_status status = build(z, law, bounds, count, poll);
    if (!status && z->strip_count == 0) { /* boxes cannot help: the tiles take the whole region */
        tt_ziggurat_free(z);
        status = tt_tiling_init(&z->tiling, law, bounds, count, TT_REJECTION, poll);
    }
    if (status) tt_ziggurat_free(z);
    return status;
}

void tt_ziggurat_free(tt_ziggurat *z) {
    free(z->boxes.strips);
    free(z->caps);
    free(z->gaps);
    tt_alias_free(&z->spare);
    tt_tiling_free(&z->tiling);
    tt_interpolant_free(&z->density);
    tt_truncated_free(&z->truncated);
    *z = (tt_ziggurat){0};
}
