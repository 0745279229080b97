"""At a small alpha the density has a narrow spike, so each value near it makes a peak in loc."""

import math

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER
from ..._native import core
from ..data.observations import Observations
from ..likelihood.admissible import TIE_CLEARANCE
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters

SMOOTH_COUNT = 30  # with more values than this in the spike, their peaks merge
MOST_MOVES = 12  # from one value to a likelier one
COLLAPSED = 0.01  # a scale, over the distance to the second nearest value


def makes_peaks(alpha: float, count: int) -> bool:
    """Whether so few of that count of values lie in the spike that each has a peak of its own."""
    if alpha >= 1 or not count:
        return False
    # The spike's probability: the symmetric density at 0, times the width of its parabola.
    log_area = 1.5 * math.lgamma(1 / alpha) - 0.5 * math.lgamma(3 / alpha)
    return count * math.exp(log_area) / (math.pi * alpha) <= SMOOTH_COUNT


def best_loc(likelihood: Likelihood, p: Parameters, tolerance: float) -> Parameters:
    """The likeliest law of p's shape and scale with its spike on a value, or else p."""
    values = likelihood.observations.values
    mode = p.scale * float(core.Branches(p.family, p.alpha, p.beta, 0, 1).rough_mode())
    # The values that are tried lie so many ranks away: all the nearest, and a few far ones.
    distances = np.geomspace(1, len(values) + 1, 2 * len(values).bit_length()).astype(int)
    offsets = np.append(distances - 1, -distances)
    for _ in range(MOST_MOVES):
        ranks = np.searchsorted(values, p.loc + mode) + offsets
        nearby = values[np.unique(np.clip(ranks, 0, len(values) - 1))].tolist()
        best = max((p.moved(loc=x - mode) for x in nearby), key=likelihood)
        if likelihood(best) <= likelihood(p) + tolerance:
            break
        p = best
    return p


def has_collapsed(p: Parameters, observations: Observations) -> bool:
    """Whether the law has shrunk onto one value, which lies within few observations' own bounds.

    The others see only a power law, whatever the scale. So with k observations at that value, and m
    whose bounds hold it, the likelihood has no peak there, but a pole, if alpha < k / (m - k).
    """
    values, counts, _, pair_counts, _, bounds = observations
    if bounds is None or p.family == MITTAG_LEFFLER or len(values) < 2:
        return False
    distances = abs(values - p.loc)
    value = values[distances.argmin()]
    is_at = values == value
    if is_at.all() or max(p.scale, distances.min()) > COLLAPSED * distances[~is_at].min():
        return False
    holds = (bounds.lows <= value) & (value <= bounds.highs)
    k, m = counts[is_at].sum(), (np.append(counts, pair_counts) * holds).sum()
    return bool(p.alpha * (m - k) <= TIE_CLEARANCE * k)
