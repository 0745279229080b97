/* O'Neill's PCG64 and PCG64DXSM: a linear congruence modulo 2^128, and a function of its state.
 * Lane i starts i steps ahead, and then every lane leaps as many steps as there are lanes. */
#include "cpu/paths.h"
#include "math/elementary.h"
#include "words/generators.h"

#define DXSM_MULTIPLIER UINT64_C(0xda942042e4dd58b5)

/* s -> multiplier s + increment */
typedef struct {
    tt_u128 multiplier, increment;
} leap;

TT_LANE tt_u128 after(leap by, tt_u128 s) {
    return tt_multiply_add(s, by.multiplier, by.increment);
}

TT_LANE leap then(leap first, leap second) {
    return (leap){tt_multiply_add(first.multiplier, second.multiplier, (tt_u128){0, 0}),
                  after(second, first.increment)};
}

TT_LANE leap twice(leap by) { return then(by, by); }

TT_LANE uint64_t word_of(bool dxsm, tt_u128 s) {
    if (dxsm) {
        uint64_t mixed = (s.high ^ s.high >> 32) * DXSM_MULTIPLIER;
        return (mixed ^ mixed >> 48) * (s.low | 1);
    }
    uint64_t folded = s.high ^ s.low, turn = s.high >> 58;
    return folded >> turn | folded << (-turn & 63);
}

#ifdef TT_BUILD_AVX2
#include "words/bulk/vectors.h"

/* Two vectors of lanes, and some more for the integer units, which would otherwise be idle. */
enum { SCALARS = 2, LANE_COUNT = 2 * WIDTH + SCALARS };

typedef struct {
    vector high, low;
} states;

/* Long multiplication in halves. No partial sum overflows, so there is no carry to test for. */
TT_LANE states lanes_after(leap by, states s) {
    const uint64_t half = 0xffffffff;
    const vector a = each(by.multiplier.low), b = each(by.multiplier.high);
    vector first = product(s.low, a) + (by.increment.low & half);
    vector second = product(swapped(s.low), a) + (by.increment.low >> 32) + (first >> 32);
    vector third = product(s.low, swapped(a)) + (second & half);
    vector upper = product(swapped(s.low), swapped(a)) + by.increment.high;
    return (states){(upper + (second >> 32) + (third >> 32)) + sum_of_products(s.low, b, s.high, a),
                    joined(first, third)};
}

TT_LANE void store_words(bool dxsm, states s, uint64_t *out) {
    vector words;
    if (dxsm) {
        vector mixed = times(s.high ^ s.high >> 32, each(DXSM_MULTIPLIER));
        words = times(mixed ^ mixed >> 48, s.low | 1);
    } else {
        words = rotated_right(s.high ^ s.low, s.high >> 58);
    }
    memcpy(out, &words, sizeof words);
}

/* The words of s and the states after it, for n a multiple of the lanes. Returns the next state. */
TT_LANE tt_u128 in_lanes(bool dxsm, leap one, tt_u128 s, size_t n, uint64_t *restrict out) {
    leap across = one;
    for (int steps = 1; steps < WIDTH; steps *= 2) across = twice(across);
    const leap all = twice(then(across, one));
    _Static_assert(LANE_COUNT == 2 * (WIDTH + 1), "the steps in that leap");
    uint64_t high[LANE_COUNT], low[LANE_COUNT];
    for (int i = 0; i < LANE_COUNT; i++, s = after(one, s)) high[i] = s.high, low[i] = s.low;
    states first, second;
    memcpy(&first.high, high, sizeof(vector)), memcpy(&second.high, high + WIDTH, sizeof(vector));
    memcpy(&first.low, low, sizeof(vector)), memcpy(&second.low, low + WIDTH, sizeof(vector));
    tt_u128 more[SCALARS];
    for (int k = 0; k < SCALARS; k++) more[k] = (tt_u128){high[2 * WIDTH + k], low[2 * WIDTH + k]};
    for (size_t i = 0; i < n; i += LANE_COUNT) {
        for (int k = 0; k < SCALARS; k++)
            out[i + 2 * WIDTH + k] = word_of(dxsm, more[k]), more[k] = after(all, more[k]);
        store_words(dxsm, first, out + i), first = lanes_after(all, first);
        store_words(dxsm, second, out + i + WIDTH), second = lanes_after(all, second);
    }
    return (tt_u128){first.high[0], first.low[0]};
}
#else
enum { LANE_COUNT = 2 };

TT_LANE tt_u128 in_lanes(bool dxsm, leap one, tt_u128 s, size_t n, uint64_t *restrict out) {
    const leap all = twice(one);
    tt_u128 other = after(one, s);
    for (size_t i = 0; i < n; i += LANE_COUNT) {
        out[i] = word_of(dxsm, s), s = after(all, s);
        out[i + 1] = word_of(dxsm, other), other = after(all, other);
    }
    return s;
}
#endif

/* PCG64 steps before it makes a word, and PCG64DXSM after. */
TT_LANE void step(bool dxsm, tt_u128 multiplier, tt_pcg *pcg, size_t n, uint64_t *restrict out) {
    const leap one = {multiplier, pcg->increment};
    tt_u128 s = dxsm ? pcg->state : after(one, pcg->state);
    size_t i = (n - 1) / LANE_COUNT * LANE_COUNT;
    if (i) s = in_lanes(dxsm, one, s, i, out);
    for (; i < n - 1; i++, s = after(one, s)) out[i] = word_of(dxsm, s);
    out[i] = word_of(dxsm, s);
    pcg->state = dxsm ? after(one, s) : s;
}

void ON_PATH(pcg64)(void *state, size_t n, uint64_t *restrict out) {
    const tt_u128 multiplier = {UINT64_C(0x2360ed051fc65da4), UINT64_C(0x4385df649fccf645)};
    step(false, multiplier, state, n, out);
}

void ON_PATH(pcg64dxsm)(void *state, size_t n, uint64_t *restrict out) {
    step(true, (tt_u128){0, DXSM_MULTIPLIER}, state, n, out);
}
