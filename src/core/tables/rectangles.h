/* The rectangles of a user's map, which Python builds and the kernels read. */
#pragma once

#include "tables/alias.h"

typedef struct {
    double u[2], v[2];
} tt_rectangle;

typedef struct {
    const tt_rectangle *rows;
    size_t inner_count; /* the rectangles that lie wholly in the region, which come first */
    tt_alias alias;
} tt_rectangles;
