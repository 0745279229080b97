#include "words/words.h"

#include <string.h>

#include "cpu/paths.h"

static void call_pointer(void *bitgen, size_t n, uint64_t *out) {
    uint64_t (*const next)(void *) = ((bitgen_t *)bitgen)->next_uint64;
    void *const state = ((bitgen_t *)bitgen)->state;
    for (size_t i = 0; i < n; i++) out[i] = next(state);
}

static void start(tt_words *words, tt_step *step, void *state) {
    words->step = step, words->state = state;
    words->made = words->promised = words->next = words->end = 0;
}

void tt_words_through(tt_words *words, bitgen_t *bitgen) { start(words, call_pointer, bitgen); }

void tt_words_resume(tt_words *words, bitgen_t *bitgen, uint64_t first) {
    tt_words_through(words, bitgen);
    words->buffer[0] = first;
    words->made = words->end = 1;
}

void tt_words_in_bulk(tt_words *words, tt_generator *generator, uint64_t expected) {
    tt_step *const steps[] = {
        [TT_PCG64] = TT_FASTEST(pcg64, expected >= TT_LONG_WORDS),
        [TT_PCG64DXSM] = TT_FASTEST(pcg64dxsm, expected >= TT_LONG_WORDS),
        [TT_SFC64] = TT_CHOSEN(sfc64),
        [TT_PHILOX] = TT_CHOSEN(philox),
        [TT_MT19937] = TT_CHOSEN(mt19937),
        [TT_SHR3] = TT_CHOSEN(shr3),
    };
    start(words, steps[generator->kind], &generator->state);
}

bool tt_words_confirm(tt_words *words, bitgen_t *bitgen) {
    uint64_t own = bitgen->next_uint64(bitgen->state);
    tt_words_ready(words, 1);
    if (words->buffer[0] == own) return true;
    tt_words_resume(words, bitgen, own);
    return false;
}

void tt_words_refill(tt_words *words, size_t least) {
    size_t waiting = words->end - words->next, room = TT_MOST_WORDS - waiting;
    if (waiting) memmove(words->buffer, words->buffer + words->next, waiting * sizeof(uint64_t));
    tt_words_promise(words, least);
    uint64_t owed = words->promised - words->made;
    size_t n = owed < room ? (size_t)owed : room;
    words->step(words->state, n, words->buffer + waiting);
    words->made += n;
    words->next = 0, words->end = waiting + n;
}
