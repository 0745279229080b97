/* The SIMD paths. Some folders are compiled once for each, and every path gives the same bits.
 * The AVX2 path has its longest loops compiled again, for the CPUs that have AVX-512. */
#pragma once

#include <stdbool.h>

typedef enum { TT_BASELINE, TT_AVX2, TT_AVX512 } tt_instructions;
extern tt_instructions tt_chosen;

/* A name, in the build that is being compiled. */
#if defined TT_BUILD_AVX512
#define ON_PATH(name) tt_##name##_avx512
#elif defined TT_BUILD_AVX2
#define ON_PATH(name) tt_##name##_avx2
#define PATH_NAME "avx2"
#else
#define ON_PATH(name) tt_##name##_baseline
#define PATH_NAME "baseline"
#endif

/* The address of a name's build in the path that was chosen at run time. */
#ifdef TT_HAVE_AVX2
#define TT_CHOSEN(name) (tt_chosen >= TT_AVX2 ? &tt_##name##_avx2 : &tt_##name##_baseline)
#else
#define TT_CHOSEN(name) (&tt_##name##_baseline)
#endif

/* TT_CHOSEN for one of the longest loops, which may take AVX-512. Only a run of at least
 * TT_LONG_DRAWS draws or TT_LONG_WORDS words repays the warming up of those units. */
enum { TT_LONG_DRAWS = 1 << 14, TT_LONG_WORDS = 1 << 17 };
#ifdef TT_HAVE_AVX512
#define TT_FASTEST(name, is_long)                                                                  \
    ((is_long) && tt_chosen == TT_AVX512 ? &tt_##name##_avx512 : TT_CHOSEN(name))
#else
#define TT_FASTEST(name, is_long) ((void)(is_long), TT_CHOSEN(name))
#endif

/* Take the widest instructions that the CPU runs, up to "baseline" or "avx2" if one is named. Call
 * before any thread draws. */
void tt_choose_path(const char *limit);
