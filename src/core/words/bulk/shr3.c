/* SHR3. Its step is linear over GF(2), with the characteristic polynomial
 *
 *     x^32 + x^21 + x^20 + x^19 + x^18 + x^17 + x^15 + x^14 + x^9 + x^6 + 1.
 *
 * The polynomial's eighth power is a recurrence of the states too, and each of its lags is a
 * multiple of 8. So a row of eight states depends only on earlier rows, and fills a vector. */
#include <string.h>

#include "cpu/paths.h"
#include "shr3/shr3.h"
#include "words/generators.h"

enum { ROW = 8, AHEAD = TT_SHR3_AHEAD };

void ON_PATH(shr3)(void *state, size_t n, uint64_t *restrict out) {
    tt_shr3 *shr3 = state;
    if (!shr3->ahead)
        for (size_t i = 1; i < AHEAD; i++) shr3->jsr[i] = tt_shr3_step(shr3->jsr[i - 1]);
    shr3->ahead = true;

    uint32_t jsr[AHEAD + 2 * TT_MOST_WORDS];
    memcpy(jsr, shr3->jsr, sizeof shr3->jsr);
    for (size_t i = 0; i < 2 * n; i++)
        jsr[i + AHEAD] = jsr[i + 21 * ROW] ^ jsr[i + 20 * ROW] ^ jsr[i + 19 * ROW] ^
                         jsr[i + 18 * ROW] ^ jsr[i + 17 * ROW] ^ jsr[i + 15 * ROW] ^
                         jsr[i + 14 * ROW] ^ jsr[i + 9 * ROW] ^ jsr[i + 6 * ROW] ^ jsr[i];
    for (size_t i = 0; i < n; i++)
        out[i] = (uint64_t)(jsr[2 * i] + jsr[2 * i + 1]) << 32 | (jsr[2 * i + 1] + jsr[2 * i + 2]);
    memcpy(shr3->jsr, jsr + 2 * n, sizeof shr3->jsr);
}
