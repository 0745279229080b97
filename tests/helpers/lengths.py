"""The law of an isotropic stable vector's length R, at scale 1, sharing nothing with the package.

At alpha = 2, R^2 / 4 has a gamma law, and at alpha = 1, R^2 / dim has Fisher's F law with dim and 1
degrees. Elsewhere the Hankel integral of exp(-k^alpha) has a series at 0, which converges for
alpha > 1, and one at infinity, which converges for alpha < 1. Each is asymptotic on the other side.
"""

import itertools
import math

import mpmath as mp
import numpy as np
from scipy import stats

DIGITS = 130
# Where r^(alpha / (alpha - 1)) is this, the convergent series loses about 60 digits, and the
# asymptotic one is good to 30 or more. That holds for the few dimensions that the tests ask for.
SWITCH = 500


def _near_term(alpha, dim, r, k):
    """Its size, and the factor that gives its sign."""
    n = dim + 2 * k
    size = 2 * (r / 2) ** n * mp.gamma(1 + n / alpha) / (n * mp.gamma(1 + mp.mpf(n) / 2))
    return size / mp.factorial(k), (-1) ** k


def _far_term(alpha, dim, r, k):
    s = alpha * (k + 1)
    size = (2 / r) ** s * mp.gamma((dim + s) / 2) * mp.gamma(s / 2) / mp.factorial(k + 1)
    return size, (-1) ** k * mp.sinpi(s / 2) / mp.pi


def _series(term, converges, alpha, dim, r):
    total, last = 0, mp.inf
    for k in itertools.count():
        size, factor = term(alpha, dim, r, k)
        if size < 1e-45 * abs(total) or (size > last and not converges):
            assert size < 1e-13 * abs(total)
            return total / mp.gamma(mp.mpf(dim) / 2)
        total, last = total + size * factor, size


def tails(alpha, dim, r):
    """P(R <= r) and P(R > r), as mpmath's numbers."""
    if r <= 0 or r == math.inf:
        return (0, 1) if r <= 0 else (1, 0)
    if alpha in (1, 2) and dim > 100:  # mpmath is slow there
        law = stats.f(dim, 1, scale=dim) if alpha == 1 else stats.chi2(dim, scale=2)
        return mp.mpf(law.cdf(float(r) ** 2)), mp.mpf(law.sf(float(r) ** 2))
    alpha, r, half = mp.mpf(alpha), mp.mpf(r), mp.mpf(dim) / 2
    if alpha == 2:
        ranges = (0, r**2 / 4), (r**2 / 4, mp.inf)
        return tuple(mp.gammainc(half, *ends, regularized=True) for ends in ranges)
    if alpha == 1:
        forms = (half, 0.5, 0, r**2 / (1 + r**2)), (0.5, half, 0, 1 / (1 + r**2))
        return tuple(mp.betainc(*form, regularized=True) for form in forms)
    converges = r ** (alpha / (alpha - 1)) < (SWITCH if alpha > 1 else SWITCH / 4)
    if converges == (alpha > 1):
        below = _series(_near_term, converges, alpha, dim, r)
        return below, 1 - below
    above = _series(_far_term, converges, alpha, dim, r)
    return 1 - above, above


@mp.workdps(DIGITS)
def chances(law, edges=()):
    """The whole law's probability in the law's region, in each bin that the edges make."""
    ends = [0, *edges, math.inf]
    at = {
        x: tails(law.alpha, law.dim, mp.mpf(x) / law.scale)
        for x in {*ends, *itertools.chain(*law.intervals)}
    }

    def between(low, high):
        if low >= high:
            return 0
        return at[high][0] - at[low][0] if at[high][0] < 0.5 else at[low][1] - at[high][1]

    bins = itertools.pairwise(ends)
    sums = [sum(between(max(a, c), min(b, d)) for c, d in law.intervals) for a, b in bins]
    return np.array(sums, float)


def of(x):
    """The lengths of vectors, with no overflow or underflow on the way."""
    return np.hypot.reduce(abs(x), axis=-1)


def p_value(law, lengths, bins=12):
    """A chi-square test of lengths, in bins that the first tenth of them choose."""
    first, rest = np.split(lengths, [len(lengths) // 10])
    edges = np.unique(np.quantile(first, np.arange(1, bins) / bins, method="lower"))
    edges = edges[(edges > 0) & (edges < math.inf)]
    expected = chances(law, edges.tolist())
    counts = np.bincount(np.searchsorted(edges, rest), minlength=len(expected))
    return stats.chisquare(counts, expected / expected.sum() * len(rest)).pvalue
