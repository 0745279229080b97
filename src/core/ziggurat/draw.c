/* Drawing from a Ziggurat. A word's low bits pick the slot, and the others the position in its box.
 * A spare slot takes a word to pick a part; then a cap takes one more, and the tiles two. */
#include "ziggurat/ziggurat.h"

/* The queue is settled after at most so many draws, so that a rejection moves little memory. */
enum { BLOCK = 1 << 14 };

/* A draw goes at most this far across its strip, so that rounding keeps it inside. */
static const double LAST_FRACTION = 1 - 0x1p-50;
/* Logarithms that differ by this much decide a height: it is far more than the errors of log and
 * exp. */
static const double CLEAR = 1e-12;

/* Candidates for the tiles wait here with their words, to go through the kernels together. */
typedef struct {
    size_t count;
    uint64_t words[2 * TT_BLOCK];
    double *place[TT_BLOCK];
} queue;

/* Draw from boxes into *out, and advance it, as far as `stop` or as the words that are ready.
 * Returns whether a spare slot came first, whose word is then taken too. */
static inline bool run_of_boxes(const tt_boxes *boxes, tt_words *words, double **out,
                                const double *stop) {
    const size_t ready = tt_words_ready(words, 1), wanted = (size_t)(stop - *out);
    const size_t run = ready < wanted ? ready : wanted;
    const size_t boxed = tt_simd->boxes(boxes, run, words->buffer + words->next, *out);
    *out += boxed;
    tt_words_take(words, boxed + (boxed < run));
    return boxed < run;
}

/* Fill the places that wait, and close up those that were rejected. Returns the new end. */
static double *settle(const tt_ziggurat *z, queue *q, double *end) {
    double x[TT_BLOCK], *to = NULL;
    if (q->count == 1) x[0] = tt_simd->candidate(&z->tiling, q->words); /* as in a single draw */
    else tt_simd->candidates(&z->tiling, q->count, q->words, x);
    for (size_t i = 0; i < q->count; i++) *q->place[i] = x[i];
    for (size_t i = 0; i < q->count; i++) {
        bool rejected = isnan(x[i]); /* a bool, as isnan may give any number for true */
        if (!to && !rejected) continue;
        double *from = q->place[i] + rejected, *stop = i + 1 < q->count ? q->place[i + 1] : end;
        if (!to) to = q->place[i];
        memmove(to, from, (size_t)(stop - from) * sizeof *to);
        to += stop - from;
    }
    q->count = 0;
    return to ? to : end;
}

/* Heights are compared as logarithms: the height's is ready by the time the density's is, so a draw
 * seldom waits for exp. */
static bool is_under_density(tt_ziggurat *z, const tt_cap *cap, double x, double height) {
    if (height < cap->squeeze) return true;
    double log_f = tt_interpolant_at(&z->density, x) - cap->log_top;
    double clearance = log_f - tt_log_scaled((tt_scaled){height, 0});
    return fabs(clearance) > CLEAR ? clearance > 0 : height < tt_exp(log_f);
}

/* The rare path, after a spare slot: try a cap, queue a candidate for the tiles, or meet the slack.
 * Returns the place of the next draw. */
static double *try_spare(tt_ziggurat *z, tt_words *words, queue *q, double *out) {
    uint64_t word = tt_word(words);
    size_t part = tt_alias_item(z->spare, word);
    if (part > z->strip_count) return out;
    if (part == z->strip_count) {
        memcpy(&q->words[2 * q->count], tt_words_take(words, 2), 2 * sizeof *q->words);
        q->place[q->count++] = out;
        return q->count == TT_BLOCK ? settle(z, q, out + 1) : out + 1;
    }
    const tt_cap *cap = &z->caps[part];
    double fraction = tt_alias_fraction(z->spare, word);
    double height = cap->base + tt_uniform(tt_word(words)) * (1 - cap->base);
    double width = z->boxes.strips[part].step * tt_pow2(64 - z->boxes.bits);
    *out = z->boxes.strips[part].start + tt_min(fraction, LAST_FRACTION) * width;
    return out + is_under_density(z, cap, *out, height);
}

void tt_ziggurat_fill(tt_ziggurat *z, tt_words *words, size_t n, double *out) {
    if (z->strip_count == 0) {
        tt_tiling_fill(&z->tiling, words, n, out);
        return;
    }
    queue q;
    q.count = 0;
    for (const double *end = out + n; out < end;) {
        const double *stop = end - out < BLOCK ? end : out + BLOCK;
        while (out < stop) {
            tt_words_promise(words, (uint64_t)(end - out));
            if (run_of_boxes(&z->boxes, words, &out, stop)) out = try_spare(z, words, &q, out);
        }
        if (q.count) out = settle(z, &q, out);
    }
}

double tt_ziggurat_after_spare(tt_ziggurat *z, tt_words *words) {
    queue q;
    q.count = 0;
    for (double x;;) {
        double *next = try_spare(z, words, &q, &x);
        if ((q.count ? settle(z, &q, next) : next) != &x) return x;
        const uint64_t word = tt_word(words);
        if (tt_box_slot(z->boxes, word) < z->boxes.count) return tt_box_draw(z->boxes, word);
    }
}

size_t tt_boxes_and_spares(const tt_boxes *boxes, tt_alias parts, size_t slack, tt_words *words,
                           size_t n, double *out, tt_spare *spares) {
    size_t count = 0;
    for (double *next = out, *end = out + n; next < end;) {
        tt_words_promise(words, (uint64_t)(end - next));
        if (!run_of_boxes(boxes, words, &next, end)) continue;
        const uint64_t word = tt_word(words);
        const size_t part = tt_alias_item(parts, word);
        if (part == slack) continue;
        const double across = tt_alias_fraction(parts, word), up = tt_uniform(tt_word(words));
        spares[count++] = (tt_spare){next++ - out, (int64_t)part, across, up};
    }
    return count;
}
