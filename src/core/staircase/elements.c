/* Many elements of one staircase. A block goes through the kernel as if each element took one word.
 * The draws are kept up to the first element that needs another, and the next block starts after
 * that one. */
#include "staircase/staircase.h"

enum { ARGUMENTS = 4 };

/* The kernels read a block of each argument, so one that does not vary is written out. */
typedef struct {
    const tt_argument *arguments[ARGUMENTS];
    double repeated[ARGUMENTS][TT_BLOCK];
} reader;

static void reader_init(reader *r, const tt_step_elements *c) {
    const tt_argument *arguments[ARGUMENTS] = {&c->loc, &c->scale, &c->low, &c->high};
    const size_t n = c->count < TT_BLOCK ? c->count : TT_BLOCK;
    for (int k = 0; k < ARGUMENTS; k++) {
        r->arguments[k] = arguments[k];
        for (size_t i = 0; i < n && !arguments[k]->varies; i++)
            r->repeated[k][i] = *arguments[k]->values;
    }
}

static tt_step_inputs read_from(const reader *r, const tt_step_elements *c, size_t first) {
    const double *at[ARGUMENTS];
    for (int k = 0; k < ARGUMENTS; k++)
        at[k] = r->arguments[k]->varies ? r->arguments[k]->values + first : r->repeated[k];
    return (tt_step_inputs){at[0], at[1], at[2], at[3], c->least, c->most};
}

static size_t block_from(const tt_step_elements *c, size_t first, size_t most) {
    return c->count - first < most ? c->count - first : most;
}

/* A block as the tiles take it. */
typedef struct {
    double alpha[TT_BLOCK], beta[TT_BLOCK], low[TT_BLOCK], high[TT_BLOCK];
} for_tiles;

static tt_elements *as_elements(tt_step_elements *c, const tt_step_inputs *in, size_t n,
                                for_tiles *b) {
    const tt_law *law = &c->staircase->law;
    for (size_t i = 0; i < n; i++) {
        b->alpha[i] = law->branch[0].shape.alpha, b->beta[i] = law->beta;
        b->low[i] = tt_max(in->least, in->low[i]), b->high[i] = tt_min(in->most, in->high[i]);
    }
    tt_elements *e = &c->unstepped;
    e->parameterization = law->parameterization, e->count = n;
    e->alpha = b->alpha, e->beta = b->beta, e->loc = in->loc, e->scale = in->scale;
    e->low = b->low, e->high = b->high;
    return e;
}

size_t tt_step_elements_check(tt_step_elements *c) {
    const tt_law *law = &c->staircase->law;
    reader r;
    reader_init(&r, c);
    for (size_t first = 0, n; first < c->count; first += n) {
        n = block_from(c, first, TT_BLOCK);
        const tt_step_inputs in = read_from(&r, c, first);
        if (n % TT_LANES == 0 && tt_simd->are_plain(n, &in, law->low, law->high)) continue;
        for_tiles b;
        size_t bad = tt_elements_check(as_elements(c, &in, n, &b));
        if (bad < n) return first + bad;
    }
    return c->count;
}

static tt_plan plan_at(const tt_staircase *s, const tt_step_inputs *in, size_t i) {
    return tt_plan_for(s, tt_frame_of(s, in->loc[i], in->scale[i]), tt_max(in->low[i], in->least),
                       tt_min(in->high[i], in->most));
}

/* The tiles tell a whole law by its infinite bounds, so equal regions must have one form. */
static void open_ends(const tt_staircase *s, const tt_step_inputs *in, size_t n, for_tiles *b) {
    if (isinf(s->law.low) && isinf(s->law.high)) return;
    tt_law law = s->law;
    for (size_t i = 0; i < n; i++) {
        tt_law_place(&law, in->loc[i], in->scale[i]);
        tt_open_ends(&law, &b->low[i], &b->high[i]);
    }
}

/* Draw the first of n elements. If it goes to the tiles, draw the whole run of such elements that
 * it starts. Adds the number of draws to *done. */
static tt_status draw_slowly(tt_step_elements *c, const tt_step_inputs *in, size_t n,
                             tt_words *words, double *out, size_t *done) {
    const tt_staircase *s = c->staircase;
    const tt_plan plan = plan_at(s, in, 0);
    size_t run = s->is_empty ? n : 1;
    if (plan.route == TT_TILED)
        while (run < n && plan_at(s, in, run).route == TT_TILED) run++;
    *done += run;
    if (plan.route != TT_TILED) return tt_draw_by_plan(s, &plan, words, out);
    for_tiles b;
    tt_elements *elements = as_elements(c, in, run, &b);
    open_ends(s, in, run, &b);
    return tt_elements_fill(elements, words, out);
}

/* Draw up to n elements, for as long as each takes one word. Returns the number of draws. */
static size_t draw_quickly(const tt_steps *t, const tt_step_inputs *in, size_t n, tt_words *words,
                           double *out) {
    tt_step_outputs o;
    tt_words_ready(words, n);
    const uint64_t *own = words->buffer + words->next;
    const size_t undecided = tt_simd->steps(t, n, in, own, &o);
    for (size_t k = 0; k < undecided; k++) {
        const size_t i = o.undecided[k];
        tt_plan c;
        c.bounds = (tt_bounds){o.low[i], o.high[i], o.from[i], o.to[i]};
        if (o.whole[i] > 0 || !tt_find_thin(t, &c) || !tt_is_under_thin_squeeze(&c, own[i])) {
            n = i;
            break;
        }
        o.x[i] = tt_thin_draw(c.bounds, own[i]);
    }
    memcpy(out, o.x, n * sizeof *out);
    tt_words_take(words, n);
    return n;
}

tt_status tt_step_elements_fill(tt_step_elements *c, tt_words *words, double *out) {
    reader r;
    reader_init(&r, c);
    tt_status status = TT_OK;
    /* Where runs end early, blocks shrink, so that little is computed in vain. */
    for (size_t done = 0, most = TT_BLOCK; done < c->count && !status;) {
        tt_words_promise(words, c->count - done);
        tt_step_inputs in = read_from(&r, c, done);
        const size_t n =
            c->staircase->is_empty ? 0 : block_from(c, done, most) / TT_LANES * TT_LANES;
        const size_t run = n ? draw_quickly(&c->staircase->steps, &in, n, words, out + done) : 0;
        done += run;
        most = (most / 2 + 2 * run) / TT_LANES * TT_LANES;
        most = most < TT_LANES ? TT_LANES : most > TT_BLOCK ? TT_BLOCK : most;
        if (n && run == n) continue;
        in = read_from(&r, c, done);
        status = draw_slowly(c, &in, block_from(c, done, TT_BLOCK), words, out + done, &done);
    }
    return status;
}
