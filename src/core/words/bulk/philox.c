/* Philox4x64-10, of Salmon, Moraes, Dror and Shaw: four words for each value of a counter. */
#include "cpu/paths.h"
#include "math/elementary.h"
#include "words/generators.h"

enum { ROUNDS = 10, WORDS = 4 };

TT_LANE void next_block(tt_philox *p, uint64_t *restrict out) {
    for (int i = 0; i < WORDS && ++p->counter[i] == 0;) i++;
    uint64_t a = p->counter[0], b = p->counter[1], c = p->counter[2], d = p->counter[3];
#pragma GCC unroll 10
    for (uint64_t round = 0; round < ROUNDS; round++) {
        tt_u128 of_a = tt_wide_product(a, UINT64_C(0xd2e7470ee14c6c93), 0);
        tt_u128 of_c = tt_wide_product(c, UINT64_C(0xca5a826395121157), 0);
        a = of_c.high ^ (b ^ (p->key[0] + round * UINT64_C(0x9e3779b97f4a7c15)));
        c = of_a.high ^ (d ^ (p->key[1] + round * UINT64_C(0xbb67ae8584caa73b)));
        b = of_c.low, d = of_a.low;
    }
    out[0] = a, out[1] = b, out[2] = c, out[3] = d;
}

void ON_PATH(philox)(void *state, size_t n, uint64_t *restrict out) {
    tt_philox *p = state;
    size_t i = 0;
    while (i < n && p->position < WORDS) out[i++] = p->buffer[p->position++];
    for (; i + WORDS < n; i += WORDS) next_block(p, out + i);
    if (i == n) return;
    uint64_t last[WORDS]; /* NumPy keeps the last block, even if it is used up */
    next_block(p, last);
    memcpy(p->buffer, last, sizeof last);
    for (p->position = 0; i < n;) out[i++] = last[p->position++];
}
