/* Walker's alias table in integers. One word picks an item and, from the bits that the choice did
 * not use up, a uniform fraction. */
#pragma once

#include "laws/law.h"

typedef struct {
    uint64_t threshold; /* a word below it gives item[0]; its slot bits are 0 */
    uint32_t item[2];
} tt_slot;

typedef struct {
    int bits; /* a word's low bits pick one of 2^bits slots; at least 1 */
    uint64_t mask;
    tt_slot *slots;
} tt_alias;

/* The weights are the doubles at every stride bytes, and their sum is positive. */
tt_status tt_alias_init(tt_alias *alias, const double *weights, size_t stride, size_t count);
void tt_alias_free(tt_alias *alias);

TT_LANE const tt_slot *tt_alias_slot(tt_alias alias, uint64_t word) {
    return &alias.slots[word & alias.mask];
}

TT_LANE uint32_t tt_alias_item(tt_alias alias, uint64_t word) {
    const tt_slot *slot = tt_alias_slot(alias, word);
    return slot->item[word >= slot->threshold];
}

/* Where a word lies among those that give the same item from its slot. */
typedef struct {
    double rank, among;
} tt_alias_place;

TT_LANE tt_alias_place tt_alias_place_of(tt_alias alias, uint64_t word) {
    /* The second item counts down from the top, by flipping every bit. */
    uint64_t threshold = tt_alias_slot(alias, word)->threshold, second = word >= threshold;
    uint64_t flip = 0 - second;
    return (tt_alias_place){(double)(int64_t)((word ^ flip) >> alias.bits) + 0.5,
                            (double)(((threshold ^ flip) >> alias.bits) + second)};
}

/* A word's tt_alias_place as a fraction in (0, 1], which keeps its relative precision near 0. */
TT_LANE double tt_alias_fraction(tt_alias alias, uint64_t word) {
    tt_alias_place place = tt_alias_place_of(alias, word);
    return place.rank / place.among;
}
