"""At a small alpha the density has a narrow spike, so each value near it makes a peak in loc.

Newton's method stays on whichever of those peaks it starts from. So the spike is tried on other
values, before a climb and after it. Where rows have their own bounds, the spike can also shrink
onto one value without limit, which is a pole and no estimate.
"""

import math

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER, Array
from ..data.observations import Observations
from ..likelihood.admissible import TIE_CLEARANCE
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters
from .ascent import TOLERANCE

SMOOTH_COUNT = 30  # with more values than this in the spike, their peaks merge
MOST_MOVES = 12  # from one value to a likelier one; each tries dozens of laws, so they must end
# So many other peaks in loc are climbed, if they lack no more log-likelihood than this. A climb in
# the other parameters seldom makes up more.
MOST_RIVALS, RIVAL_MARGIN = 2, 2.0
# With a scale under this share of the distance to the second nearest value, every other value sees
# only the law's power tail.
COLLAPSED = 0.01


def makes_peaks(alpha: float, count: int) -> bool:
    """Whether so few of that count of values lie in the spike that each has a peak of its own."""
    if alpha >= 1 or not count:
        return False
    # The spike's probability: the symmetric density at 0, times the width of its parabola.
    log_area = 1.5 * math.lgamma(1 / alpha) - 0.5 * math.lgamma(3 / alpha)
    return count * math.exp(log_area) / (math.pi * alpha) <= SMOOTH_COUNT


def _on_nearby_values(values: Array, p: Parameters, mode: float) -> list[Parameters]:
    """p, moved so that its mode lies on a value: on each of the nearest, and on a few far ones."""
    distances = np.geomspace(1, len(values) + 1, 2 * len(values).bit_length()).astype(int)
    ranks = np.searchsorted(values, p.loc + mode) + np.append(distances - 1, -distances)
    nearby = values[np.unique(ranks.clip(0, len(values) - 1))]
    return [p.moved(loc=x - mode) for x in nearby.tolist()]


def best_loc(likelihood: Likelihood, p: Parameters) -> Parameters:
    """The likeliest law of p's shape and scale with its spike on a value, or else p."""
    values, mode = likelihood.observations.values, p.rough_mode
    for _ in range(MOST_MOVES):
        best = max(_on_nearby_values(values, p, mode), key=likelihood)
        if likelihood(best) <= likelihood(p) + TOLERANCE:
            break
        p = best
    return p


def rivals(likelihood: Likelihood, p: Parameters) -> list[Parameters]:
    """The likeliest starts beside the peak at p that may lead to other peaks in loc.

    A peak that is lower at p's shape, or a mere shoulder, may be higher once the shape suits it.
    """
    top = likelihood(p)

    def is_rival(q: Parameters) -> bool:
        if likelihood(q) > top + TOLERANCE:
            return True
        if likelihood(q) < top - RIVAL_MARGIN:
            return False
        # On p's own slope, the midpoint would lie above the chord.
        return likelihood(p.moved(loc=p.loc / 2 + q.loc / 2)) < top / 2 + likelihood(q) / 2

    nearby = _on_nearby_values(likelihood.observations.values, p, p.rough_mode)
    return sorted(filter(is_rival, nearby), key=likelihood, reverse=True)[:MOST_RIVALS]


def has_collapsed(p: Parameters, observations: Observations) -> bool:
    """Whether the law has shrunk onto one value, which lies within few observations' own bounds.

    The others see only a power law, whatever the scale. So with k observations at that value, and m
    whose bounds hold it, the likelihood has no peak there, but a pole, if alpha < k / (m - k).
    """
    values, counts, _, pair_counts, _, bounds = observations
    if bounds is None or p.parameterization == MITTAG_LEFFLER or len(values) < 2:
        return False
    distances = abs(values - p.loc)
    value = values[distances.argmin()]
    is_at = values == value
    if is_at.all() or max(p.scale, distances.min()) > COLLAPSED * distances[~is_at].min():
        return False
    holds = (bounds.lows <= value) & (value <= bounds.highs)
    k, m = counts[is_at].sum(), (np.append(counts, pair_counts) * holds).sum()
    return bool(p.alpha * (m - k) <= TIE_CLEARANCE * k)
