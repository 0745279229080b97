#include "math/polynomial.h"

#include "math/rules.h"

double tt_chebyshev_node(int i) { return TT_COSINE[TT_TERMS * i + 1]; }

tt_quality tt_interpolate(const double value[TT_TERMS], tt_polynomial *p) {
    double term[TT_TERMS] = {0}, power[TT_TERMS] = {0}, last_terms = 0, least_slope = 0;
    for (int i = 0; i < TT_TERMS; i++)
        for (int k = 0; k < TT_TERMS; k++)
            term[k] += (value[i] - value[TT_TERMS / 2]) * TT_COSINE[TT_TERMS * i + k];
    for (int k = 0; k < TT_TERMS; k++) {
        const double c = term[k] * ((k ? 2.0 : 1.0) / TT_TERMS);
        last_terms += k >= TT_TERMS - 3 ? fabs(c) : 0;
        least_slope += k == 1 ? c : -k * k * fabs(c); /* Markov's inequality */
        for (int i = 0; i < TT_TERMS; i++) power[i] += c * TT_CHEBYSHEV[TT_TERMS * k + i];
    }
    power[0] += value[TT_TERMS / 2];
    for (int i = 0; i < TT_TERMS; i++) p->c[i % 4][i / 4] = power[i];
    return (tt_quality){last_terms, least_slope > 0};
}
