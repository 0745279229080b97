/* The table of a Ziggurat, which ziggurat/ builds and the kernels read. */
#pragma once

#include "math/elementary.h"

typedef struct {
    double start, step; /* x = start + step * (a word less its slot bits) */
} tt_strip;

typedef struct {
    int bits;         /* a word's low bits pick one of 2^bits slots */
    size_t count;     /* so many slots hold a box; the rest are spare */
    tt_strip *strips; /* at least one to a slot; the strips with a box come first */
} tt_boxes;

TT_LANE size_t tt_box_slot(tt_boxes boxes, uint64_t word) {
    return word & ((UINT64_C(1) << boxes.bits) - 1);
}

/* The draw of a word whose slot holds a box. */
TT_LANE double tt_box_draw(tt_boxes boxes, uint64_t word) {
    const tt_strip *box = &boxes.strips[tt_box_slot(boxes, word)];
    return box->start + box->step * (double)(int64_t)(word >> boxes.bits);
}
