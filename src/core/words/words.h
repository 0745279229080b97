/* The one source of 64-bit words that every sampler reads.
 *
 * Words are made ahead, into a buffer, but only as many as a sampler has promised to take. So when
 * a call ends the buffer is empty, and the generator is where single words would have left it. */
#pragma once

#include "numpy/random/bitgen.h"
#include "words/generators.h"

typedef struct {
    tt_step *step;
    void *state;
    uint64_t made, promised; /* counts of words, since the source was started */
    size_t next, end;        /* the words that wait in the buffer */
    uint64_t buffer[TT_MOST_WORDS];
} tt_words;

/* Start a source that calls NumPy's function pointer once for each word. */
void tt_words_through(tt_words *words, bitgen_t *bitgen);

/* tt_words_through, for a caller who has already had the first word from the pointer. */
void tt_words_resume(tt_words *words, bitgen_t *bitgen, uint64_t first);

/* Start a source that steps a copy of a generator's state in bulk. The copy must not move. The
 * number of words that are expected decides only the speed. */
void tt_words_in_bulk(tt_words *words, tt_generator *generator, uint64_t expected);

/* For a copy of a state that may be stale: compare the first word, which must be wanted, with the
 * generator's own. If they differ, go on through the pointer and return false. */
bool tt_words_confirm(tt_words *words, bitgen_t *bitgen);

/* Make the words that are promised, as far as there is room, so that at least `least` wait. */
void tt_words_refill(tt_words *words, size_t least);

static inline uint64_t tt_words_taken(const tt_words *words) {
    return words->made - (words->end - words->next);
}

/* Say that at least n more words will be taken. */
static inline void tt_words_promise(tt_words *words, uint64_t n) {
    uint64_t total = tt_words_taken(words) + n;
    if (total > words->promised) words->promised = total;
}

/* Have at least `least` words wait at buffer + next, and promise to take that many. Returns how
 * many wait. */
static inline size_t tt_words_ready(tt_words *words, size_t least) {
    if (words->end - words->next < least) tt_words_refill(words, least);
    return words->end - words->next;
}

/* The next n words, for n up to TT_MOST_WORDS. They last until more are asked for. */
static inline const uint64_t *tt_words_take(tt_words *words, size_t n) {
    tt_words_ready(words, n);
    words->next += n;
    return words->buffer + (words->next - n);
}

static inline uint64_t tt_word(tt_words *words) { return *tt_words_take(words, 1); }
