"""At a small alpha the density has a narrow spike, so each value near it makes a peak in loc."""

import math

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER
from ..data.observations import Observations
from ..likelihood.admissible import TIE_CLEARANCE
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters

SMOOTH_COUNT = 30  # with more values than this in the spike, their peaks merge
THIN_SIDE_ALPHA = 0.45  # below it, the few values on a skewed law's thin side make peaks too
MOST_MOVES = 12
COLLAPSED = 0.01  # a scale, over the distance to the second nearest value


def makes_peaks(p: Parameters, likelihood: Likelihood, count: int) -> bool:
    """In this likelihood, which may stand for a greater count of values."""
    alpha, own_count = p.alpha, len(likelihood.observations.values)
    if alpha >= 1 or not own_count:
        return False
    # The spike's probability: the symmetric density at 0, times the width of its parabola.
    log_area = 1.5 * math.lgamma(1 / alpha) - 0.5 * math.lgamma(3 / alpha)
    share = math.exp(log_area) / (math.pi * alpha)
    is_thin_side = alpha < THIN_SIDE_ALPHA and 0 < share * count * (1 - abs(p.beta)) <= SMOOTH_COUNT
    return is_thin_side or share * count <= SMOOTH_COUNT or share * own_count <= 1


def best_loc(likelihood: Likelihood, p: Parameters, tolerance: float) -> Parameters:
    """The likeliest law of p's shape and scale with its spike on a value, or else p."""
    values = likelihood.observations.values
    mode = p.scale * float(likelihood.unit_law(p.family, p.alpha, p.beta)[0].rough_mode())
    steps = np.geomspace(1, len(values) + 1, 2 * len(values).bit_length()).astype(int)
    highest = likelihood(p)
    for _ in range(MOST_MOVES):
        ranks = np.searchsorted(values, p.loc + mode) + np.r_[steps - 1, -steps]
        nearby = values[np.unique(np.clip(ranks, 0, len(values) - 1))].tolist()
        value, best = max((likelihood(q := p.moved(loc=x - mode)), q) for x in nearby)
        if value <= highest + tolerance:
            break
        highest, p = value, best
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
