/* Draws through NumPy's function pointer, for short calls and for callers in compiled code. These
 * have the signatures of tailtiles.h, and keep the caller's floating-point flags. */
#pragma once

#include <stddef.h>

#include "numpy/random/bitgen.h"

double tt_entry_tiles_draw(void *tiling, bitgen_t *bitgen);
void tt_entry_tiles_fill(void *tiling, bitgen_t *bitgen, size_t n, double *out);
double tt_entry_tiles_between(void *tiling, bitgen_t *bitgen, double low, double high);
double tt_entry_ziggurat_draw(void *ziggurat, bitgen_t *bitgen);
void tt_entry_ziggurat_fill(void *ziggurat, bitgen_t *bitgen, size_t n, double *out);
double tt_entry_ziggurat_between(void *ziggurat, bitgen_t *bitgen, double low, double high);

/* `stepped` is a tt_stepped_law. A draw is NaN for bad bounds, or if memory runs out. */
void tt_entry_staircase_fill(void *stepped, bitgen_t *bitgen, size_t n, double *out);
double tt_entry_staircase_between(void *stepped, bitgen_t *bitgen, double low, double high);

/* The rest of a Ziggurat's draw, for a caller who looks in the boxes itself and has found a word's
 * slot spare. */
double tt_entry_after_spare(void *ziggurat, bitgen_t *bitgen);
