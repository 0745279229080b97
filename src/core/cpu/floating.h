/* The floating-point environment. The core needs the default mode, and overflows or makes a NaN on
 * purpose; NumPy would report those flags as its own. So each entry to the core is bracketed. */
#pragma once

#ifdef __x86_64__
typedef unsigned tt_floating;
#else
#include <fenv.h>
typedef fenv_t tt_floating;
#endif

/* Set the default mode, and return the caller's mode and flags. */
tt_floating tt_enter(void);
/* Put back the mode and the flags that tt_enter returned. */
void tt_leave(tt_floating callers);
