#include "tables/alias.h"

#include <stdlib.h>

tt_status tt_alias_init(tt_alias *alias, const double *weights, size_t stride, size_t count) {
    int bits = 1;
    while ((size_t)1 << bits < count) bits++;
    size_t size = (size_t)1 << bits, step = stride / sizeof(double), heaviest = 0;
    tt_slot *slots = malloc(size * sizeof *slots);
    *alias = (tt_alias){bits, size - 1, slots};
    if (!slots) return TT_NO_MEMORY;

    /* Share out 2^63 units; the heaviest item takes up the rounding. */
    double total = 0, lost = 0;
    for (size_t i = 0; i < count; i++) {
        tt_dd sum = tt_exact_sum(total, weights[i * step]);
        total = sum.hi, lost += sum.lo;
        if (weights[i * step] > weights[heaviest * step]) heaviest = i;
    }
    total += lost;
    uint64_t left = UINT64_C(1) << 63, full = left >> bits;
    for (size_t i = 0; i < size; i++) {
        uint64_t units = i < count ? (uint64_t)(weights[i * step] / total * 0x1p63 + 0.5) : 0;
        slots[i] = (tt_slot){units, {(uint32_t)i, (uint32_t)i}};
        left -= units;
    }
    slots[heaviest].threshold += left;

    /* Fill each short slot from the first long one; a long one that runs short is filled next. */
    size_t donor = 0;
    for (size_t next = 0; next < size; next++) {
        for (size_t i = next; slots[i].threshold < full && slots[i].item[1] == i; i = donor) {
            while (slots[donor].threshold <= full) donor++;
            slots[i].item[1] = (uint32_t)donor;
            slots[donor].threshold -= full - slots[i].threshold;
        }
    }
    /* A full slot wraps round to 0, and gives its second item: itself. */
    for (size_t i = 0; i < size; i++) slots[i].threshold <<= bits + 1;
    return TT_OK;
}

void tt_alias_free(tt_alias *alias) {
    free(alias->slots);
    alias->slots = NULL;
}
