/* From candidates to the draws that were accepted. */
#include "kernels/gather.h"

/* Rejections are rare, so most runs of eight move as they are. */
size_t ON_PATH(compact)(size_t n, input x, output out) {
    enum { RUN = 2 * TT_LANES };
    size_t kept = 0, i = 0;
    while (i < n) {
        for (; i + RUN <= n && !any_nan(x + i); i += RUN, kept += RUN)
            for (size_t k = 0; k < RUN; k++) out[kept + k] = x[i + k];
        for (size_t end = i + RUN < n ? i + RUN : n; i < end; i++) {
            out[kept] = x[i];
            kept += !isnan(x[i]);
        }
    }
    return kept;
}
