/* Walker's alias table in integers. One word picks an item and, from the bits that the choice did not
 * use up, a uniform fraction. */
#ifndef TT_TILES_ALIAS_H
#define TT_TILES_ALIAS_H

#include "laws/law.h"

typedef struct {
    uint64_t cut; /* of the word less its slot bits: below it the slot gives item[0] */
    uint32_t item[2];
} tt_slot;

typedef struct {
    int bits; /* at least 2, so that every count below fits an int64_t */
    tt_slot *slots;
} tt_alias;

/* The weights are the doubles at every stride bytes, and their sum is positive. */
tt_status tt_alias_init(tt_alias *alias, const double *weights, size_t stride, size_t count);
void tt_alias_free(tt_alias *alias);

/* The fraction is in (0, 1], and keeps its relative precision near 0. */
TT_LANE uint32_t tt_alias_pick(tt_alias alias, uint64_t word, double *fraction) {
    const tt_slot *slot = &alias.slots[word & ((UINT64_C(1) << alias.bits) - 1)];
    uint64_t rest = word >> alias.bits, last = UINT64_MAX >> alias.bits;
    uint64_t second = rest >= slot->cut, flip = (0 - second) & last;
    /* The second item counts down from the top: rest ^ last is last - rest. */
    uint64_t size = (slot->cut ^ flip) + second;
    *fraction = ((double)(int64_t)(rest ^ flip) + 0.5) / (double)(int64_t)size;
    return slot->item[second];
}

#endif
