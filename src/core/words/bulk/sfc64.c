/* Doty-Humphrey's SFC64. It is chaotic, so it has no lanes: the gain is to stay in registers. */
#include "cpu/paths.h"
#include "words/generators.h"

void ON_PATH(sfc64)(void *state, size_t n, uint64_t *restrict out) {
    uint64_t *s = state, a = s[0], b = s[1], c = s[2], counter = s[3];
#pragma GCC unroll 4
    for (size_t i = 0; i < n; i++) {
        uint64_t word = out[i] = a + b + counter++;
        a = b ^ b >> 11;
        b = 9 * c;
        c = (c << 24 | c >> 40) + word;
    }
    s[0] = a, s[1] = b, s[2] = c, s[3] = counter;
}
