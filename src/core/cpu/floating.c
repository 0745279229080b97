#include "cpu/floating.h"

#ifdef __x86_64__
#include <xmmintrin.h>

/* Doubles use only the SSE unit, whose register is far quicker to save than a whole fenv_t. */
enum { FLAGS = 0x3f, DEFAULT_MODE = 0x1f80 };

tt_floating tt_enter(void) {
    unsigned callers = _mm_getcsr();
    if ((callers & ~(unsigned)FLAGS) != DEFAULT_MODE) _mm_setcsr(DEFAULT_MODE);
    return callers;
}

void tt_leave(tt_floating callers) { _mm_setcsr(callers); }
#else
tt_floating tt_enter(void) {
    fenv_t callers;
    fegetenv(&callers);
    fesetenv(FE_DFL_ENV);
    return callers;
}

void tt_leave(tt_floating callers) { fesetenv(&callers); }
#endif
