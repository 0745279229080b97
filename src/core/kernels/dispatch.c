#include "kernels/kernels.h"

extern const tt_kernels tt_kernels_baseline;
const tt_kernels *tt_simd = &tt_kernels_baseline;

void tt_choose_kernels(bool baseline) {
    tt_simd = &tt_kernels_baseline;
#ifdef TT_HAVE_AVX2
    extern const tt_kernels tt_kernels_avx2;
    bool wide = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
    if (wide && !baseline) tt_simd = &tt_kernels_avx2;
#else
    (void)baseline;
#endif
}
