"""The probabilities of intervals, under any location and scale of one shape."""

import math

import numpy as np

from ..._base.arguments import Array
from ..._native import core
from ..data.observations import take

# An interval that holds less than this share of its tail is so narrow that the density at its
# middle is more accurate than a difference of probabilities.
NARROW = 1e-5
TAIL_ERROR = 1e-13  # at most, of the logarithm of a tail, over its size
# Where logcdf is nearer to 0 than this, it is about to underflow, and only logsf is accurate.
LEAST_UPPER_TAIL = 1e-280


def whole_law(family: str, alpha: float, beta: float, scale: float = 1.0) -> core.Distribution:
    """The untruncated law of that shape, at loc 0."""
    return core.Distribution(core.Branches(family, alpha, beta, 0, scale))


def _log_difference(outer: Array, inner: Array) -> tuple[Array, Array]:
    """From two tails' logarithms: that of their difference, and its share of the greater."""
    share = -np.expm1(inner - outer)
    return np.where(outer == -np.inf, outer, outer + np.log(share)), share


def log_probabilities(
    distribution: core.Distribution, lows: Array, highs: Array, loc: float = 0, scale: float = 1
) -> Array:
    """That loc + scale X lies in each interval. Either side may have one element for them all.

    It is good to about 1e-10, and on long arrays it is faster than the core's exact `between`.
    """
    starts, ends = (lows - loc) / scale, (highs - loc) / scale
    if len(starts) >= len(ends) and ends.min() == math.inf:
        return distribution.evaluate("logsf", starts)
    if len(ends) >= len(starts) and starts.max() == -math.inf:
        return distribution.evaluate("logcdf", ends)

    # logcdf keeps its relative accuracy as it nears 0, so its differences serve in both tails.
    below = distribution.evaluate("logcdf", starts)
    log_p, share = _log_difference(distribution.evaluate("logcdf", ends), below)
    share /= np.minimum(-below, 1)  # and so of the smaller tail
    if below.max() > -LEAST_UPPER_TAIL:
        far = np.broadcast_to(below > -LEAST_UPPER_TAIL, log_p.shape)
        tails = (distribution.evaluate("logsf", take(z, far)) for z in (starts, ends))
        log_p[far], share[far] = _log_difference(*tails)
    if (is_narrow := share < NARROW).any():
        widths = (take(highs, is_narrow) - take(lows, is_narrow)) / scale
        middles = take(starts, is_narrow) + widths / 2
        by_density = distribution.evaluate("logpdf", middles) + np.log(widths)
        # At a small alpha, an interval of little probability may yet be wider than the spike. The
        # two then differ by more than the difference can be wrong.
        by_difference = log_p[is_narrow]
        roundings = (1 + abs(by_density)) / abs(share[is_narrow]) + abs(middles) / widths
        is_uneven = abs(by_density - by_difference) > TAIL_ERROR * roundings
        log_p[is_narrow] = np.where(is_uneven, by_difference, by_density)
    return log_p
