/* The kernels, each as KERNEL(result, name, parameters). A file defines KERNEL and then includes
 * this list: kernels.h for the members of tt_kernels, loops.h for one path's prototypes, and
 * arrays.c for that path's table.
 *
 * Unless a kernel says otherwise, n is a positive multiple of TT_LANES, up to TT_BLOCK. */

/* Elementary functions of arrays. */
KERNEL(void, exp, (size_t n, const double *x, double *y))
KERNEL(void, expm1, (size_t n, const double *x, double *y))
/* For x that are positive and normal. */
KERNEL(void, log, (size_t n, const double *x, double *y))
/* 1 / (1 + exp(-sign x)). */
KERNEL(void, logistic, (size_t n, double sign, const double *x, double *y))
/* y[i] = p[i](t[i]), for any n up to TT_BLOCK. t and y hold a block. */
KERNEL(void, polynomials, (size_t n, const tt_polynomial *const *p, const double *t, double *y))

/* At the positions v on the isoline of p: log w, and the size of its slope in t = log(a / b). */
KERNEL(void, isoline, (const tt_point *p, size_t n, const double *v, double *log_w))
KERNEL(void, slope, (const tt_point *p, size_t n, const double *v, double *slope))

/* One panel of density/quadrature.c, over r = r0 e^t for t from `from` to `to`. */
KERNEL(tt_panel, panel, (const tt_integrands *f, double r0, double from, double to))

/* For the trapezoid rule of density/rule.h, at rising positions r: the logarithm of u = w - floor,
 * and a batch of nodes. */
KERNEL(void, log_excess,
       (const tt_point *p, tt_floor floor, size_t n, const double *r, double *log_u))
KERNEL(void, nodes,
       (const tt_point *p, tt_floor floor, double step, const double *r, tt_nodes *nodes))
/* The trapezoid sums of an isoline whose u is `factor` times the nodes' u. Where u is small,
 * `series` takes them from the nodes' moments, and its side is the sum of 1 - exp(-u). Elsewhere,
 * `window` adds up whole rows of nodes. */
KERNEL(tt_sums, series, (const double *moments, double factor, double delta))
KERNEL(tt_sums, window,
       (size_t n, const double *u, const double *weight, double factor, double delta, bool above))

/* W - w1 = -log(1 - u q): the exponential law, cut to a range of probability q. */
KERNEL(void, exponential, (size_t n, const double *uq, double *excess))
/* The draw at (v, w) times scale, measured from the form's origin. */
KERNEL(void, map,
       (tt_form form, const tt_shape *shape, tt_scaled scale, size_t n, const double *v,
        const double *w, double *y))
/* tt_candidates for a single pair of words, with far less delay. */
KERNEL(double, candidate, (const tt_tiling *tiling, const uint64_t *words))
/* A Ziggurat's draws, for any n, up to the first word whose slot is spare. Returns their number.
 * The rest of x may be overwritten. */
KERNEL(size_t, boxes, (const tt_boxes *boxes, size_t n, const uint64_t *words, double *x))
/* The point (u, v) of each pair of words, for any n up to TT_BLOCK. */
KERNEL(void, rectangles,
       (const tt_rectangles *r, size_t n, const uint64_t *words, double *u, double *v, bool *inner))
/* Each element's first candidate on a staircase, from one word. Returns how many are undecided. */
KERNEL(size_t, steps,
       (const tt_steps *steps, size_t n, const tt_step_inputs *in, const uint64_t *words,
        tt_step_outputs *out))
/* One element's first candidate on a staircase, or NaN unless it is plainly accepted. In the
 * default rounding mode this raises no flag that anyone reports, provided that each bound is short
 * of the other's far end. */
KERNEL(double, step,
       (const tt_steps *steps, const tt_step_constants *constants, double low, double high,
        uint64_t word))
/* Whether all the elements are clearly valid. At loc 0 and scale 1, the support is [first, last].
 */
KERNEL(bool, are_plain, (size_t n, const tt_step_inputs *in, double first, double last))
/* Copy the values that are not NaN, for any n, and return their number. */
KERNEL(size_t, compact, (size_t n, const double *x, double *out))
/* Whole laws, one to a lane. Each law's draw is loc + scale move + y. */
KERNEL(void, whole,
       (tt_parameterization parameterization, size_t n, const tt_whole_block *laws, double *y,
        double *move))

#undef KERNEL
