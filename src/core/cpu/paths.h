/* The SIMD paths. Some folders are compiled once for each, and every path gives the same bits. */
#ifndef TT_CPU_PATHS_H
#define TT_CPU_PATHS_H

#include <stdbool.h>

/* A name, in the path that is being compiled. */
#ifdef TT_BUILD_AVX2
#define ON_PATH(name) tt_##name##_avx2
#define PATH_NAME "avx2"
#else
#define ON_PATH(name) tt_##name##_baseline
#define PATH_NAME "baseline"
#endif

/* The same, in the path that was chosen. */
#ifdef TT_HAVE_AVX2
#define TT_CHOSEN(name) (tt_wide ? &tt_##name##_avx2 : &tt_##name##_baseline)
#else
#define TT_CHOSEN(name) (&tt_##name##_baseline)
#endif

extern bool tt_wide;

/* Take the widest path that the CPU runs, or the baseline. Call before any thread draws. */
void tt_choose_path(bool baseline);

#endif
