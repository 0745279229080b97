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
from ..likelihood.parameters import Parameters, Space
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


def can_move(space: Space) -> bool:
    """Whether the spike can be put elsewhere: by loc, or in S0 by beta."""
    return "loc" in space.free or (space.parameterization == "S0" and "beta" in space.free)


def _shifted(space: Space, p: Parameters, distance: float) -> Parameters:
    """p, with its spike moved by about that distance. In S0 the spike lies at loc - offset."""
    if "loc" in space.free:
        return p.moved(loc=p.loc + distance)
    beta = p.beta - distance / (p.scale * math.tan(math.pi / 2 * p.alpha))
    return p.moved(beta=min(max(beta, -1.0), 1.0))


def _distances_to_values(values: Array, p: Parameters) -> list[float]:
    """From p's mode to each of the nearest values, and to a few far ones."""
    mode = p.loc + p.rough_mode
    steps = np.geomspace(1, len(values) + 1, 2 * len(values).bit_length()).astype(int)
    ranks = np.searchsorted(values, mode) + np.append(steps - 1, -steps)
    return list(map(float, values[np.unique(ranks.clip(0, len(values) - 1))] - mode))


def best_loc(likelihood: Likelihood, space: Space, p: Parameters) -> Parameters:
    """The likeliest law like p with its spike on a value, or else p."""
    for _ in range(MOST_MOVES):
        distances = _distances_to_values(likelihood.observations.values, p)
        best = max((_shifted(space, p, distance) for distance in distances), key=likelihood)
        if likelihood(best) <= likelihood(p) + TOLERANCE:
            break
        p = best
    return p


def rivals(likelihood: Likelihood, space: Space, p: Parameters) -> list[Parameters]:
    """The likeliest starts beside the peak at p that may lead to other peaks in loc.

    A peak that is lower at p's shape, or a mere shoulder, may be higher once the shape suits it.
    """
    top = likelihood(p)

    def is_rival(distance: float) -> bool:
        value = likelihood(_shifted(space, p, distance))
        if not top - RIVAL_MARGIN <= value <= top + TOLERANCE:
            return value > top
        # On p's own slope, the midpoint would lie above the chord.
        return likelihood(_shifted(space, p, distance / 2)) < top / 2 + value / 2

    distances = filter(is_rival, _distances_to_values(likelihood.observations.values, p))
    starts = (_shifted(space, p, distance) for distance in distances)
    return sorted(starts, key=likelihood, reverse=True)[:MOST_RIVALS]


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
