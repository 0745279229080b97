/* A fill loop around GSL's sampler, so that it is timed without Python's overhead. */
#include <gsl/gsl_randist.h>

void fill(double *out, size_t n, double alpha, double beta) {
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_taus2); /* the fastest that GSL recommends */
    for (size_t i = 0; i < n; i++) out[i] = gsl_ran_levy_skew(rng, 1, alpha, beta);
    gsl_rng_free(rng);
}
