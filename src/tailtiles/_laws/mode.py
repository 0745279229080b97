"""The mode. A density is flat there, so its slope places the mode far better than its height."""

from fractions import Fraction

import numpy as np

from .._base.arguments import Array
from .._base.regions import contains
from .._native import core
from .branched import Branched

# The log density falls by no more than this over the window that a polynomial is fitted to: little
# enough for the polynomial, and far more than the density's error.
MOST_FALL = 1e-4
# The polynomial's degree, and Newton's steps on its slope. The rough mode is so near that few steps
# reach rounding.
DEGREE, NEWTON_STEPS = 12, 4
# From this alpha up, the mode lies near the location in S0, and below it near that in S1. Measured
# from the other one, the mode would lose digits.
CENTRAL_ALPHA = 0.5


def _polish(branches: core.Branches) -> float:
    """The mode of a law of unit scale, whose mode is near 0."""
    distribution, guess = core.Distribution(branches), float(branches.rough_mode())
    if abs(guess) < np.finfo(float).tiny:  # the search went as near to z = 0 as doubles go
        return 0.0

    def heights(offsets: Array) -> Array:
        return distribution.evaluate("logpdf", guess + offsets)

    width = 1.0
    while not np.ptp(heights(np.array([-width, 0, width]))) <= MOST_FALL:
        width /= 2
        if guess + width == guess:
            return guess
    chebyshev = np.polynomial.chebyshev
    nodes = chebyshev.chebpts1(DEGREE + 1)
    log_f = heights(width * nodes)
    slope = chebyshev.Chebyshev(chebyshev.chebfit(nodes, log_f - log_f.max(), DEGREE)).deriv()
    root, bend = 0.0, slope.deriv()
    for _ in range(NEWTON_STEPS):
        root -= float(slope(root) / bend(root))
    return guess + width * root if abs(root) < 1 else guess


def _whole_mode(law: Branched) -> float:
    branches = law._branches
    if branches.beta == 0 or law.alpha == 2:
        return float(branches.zero)
    parameterization, origin = (
        ("S0", branches.centre) if law.alpha >= CENTRAL_ALPHA else ("S1", branches.zero)
    )
    offset = _polish(core.Branches(parameterization, law.alpha, branches.beta, 0, 1))
    return float(origin + Fraction(law.scale) * Fraction(offset))


def mode_of(law: Branched) -> float:
    """The mode on the law's region.

    Both families are unimodal. So if the region leaves out the whole law's mode, the density is
    greatest at one of the two bounds beside that mode.
    """
    mode = _whole_mode(law)
    if contains(law.intervals, np.array([mode]))[0]:
        return mode
    bounds = np.ravel(law.intervals)
    after = int(np.searchsorted(bounds, mode))
    nearest = bounds[max(after - 1, 0) : after + 1]
    return float(nearest[np.argmax(law.logpdf(nearest))])
