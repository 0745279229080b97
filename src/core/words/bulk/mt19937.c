/* Matsumoto and Nishimura's Mersenne Twister. A word is two outputs, the high half first. */
#include "cpu/paths.h"
#include "math/elementary.h"
#include "words/generators.h"

enum { LENGTH = TT_MT_LENGTH, MIDDLE = 397 };

TT_LANE uint32_t twisted(uint32_t own, uint32_t next, uint32_t middle) {
    uint32_t joined = (own & 0x80000000) | (next & 0x7fffffff);
    return middle ^ joined >> 1 ^ (-(next & 1) & 0x9908b0df);
}

static void twist(uint32_t *key) {
    size_t i = 0;
    for (; i < LENGTH - MIDDLE; i++) key[i] = twisted(key[i], key[i + 1], key[i + MIDDLE]);
    for (; i < LENGTH - 1; i++) key[i] = twisted(key[i], key[i + 1], key[i + MIDDLE - LENGTH]);
    key[i] = twisted(key[i], key[0], key[MIDDLE - 1]);
}

TT_LANE uint32_t tempered(uint32_t y) {
    y ^= y >> 11;
    y ^= y << 7 & 0x9d2c5680;
    y ^= y << 15 & 0xefc60000;
    return y ^ y >> 18;
}

void ON_PATH(mt19937)(void *state, size_t n, uint64_t *restrict out) {
    tt_mt19937 *mt = state;
    uint32_t outputs[2 * TT_MOST_WORDS];
    for (size_t done = 0, count; done < 2 * n; done += count) {
        if (mt->position == LENGTH) twist(mt->key), mt->position = 0;
        const uint32_t *key = mt->key + mt->position;
        count = LENGTH - mt->position < 2 * n - done ? LENGTH - mt->position : 2 * n - done;
        for (size_t i = 0; i < count; i++) outputs[done + i] = tempered(key[i]);
        mt->position += (unsigned)count;
    }
    for (size_t i = 0; i < n; i++) out[i] = (uint64_t)outputs[2 * i] << 32 | outputs[2 * i + 1];
}
