"""The log probabilities of many intervals, under any location and scale of one shape.

The core's exact `between` costs a quadrature for each interval. Here log P = log F(b) +
log(1 - F(a) / F(b)), from the interpolated logcdf. Where that difference cancels, the upper tail
serves, or the density at the interval's middle times its width.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._base.arguments import Array
from ..._native import core

# An interval that holds less than this share of its tail is so narrow that the density at its
# middle is more accurate than a difference of probabilities.
NARROW = 1e-5
TAIL_ERROR = 1e-13  # the relative error of a tail's logarithm, which tells rounding from a real gap
# Where logcdf is nearer to 0 than this, it is about to underflow, and only logsf is accurate.
LEAST_UPPER_TAIL = 1e-280


def whole_law(
    parameterization: str, alpha: float, beta: float, scale: float = 1.0
) -> core.Distribution:
    """The untruncated law of that shape, at loc 0."""
    return core.Distribution(core.Branches(parameterization, alpha, beta, 0, scale))


class Stack(NamedTuple):
    """Several unit laws, each of which serves its own index on the first axis of an array."""

    laws: Sequence[core.Distribution]

    def evaluate(self, name: str, z: Array) -> Array:
        """The distribution function of that name, of law k at z[k]."""
        return np.array([law.evaluate(name, z[k]) for k, law in enumerate(self.laws)])


Evaluator: TypeAlias = core.Distribution | Stack


def _log_difference(outer: Array, inner: Array) -> tuple[Array, Array]:
    """From two tails' logarithms: that of their difference, and its share of the greater."""
    share = -np.expm1(inner - outer)
    return np.where(outer == -np.inf, outer, outer + np.log(share)), share


def log_probabilities(law: Evaluator, lows: Array, highs: Array, loc: Any, scale: Any) -> Array:
    """log P(low < loc + scale X < high) for each interval, to about 1e-10.

    `lows` and `highs` are flat, and either may have one element for all the intervals.
    """
    starts, ends = (lows - loc) / scale, (highs - loc) / scale
    if len(lows) >= len(highs) and highs.min() == math.inf:
        return law.evaluate("logsf", starts)
    if len(highs) >= len(lows) and lows.max() == -math.inf:
        return law.evaluate("logcdf", ends)

    # logcdf keeps its relative accuracy as it nears 0, so its differences serve in both tails.
    below = law.evaluate("logcdf", starts)
    log_p, share = _log_difference(law.evaluate("logcdf", ends), below)
    share /= np.minimum(-below, 1)  # the interval's share of the smaller tail
    if (is_far := below > -LEAST_UPPER_TAIL).any():
        from_above = _log_difference(law.evaluate("logsf", starts), law.evaluate("logsf", ends))
        log_p, share = np.where(is_far, from_above, (log_p, share))
    if (is_narrow := share < NARROW).any():
        widths = (highs - lows) / scale
        middles = starts + widths / 2
        by_density = law.evaluate("logpdf", middles) + np.log(widths)
        # At a small alpha, an interval of little probability may yet be wider than the spike. The
        # two then differ by more than the difference can be wrong.
        roundings = (1 + abs(by_density)) / abs(share) + abs(middles) / widths
        is_uneven = abs(by_density - log_p) > TAIL_ERROR * roundings
        log_p = np.where(is_narrow & ~is_uneven, by_density, log_p)
    return log_p
