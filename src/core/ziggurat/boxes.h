/* A run of draws from the boxes, which is the common case of any Ziggurat. */
#ifndef TT_ZIGGURAT_BOXES_H
#define TT_ZIGGURAT_BOXES_H

#include "kernels/kernels.h"
#include "words/words.h"

/* Draw from boxes into *out, and advance it, as far as `stop` or as the words that are ready.
 * Returns whether a spare slot came first, whose word is then taken too. */
static inline bool tt_run_of_boxes(const tt_boxes *boxes, tt_words *words, double **out,
                                   const double *stop) {
    const size_t ready = tt_words_ready(words, 1), wanted = (size_t)(stop - *out);
    const size_t run = ready < wanted ? ready : wanted;
    const size_t boxed = tt_simd->boxes(boxes, run, words->buffer + words->next, *out);
    *out += boxed;
    tt_words_take(words, boxed + (boxed < run));
    return boxed < run;
}

#endif
