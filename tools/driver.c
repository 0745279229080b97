/* The core without Python, for tools/portability.py. Each line of input is a case,
 *
 *     parameterization alpha beta loc scale method draws intervals low high [low high ...]
 *
 * and its output is its status and then its draws, as raw doubles, from SHR3 at jsr = 123456789.
 * The method "own-bounds" gives each element of a staircase a part of the interval, as
 * tests/test_streams.py does. The method "functions" evaluates each distribution function instead,
 * and "words" steps the generator whose kind is given as the parameterization.
 *
 * Built with -DSTARVE and linked with --wrap=malloc, --wrap=calloc and --wrap=realloc, it runs each
 * case again with each of its allocations failing in turn, if it is given an argument. */
#include <stdio.h>
#include <stdlib.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "cpu/floating.h"
#include "density/functions.h"
#include "shr3/shr3.h"
#include "staircase/staircase.h"
#include "ziggurat/ziggurat.h"

enum { MOST_DRAWS = 1 << 16, MOST_INTERVALS = 64, BULK_FROM = 1000 };

typedef struct {
    int parameterization;
    double alpha, beta, loc, scale, bounds[2 * MOST_INTERVALS];
    char method[16];
    size_t draws, intervals;
} one_case;

static long allocations_left = -1; /* the one that finds this at 0 fails */

#ifdef STARVE
void *__real_malloc(size_t), *__real_calloc(size_t, size_t), *__real_realloc(void *, size_t);
void *__wrap_malloc(size_t size) { return allocations_left-- ? __real_malloc(size) : NULL; }
void *__wrap_calloc(size_t n, size_t size) {
    return allocations_left-- ? __real_calloc(n, size) : NULL;
}
void *__wrap_realloc(void *p, size_t size) {
    return allocations_left-- ? __real_realloc(p, size) : NULL;
}
#endif

static tt_status elements(const one_case *c, tt_words *words, double *out) {
    static double column[6][MOST_DRAWS];
    const double low = c->bounds[0], high = c->bounds[2 * c->intervals - 1];
    const double value[6] = {c->alpha, c->beta, c->loc, c->scale, low, high};
    for (size_t i = 0; i < 6 * c->draws; i++) column[i % 6][i / 6] = value[i % 6];
    tt_elements e = {.parameterization = (tt_parameterization)c->parameterization,
                     .count = c->draws,
                     .alpha = column[0],
                     .beta = column[1],
                     .loc = column[2],
                     .scale = column[3],
                     .low = column[4],
                     .high = column[5],
                     .bounds = c->intervals > 1 ? c->bounds : NULL,
                     .intervals = c->intervals};
    tt_status status =
        tt_elements_check(&e) < e.count ? TT_BAD_PARAMETER : tt_elements_fill(&e, words, out);
    tt_recent_free(&e.recent);
    return status;
}

static tt_status own_bounds(const one_case *c, const tt_staircase *s, tt_words *words,
                            double *out) {
    static double low[MOST_DRAWS], high[MOST_DRAWS];
    const double width = c->bounds[1] - c->bounds[0];
    for (size_t i = 0; i < c->draws; i++) {
        low[i] = c->bounds[0] + width * (double)(i % 61) / 64;
        high[i] = low[i] + ldexp(width, -(int)(i % 23));
    }
    tt_step_elements elements = {
        s,       c->draws, {&c->loc, false},    {&c->scale, false}, {low, true}, {high, true},
        -TT_INF, TT_INF,   .unstepped.count = 0};
    tt_status status = tt_step_elements_check(&elements) < c->draws
                           ? TT_BAD_PARAMETER
                           : tt_step_elements_fill(&elements, words, out);
    tt_recent_free(&elements.unstepped.recent);
    return status;
}

static tt_status staircase(const one_case *c, tt_words *words, double *out) {
    static tt_staircase s;
    tt_status status =
        tt_staircase_init(&s, (tt_parameterization)c->parameterization, c->alpha, c->beta);
    if (status) return status;
    if (!strcmp(c->method, "own-bounds")) {
        status = own_bounds(c, &s, words, out);
    } else {
        tt_stepped_law stepped;
        double low = c->bounds[0], high = c->bounds[1];
        tt_stepped_law_place(&stepped, &s, c->loc, c->scale);
        tt_open_ends(&stepped.law, &low, &high);
        status = tt_stepped_law_truncate(&stepped, low, high);
        if (!status) status = tt_stepped_law_fill(&stepped, -TT_INF, TT_INF, words, c->draws, out);
        tt_tiling_free(&stepped.tiling);
    }
    tt_staircase_free(&s);
    return status;
}

/* In runs of every length, from a state that portability.py gives to NumPy too. */
static tt_status raw_words(const one_case *c, double *out) {
    const uint64_t a = UINT64_C(0x9e3779b97f4a7c15), b = UINT64_MAX;
    tt_generator g = {.kind = (tt_generator_kind)c->parameterization, .state.shr3.jsr = {1}};
    if (g.kind == TT_PCG64 || g.kind == TT_PCG64DXSM) g.state.pcg = (tt_pcg){{a, b}, {b, a}};
    for (size_t i = 0; g.kind == TT_SFC64 && i < 4; i++) g.state.sfc64[i] = i < 3 ? a : b - 9;
    if (g.kind == TT_PHILOX)
        g.state.philox = (tt_philox){{b - 9, b, 0, 0}, {a, b}, {1, 2, 3, 4}, 1};
    for (uint32_t i = 0; g.kind == TT_MT19937 && i < TT_MT_LENGTH; i++)
        g.state.mt19937.key[i] = i * (uint32_t)a, g.state.mt19937.position = 3;
    tt_words words;
    tt_words_in_bulk(&words, &g, TT_LONG_WORDS);
    for (size_t done = 0, n = 0; done < c->draws; done += n) {
        n = 1 + (done < 500 ? n : done % TT_MOST_WORDS);
        n = n < c->draws - done ? n : c->draws - done;
        memcpy(out + done, tt_words_take(&words, n), n * sizeof *out);
    }
    return TT_OK;
}

/* Quantiles, and each other function at those. The output is the log density. */
static tt_status functions(const one_case *c, const tt_law *law, double *out) {
    static double x[MOST_DRAWS], q[MOST_DRAWS];
    tt_truncated truncated;
    tt_status status = tt_truncated_init(&truncated, law, c->bounds, c->intervals, NULL);
    if (status) return status;
    for (size_t i = 0; i < c->draws; i++) q[i] = i == 0 ? 1e-300 : (double)i / (double)c->draws;
    tt_evaluator e;
    tt_evaluator_init(&e, &truncated);
    for (tt_function f = TT_ISF; f > TT_PDF && !status; f--) {
        if ((status = tt_evaluator_prepare(&e, f, c->draws))) break;
        status = tt_evaluate(&e, f, c->draws, f >= TT_PPF ? q : x, f >= TT_PPF ? x : out);
    }
    tt_evaluator_free(&e);
    tt_truncated_free(&truncated);
    return status;
}

static tt_status run(const one_case *c, double *out) {
    if (!strcmp(c->method, "words")) return raw_words(c, out);
    uint32_t jsr = 123456789;
    bitgen_t bitgen;
    tt_shr3_attach(&bitgen, &jsr);
    tt_generator copy = {.kind = TT_SHR3, .state.shr3.jsr = {jsr}};
    tt_words words;
    if (c->draws < BULK_FROM) tt_words_through(&words, &bitgen);
    else tt_words_in_bulk(&words, &copy, c->draws);
    tt_law law;
    tt_status status = tt_law_init(&law, (tt_parameterization)c->parameterization, c->alpha,
                                   c->beta, c->loc, c->scale);
    if (status) return status;
    if (!tt_meets_support(&law, c->bounds[0], c->bounds[1])) return TT_EMPTY;
    if (!strcmp(c->method, "elements")) return elements(c, &words, out);
    if (!strcmp(c->method, "staircase") || !strcmp(c->method, "own-bounds"))
        return staircase(c, &words, out);
    if (!strcmp(c->method, "functions")) return functions(c, &law, out);
    if (!strcmp(c->method, "tiles")) {
        tt_tiling tiling;
        if ((status = tt_tiling_init(&tiling, &law, c->bounds, c->intervals, TT_REJECTION, NULL)))
            return status;
        tt_tiling_fill(&tiling, &words, c->draws, out);
        tt_tiling_free(&tiling);
    } else {
        tt_ziggurat ziggurat;
        if ((status = tt_ziggurat_init(&ziggurat, &law, c->bounds, c->intervals, NULL)))
            return status;
        tt_ziggurat_fill(&ziggurat, &words, c->draws, out);
        tt_ziggurat_free(&ziggurat);
    }
    return TT_OK;
}

static bool survives_starving(const one_case *c, double *out) {
    for (long k = 0;; k++) {
        allocations_left = k;
        tt_status status = run(c, out);
        bool failed = allocations_left < 0;
        allocations_left = -1;
        if (!failed) return true;
        if (status != TT_NO_MEMORY) return false;
    }
}

int main(int argc, char **argv) {
    static double out[1 + MOST_DRAWS];
    const char *path = getenv("TAILTILES_SIMD");
#ifdef _WIN32
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    (void)argv;
    tt_enter();
    tt_choose_path(path ? path : "");
    one_case c;
    while (scanf("%d %lf %lf %lf %lf %15s %zu %zu", &c.parameterization, &c.alpha, &c.beta, &c.loc,
                 &c.scale, c.method, &c.draws, &c.intervals) == 8) {
        if (c.draws > MOST_DRAWS || c.intervals > MOST_INTERVALS) return 2;
        for (size_t i = 0; i < 2 * c.intervals; i++)
            if (scanf("%lf", &c.bounds[i]) != 1) return 2;
        if (argc > 1 && !survives_starving(&c, out + 1)) return 3;
        memset(out, 0, (1 + c.draws) * sizeof *out);
        out[0] = run(&c, out + 1);
        fwrite(out, sizeof *out, 1 + c.draws, stdout);
    }
    return 0;
}
