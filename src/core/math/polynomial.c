#include "math/polynomial.h"

#include "math/rules.h"

/* Chebyshev's T(k) at node i, which is cos(pi k (2i + 1) / 32). */
TT_LANE double chebyshev_at_node(int k, int i) {
    const int period = 4 * TT_TERMS, j = k * (2 * i + 1) % period;
    return TT_COSINE[j <= period / 2 ? j : period - j];
}

double tt_chebyshev_node(int i) { return TT_COSINE[2 * i + 1]; }

/* The values give the terms in Chebyshev's basis, and the terms give the powers of t. The middle
 * value is taken out first, so that a large constant adds no rounding to the other terms. The loops
 * are unrolled, so that the compiler works out every cosine and every T(k) beforehand. Without the
 * inner pragmas, clang's code takes five times the instructions. */
tt_quality tt_interpolate(const double value[TT_TERMS], tt_polynomial *p) {
    double term[TT_TERMS] = {0}, power[TT_TERMS] = {0}, last_terms = 0, least_slope = 0;
#pragma GCC unroll 16
    for (int i = 0; i < TT_TERMS; i++)
#pragma GCC unroll 16
        for (int k = 0; k < TT_TERMS; k++)
            term[k] += (value[i] - value[TT_TERMS / 2]) * chebyshev_at_node(k, i);
    /* The powers of t in T(k), and in T(k - 1). T(-1) is T(1). */
    double basis[TT_TERMS] = {1}, before[TT_TERMS] = {0, 1};
#pragma GCC unroll 16
    for (int k = 0; k < TT_TERMS; k++) {
        const double c = term[k] * ((k ? 2.0 : 1.0) / TT_TERMS);
        last_terms += k >= TT_TERMS - 3 ? fabs(c) : 0;
        least_slope += k == 1 ? c : -k * k * fabs(c); /* Markov's inequality */
#pragma GCC unroll 16
        for (int i = TT_TERMS - 1; i >= 0; i--) { /* T(k + 1) = 2t T(k) - T(k - 1) */
            power[i] += c * basis[i];
            const double next = (i ? 2 * basis[i - 1] : 0) - before[i];
            before[i] = basis[i], basis[i] = next;
        }
    }
    power[0] += value[TT_TERMS / 2];
    for (int i = 0; i < TT_TERMS; i++) p->c[i % 4][i / 4] = power[i];
    return (tt_quality){last_terms, least_slope > 0};
}
