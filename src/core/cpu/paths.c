#include "cpu/paths.h"

bool tt_wide;

#ifdef TT_HAVE_AVX2
#include <cpuid.h>

/* Every extension that the AVX2 path is compiled with, and a system that saves its registers. */
static bool runs_avx2(void) {
    const unsigned needed = bit_AVX2 | bit_BMI | bit_BMI2, saved_registers = 6;
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) || !(c & bit_AVX)) return false;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & saved_registers) != saved_registers) return false;
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & needed) == needed;
}
#else
static bool runs_avx2(void) { return false; }
#endif

void tt_choose_path(bool baseline) { tt_wide = !baseline && runs_avx2(); }
