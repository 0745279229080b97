/* Drawing from a Ziggurat. A word's low bits pick the slot, and the others the position in its box.
 * A spare slot takes a word to pick a part; then a cap takes one more, and the tiles two. */
#include "ziggurat/ziggurat.h"

enum { BLOCK = 1 << 14 };

/* Candidates for the tiles wait here with their words, to go through the kernels together. */
typedef struct {
    size_t count;
    tt_candidates picked;
    double *place[TT_BLOCK];
} queue;

/* Fill the places that wait, and close up those that were rejected. Returns the new end. */
static double *settle(const tt_ziggurat *z, queue *q, double *end) {
    double x[TT_BLOCK], *to = NULL;
    tt_simd->candidates(&z->tiling, q->count, &q->picked, x);
    for (size_t i = 0; i < q->count; i++) *q->place[i] = x[i];
    for (size_t i = 0; i < q->count; i++) {
        if (!to && !isnan(x[i])) continue;
        double *from = q->place[i] + isnan(x[i]), *stop = i + 1 < q->count ? q->place[i + 1] : end;
        if (!to) to = q->place[i];
        memmove(to, from, (size_t)(stop - from) * sizeof *to);
        to += stop - from;
    }
    q->count = 0;
    return to ? to : end;
}

/* The rare path. Returns the place of the next draw. */
static double *try_spare(tt_ziggurat *z, bitgen_t *rng, queue *q, double *out, uint64_t *words) {
    uint64_t word = rng->next_uint64(rng->state);
    size_t part = tt_alias_item(z->spare, word);
    *words += part < z->strip_count ? 2 : part == z->strip_count ? 3 : 1;
    if (part > z->strip_count) return out;
    if (part == z->strip_count) {
        uint64_t first = rng->next_uint64(rng->state);
        tt_pick(z->tiling.tiles, z->tiling.alias, &q->picked, q->count, first,
                rng->next_uint64(rng->state));
        q->place[q->count++] = out;
        return q->count == TT_BLOCK ? settle(z, q, out + 1) : out + 1;
    }
    const tt_cap *cap = &z->caps[part];
    double fraction =
        tt_alias_fraction(z->spare.bits, tt_alias_slot(z->spare, word)->threshold, word);
    double height = cap->base + tt_uniform(rng->next_uint64(rng->state)) * (1 - cap->base);
    double width = z->strips[part].step * tt_pow2(64 - z->bits);
    *out = z->strips[part].start + tt_min(fraction, 1 - 0x1p-50) * width; /* it may be rounded up */
    return out + (height < cap->sure ||
                  height < tt_exp(tt_interpolant_at(&z->density, *out) - cap->log_top));
}

/* Draw from boxes up to the end, or until a word picks a spare slot. Returns where it stopped. With
 * bits a constant, the loop fits in the registers that a call preserves. */
TT_LANE double *from_boxes(const tt_ziggurat *z, int bits, bitgen_t *rng, double *out,
                           const double *end) {
    const tt_strip *boxes = z->strips;
    const uint64_t box_count = z->box_count;
    uint64_t (*const next)(void *) = rng->next_uint64;
    void *const state = rng->state;
    do {
        uint64_t word = next(state), slot = word & ((UINT64_C(1) << bits) - 1);
        if (slot >= box_count) break;
        *out = boxes[slot].start + boxes[slot].step * (double)(int64_t)(word >> bits);
    } while (++out < end);
    return out;
}

TT_APART double *run_boxes(const tt_ziggurat *z, bitgen_t *rng, double *out, const double *end) {
    if (z->bits == TT_SLOT_BITS) return from_boxes(z, TT_SLOT_BITS, rng, out, end);
    return from_boxes(z, TT_SLOT_BITS + 1, rng, out, end);
}

uint64_t tt_ziggurat_fill(tt_ziggurat *z, bitgen_t *rng, size_t n, double *out) {
    if (z->strip_count == 0) return tt_tiling_fill(&z->tiling, rng, n, out);
    uint64_t words = 0;
    queue q;
    q.count = 0;
    for (const double *end = out + n; out < end;) {
        const double *stop = end - out < BLOCK ? end : out + BLOCK;
        while (out < stop) {
            double *spare = run_boxes(z, rng, out, stop);
            words += (uint64_t)(spare - out) + (spare < stop);
            out = spare < stop ? try_spare(z, rng, &q, spare, &words) : spare;
        }
        if (q.count) out = settle(z, &q, out);
    }
    return words;
}
