"""The probabilities of intervals, under any location and scale of one shape."""

import math

import numpy as np

from ..._base.arguments import Array
from ..._native import core
from ..data.observations import take

# An interval is narrow if its width is under this share of its ends, whose rounding then shows.
NARROW = 1e-4


def whole_law(family: str, alpha: float, beta: float, scale: float = 1.0) -> core.Distribution:
    """The untruncated law of that shape, at loc 0."""
    return core.Distribution(core.Branches(family, alpha, beta, 0, scale))


def log_probabilities(
    distribution: core.Distribution, lows: Array, highs: Array, loc: float = 0, scale: float = 1
) -> Array:
    """That loc + scale X lies in each interval. Either side may have one element for them all."""
    starts, ends = (lows - loc) / scale, (highs - loc) / scale
    if len(starts) >= len(ends) and ends.min() == math.inf:
        return distribution.evaluate("logsf", starts)
    if len(ends) >= len(starts) and starts.max() == -math.inf:
        return distribution.evaluate("logcdf", ends)
    if len(starts) != len(ends):
        starts, ends = map(np.array, np.broadcast_arrays(starts, ends))
    is_narrow = ends - starts < NARROW * abs(starts)
    if not is_narrow.any():
        return distribution.between(starts, ends, True)
    # A narrow interval's probability goes as its width, which is known better before the shift.
    ends[is_narrow] = np.maximum(ends[is_narrow], np.nextafter(starts[is_narrow], math.inf))
    widths = (take(highs, is_narrow) - take(lows, is_narrow)) / scale
    log_p = distribution.between(starts, ends, True)
    log_p[is_narrow] += np.log(widths / (ends[is_narrow] - starts[is_narrow]))
    return log_p
