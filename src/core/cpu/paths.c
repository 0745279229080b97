#include "cpu/paths.h"

#include <string.h>

tt_instructions tt_chosen;

#ifdef TT_HAVE_AVX2
#include <cpuid.h>

static bool has(unsigned bits, unsigned needed) { return (bits & needed) == needed; }

/* A build needs every extension that it is compiled with, and a system that saves its registers. */
static tt_instructions widest(void) {
    enum { YMM_SAVED = 0x06, ZMM_SAVED = 0xe6 };
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has(c, bit_OSXSAVE | bit_AVX)) return TT_BASELINE;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d)) return TT_BASELINE;
    if (!has(saved, YMM_SAVED) || !has(b, bit_AVX2 | bit_BMI | bit_BMI2)) return TT_BASELINE;
    const unsigned avx512 = bit_AVX512F | bit_AVX512DQ | bit_AVX512BW | bit_AVX512VL;
    return has(saved, ZMM_SAVED) && has(b, avx512) ? TT_AVX512 : TT_AVX2;
}
#else
static tt_instructions widest(void) { return TT_BASELINE; }
#endif

void tt_choose_path(const char *limit) {
    tt_chosen = strcmp(limit, "baseline") ? widest() : TT_BASELINE;
    if (tt_chosen == TT_AVX512 && !strcmp(limit, "avx2")) tt_chosen = TT_AVX2;
}
