/* The core without Python, for tools/portability.py. Each line of input is a case,
 *
 *     family alpha beta loc scale method draws intervals low high [low high ...]
 *
 * and its output is its status and then its draws, as raw doubles, from SHR3 at jsr = 123456789.
 * The method "functions" evaluates each distribution function instead. With the argument "starve",
 * each case is run again with each of its allocations failing in turn. Link with --wrap=malloc,
 * --wrap=calloc and --wrap=realloc. */
#include <stdio.h>
#include <stdlib.h>

#include "density/functions.h"
#include "shr3/shr3.h"
#include "tiles/elements.h"
#include "ziggurat/ziggurat.h"

enum { MOST_DRAWS = 1 << 16, MOST_INTERVALS = 64 };

typedef struct {
    int family;
    double alpha, beta, loc, scale, bounds[2 * MOST_INTERVALS];
    char method[16];
    size_t draws, intervals;
} one_case;

static long allocations_left = -1; /* the one that finds this at 0 fails */

void *__real_malloc(size_t), *__real_calloc(size_t, size_t), *__real_realloc(void *, size_t);
void *__wrap_malloc(size_t size) { return allocations_left-- ? __real_malloc(size) : NULL; }
void *__wrap_calloc(size_t n, size_t size) {
    return allocations_left-- ? __real_calloc(n, size) : NULL;
}
void *__wrap_realloc(void *p, size_t size) {
    return allocations_left-- ? __real_realloc(p, size) : NULL;
}

static tt_status elements(const one_case *c, bitgen_t *rng, double *out) {
    static double column[6][MOST_DRAWS];
    const double value[6] = {c->alpha, c->beta, c->loc, c->scale, c->bounds[0], c->bounds[1]};
    for (size_t i = 0; i < 6 * c->draws; i++) column[i % 6][i / 6] = value[i % 6];
    tt_elements e = {(tt_family)c->family,
                     c->draws,
                     column[0],
                     column[1],
                     column[2],
                     column[3],
                     column[4],
                     column[5],
                     c->intervals > 1 ? c->bounds : NULL,
                     c->intervals};
    uint64_t words = 0;
    return tt_elements_check(&e) < e.count ? TT_BAD_PARAMETER
                                           : tt_elements_fill(&e, rng, out, &words);
}

/* Quantiles, and each other function at those. The output is the log density. */
static tt_status functions(const one_case *c, const tt_law *law, double *out) {
    static double x[MOST_DRAWS], q[MOST_DRAWS];
    tt_truncated truncated;
    tt_status status = tt_truncated_init(&truncated, law, c->bounds, c->intervals, NULL);
    if (status) return status;
    for (size_t i = 0; i < c->draws; i++) q[i] = i == 0 ? 1e-300 : (double)i / (double)c->draws;
    for (int f = TT_ISF; f > TT_PDF && !status; f--) {
        tt_evaluator e;
        if ((status = tt_evaluator_init(&e, &truncated, (tt_function)f, c->draws))) break;
        status = f >= TT_PPF ? tt_evaluate(&e, c->draws, q, x) : tt_evaluate(&e, c->draws, x, out);
        tt_evaluator_free(&e);
    }
    tt_truncated_free(&truncated);
    return status;
}

static tt_status run(const one_case *c, double *out) {
    uint32_t jsr = 123456789;
    bitgen_t rng;
    tt_shr3_attach(&rng, &jsr);
    tt_law law;
    tt_status status = tt_law_init(&law, (tt_family)c->family, c->alpha, c->beta, c->loc, c->scale);
    if (status) return status;
    if (!tt_meets_support(&law, c->bounds[0], c->bounds[1])) return TT_EMPTY;
    if (!strcmp(c->method, "elements")) return elements(c, &rng, out);
    if (!strcmp(c->method, "functions")) return functions(c, &law, out);
    if (!strcmp(c->method, "tiles")) {
        tt_tiling tiling;
        if ((status = tt_tiling_init(&tiling, &law, c->bounds, c->intervals, TT_REJECTION, NULL)))
            return status;
        tt_tiling_fill(&tiling, &rng, c->draws, out);
        tt_tiling_free(&tiling);
    } else {
        tt_ziggurat ziggurat;
        if ((status = tt_ziggurat_init(&ziggurat, &law, c->bounds, c->intervals, NULL)))
            return status;
        tt_ziggurat_fill(&ziggurat, &rng, c->draws, out);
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
    tt_choose_path(path && !strcmp(path, "baseline"));
    one_case c;
    while (scanf("%d %lf %lf %lf %lf %15s %zu %zu", &c.family, &c.alpha, &c.beta, &c.loc, &c.scale,
                 c.method, &c.draws, &c.intervals) == 8) {
        if (c.draws > MOST_DRAWS || c.intervals > MOST_INTERVALS) return 2;
        for (size_t i = 0; i < 2 * c.intervals; i++)
            if (scanf("%lf", &c.bounds[i]) != 1) return 2;
        if (argc > 1 && !strcmp(argv[1], "starve") && !survives_starving(&c, out + 1)) return 3;
        memset(out, 0, (1 + c.draws) * sizeof *out);
        out[0] = run(&c, out + 1);
        fwrite(out, sizeof *out, 1 + c.draws, stdout);
    }
    return 0;
}
