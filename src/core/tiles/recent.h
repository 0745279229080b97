/* The tilings of the laws that an array's elements have had lately, so that a repeat is free. */
#pragma once

#include "tiles/tiling.h"

/* The tilings that are kept hold at most this many intervals together, which is about half a
 * megabyte. Two tilings are kept in any case. */
#define TT_RECENT_INTERVALS 96

typedef struct {
    double alpha, beta, loc, scale, low, high;
} tt_element;

typedef struct {
    tt_element element;
    tt_law law;
    tt_tiling tiling; /* its `law` is NULL until it is built */
} tt_kept;

typedef struct {
    size_t count, capacity;
    uint32_t hashes[TT_RECENT_INTERVALS];
    tt_kept *kept;
    size_t turn; /* how many entries have been replaced */
} tt_recent;

/* The element's entry, or NULL without memory. If its tiling has no law, the caller builds it. */
tt_kept *tt_recent_find(tt_recent *recent, const tt_element *element, size_t intervals);
void tt_recent_free(tt_recent *recent);
