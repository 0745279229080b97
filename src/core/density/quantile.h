/* Quantiles, as roots of an interpolant of the log odds.
 *
 * Along a segment, t = direction * log odds rises with the distance d from the anchor. */
#pragma once

#include "density/interpolant.h"

/* The least x whose log odds reach the target. */
double tt_quantile(tt_interpolant *odds, double target);

/* The log odds at a segment's start. The index odds->count stands for the end of the last
 * segment. */
double tt_odds_at_start(tt_interpolant *odds, size_t segment);

/* The last segment that starts below the target. The odds in the gaps are known, so only segments
 * of the target's own interval need an integral. */
TT_LANE size_t tt_segment_below(tt_interpolant *odds, double target) {
    size_t first = 0;
    for (size_t n = odds->count; n > 1; n -= n / 2) {
        const tt_segment *segment = &odds->segments[first + n / 2];
        bool begun = tt_truncated_odds_before(odds->truncated, segment->interval) < target,
             over = tt_truncated_odds_before(odds->truncated, segment->interval + 1) < target;
        if (isnan(segment->odds) && begun && !over) tt_odds_at_start(odds, first + n / 2);
        first += (size_t)(over | (begun & (segment->odds < target))) * (n / 2);
    }
    return first;
}

static inline double tt_t_at_anchor(tt_interpolant *odds, size_t segment) {
    double direction = odds->segments[segment].direction;
    return direction * tt_odds_at_start(odds, segment + (direction < 0));
}

static inline double tt_t_at_reach(tt_interpolant *odds, size_t segment) {
    double direction = odds->segments[segment].direction;
    return direction * tt_odds_at_start(odds, segment + (direction > 0));
}

/* The d at which a segment meets t. Unless `fully`, only the digits that show in x are found. */
double tt_distance_at(tt_interpolant *odds, size_t segment, double t, bool fully);

TT_LANE double tt_x_at(const tt_interpolant *odds, const tt_segment *segment, double d) {
    const tt_interval *one = &odds->truncated->intervals[segment->interval];
    return tt_clamp(segment->anchor + segment->direction * d, one->low, one->high);
}
