#include "tiles/recent.h"

#include <stdlib.h>

enum { STRIDE = 16 }; /* so many misses in a row replace the same entry */

static uint32_t hash_of(const tt_element *e) {
    const double values[] = {e->alpha, e->beta, e->loc, e->scale, e->low, e->high};
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        hash = (hash ^ hash >> 32 ^ tt_bits(values[i])) * UINT64_C(0x9e3779b97f4a7c15);
    return (uint32_t)(hash >> 32);
}

/* The index of the entry that a miss replaces. Most misses replace one and the same entry: it stays
 * in the CPU's cache, and the others survive a cycle of more laws than there are entries. Every
 * STRIDE misses, the next entry has its turn. */
static size_t replaced(tt_recent *recent) { return recent->turn++ / STRIDE % recent->capacity; }

tt_kept *tt_recent_find(tt_recent *recent, const tt_element *element, size_t intervals) {
    if (!recent->kept) {
        recent->capacity =
            2 * intervals < TT_RECENT_INTERVALS ? TT_RECENT_INTERVALS / intervals : 2;
        if (!(recent->kept = calloc(recent->capacity, sizeof *recent->kept))) return NULL;
    }
    /* `found` is the index of the entry with this hash, plus 1. Should two entries have the hash,
     * it is nonsense: the comparison below then fails, and the tiling is built again. */
    uint32_t hash = hash_of(element), found = 0;
    for (uint32_t i = 0; i < (uint32_t)recent->count; i++)
        found |= -(uint32_t)(recent->hashes[i] == hash) & (i + 1);
    if (found && found <= recent->count &&
        !memcmp(&recent->kept[found - 1].element, element, sizeof *element))
        return &recent->kept[found - 1];
    size_t index = recent->count < recent->capacity ? recent->count++ : replaced(recent);
    tt_kept *kept = &recent->kept[index];
    tt_tiling_free(&kept->tiling);
    kept->element = *element, recent->hashes[index] = hash;
    return kept;
}

void tt_recent_free(tt_recent *recent) {
    for (size_t i = 0; i < recent->count; i++) tt_tiling_free(&recent->kept[i].tiling);
    free(recent->kept);
    *recent = (tt_recent){0};
}
