#ifndef TT_DENSITY_MODE_H
#define TT_DENSITY_MODE_H

#include "laws/law.h"

/* An x at which the density is at its greatest to within its accuracy. */
tt_dd tt_mode(const tt_law *law);

#endif
