#include "ziggurat/spares.h"

#include "ziggurat/boxes.h"

size_t tt_boxes_and_spares(const tt_boxes *boxes, tt_alias parts, size_t slack, tt_words *words,
                           size_t n, double *out, tt_spare *spares) {
    size_t count = 0;
    for (double *next = out, *end = out + n; next < end;) {
        tt_words_promise(words, (uint64_t)(end - next));
        if (!tt_run_of_boxes(boxes, words, &next, end)) continue;
        const uint64_t word = tt_word(words);
        const size_t part = tt_alias_item(parts, word);
        if (part == slack) continue;
        const double across = tt_alias_fraction(parts, word), up = tt_uniform(tt_word(words));
        spares[count++] = (tt_spare){next++ - out, (int64_t)part, across, up};
    }
    return count;
}
