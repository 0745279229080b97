/* Fails if the builder's flags have changed the floating-point mode, or the bits of any draw. */
#include <stdio.h>

#include "entry/entry.h"
#include "staircase/staircase.h"
#include "ziggurat/ziggurat.h"

enum { DRAWS = TT_LONG_DRAWS, SCALE = 3 };
/* The hash of all the cases' draws, in an exact build. */
static const uint64_t PINNED = UINT64_C(0xb2c6ae764308fbcc);

typedef struct {
    tt_parameterization parameterization;
    double alpha, beta, bounds[2];
} one_case;

static const one_case CASES[] = {
    {TT_STABLE_S1, 1.5, 0.5, {-INFINITY, INFINITY}},
    {TT_STABLE_S0, 1.01, 1, {-2, INFINITY}},
    {TT_STABLE_S1, 1, -0.3, {1, 1.01}},
    {TT_STABLE_S1, 2, 0, {40, INFINITY}},
    {TT_MITTAG_LEFFLER, 0.7, 0, {-INFINITY, 3}},
};

static bool mode_is_default(void) {
    volatile double least = DBL_MIN, half = least / 2;
    volatile long double one = 1, next = one + LDBL_EPSILON;
    return half * 2 == least && next > one;
}

static void mix(uint64_t *hash, const double *x) {
    for (size_t i = 0; i < DRAWS; i++)
        *hash = (*hash ^ *hash >> 32 ^ tt_bits(x[i])) * UINT64_C(0x9e3779b97f4a7c15);
}

static uint64_t next_word(void *words) { return tt_word(words); }

/* Each draw has its own bounds, from wide to thin. An array of them and a compiled loop's single
 * draws go through different kernels, so both are mixed in. */
static bool mix_staircase(uint64_t *hash, const one_case *c, tt_words *words) {
    static double low[DRAWS], high[DRAWS], x[DRAWS];
    static tt_staircase staircase;
    const double loc = 0, scale = SCALE;
    for (size_t i = 0; i < DRAWS; i++) {
        low[i] = (isinf(c->bounds[0]) ? 0 : c->bounds[0]) + (double)(i % 61) / 8;
        high[i] = low[i] + 16.0 / (1 << i % 23);
    }
    if (tt_staircase_init(&staircase, c->parameterization, c->alpha, c->beta)) return false;
    tt_step_elements elements = {&staircase,      DRAWS,       {&loc, false},
                                 {&scale, false}, {low, true}, {high, true},
                                 -TT_INF,         TT_INF,      .unstepped.count = 0};
    tt_stepped_law stepped;
    if (tt_step_elements_fill(&elements, words, x) ||
        tt_stepped_law_place(&stepped, &staircase, loc, scale))
        return false;
    mix(hash, x);
    bitgen_t bitgen = {.state = words, .next_uint64 = next_word};
    for (size_t i = 0; i < DRAWS; i++)
        x[i] = tt_entry_staircase_between(&stepped, &bitgen, low[i], high[i]);
    mix(hash, x);
    tt_recent_free(&elements.unstepped.recent);
    tt_staircase_free(&staircase);
    return true;
}

static uint64_t hash_of_draws(void) {
    uint64_t hash = 0;
    tt_generator shr3 = {TT_SHR3, {.shr3 = {.jsr = {1}}}};
    tt_words words;
    tt_words_in_bulk(&words, &shr3, DRAWS);
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        static double x[DRAWS];
        tt_law law;
        tt_tiling tiling;
        tt_ziggurat ziggurat;
        if (tt_law_init(&law, CASES[i].parameterization, CASES[i].alpha, CASES[i].beta, 0, SCALE) ||
            tt_tiling_init(&tiling, &law, CASES[i].bounds, 1, TT_REJECTION, NULL) ||
            tt_ziggurat_init(&ziggurat, &law, CASES[i].bounds, 1, NULL))
            return 0;
        tt_tiling_fill(&tiling, &words, DRAWS, x);
        mix(&hash, x);
        tt_ziggurat_fill(&ziggurat, &words, DRAWS, x);
        mix(&hash, x);
        tt_tiling_free(&tiling);
        tt_ziggurat_free(&ziggurat);
        if (!mix_staircase(&hash, &CASES[i], &words)) return 0;
    }
    return hash;
}

int main(void) {
    if (!mode_is_default()) {
        puts("the floating-point mode has been changed");
        return 1;
    }
    static const char *const limits[] = {"baseline", "avx2", ""};
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        tt_choose_path(limits[i]);
        uint64_t hash = hash_of_draws();
        if (hash != PINNED) {
            printf("the draws' hash is %llx, not the pinned one\n", (unsigned long long)hash);
            return 1;
        }
    }
    return 0;
}
