"""Starts for the peaks that the scan's grid is too coarse to show.

They lie where a small change of shape matters much: beside alpha = 1 if loc is held in S1, beside
the edge of a nearly one-sided law, and where the data lie in a far tail. Two kinds of law can suit
a far tail. In a *crossover*, a nearly light tail gives way within the region to a faint power law,
of weight (2 - alpha)(1 +- beta). At an *extreme scale*, the region sees only a power law, or only a
constant, whatever the scale.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..._base.regions import Region
from ..data.thinning import Quantiles
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from .ascent import Ascent
from .scan import BETAS, QUARTILES, Scan

# A law has an edge from this |beta| up and this alpha down. Other laws' short tails are too gentle
# to make peaks of their own, and would only cost climbs.
EDGE_BETA, EDGE_ALPHA = 0.7, 1.3
# The |beta| of a start that comes down to an edge from afar, and of those that are put beside it,
# with these shares of the data beyond their modes.
MILD_BETA, STEEP_BETA, EDGE_LEVELS = 0.6, 0.99, np.array([0.003, 0.02, 0.06, 0.15, 0.3])
EXTREME_RATIO = 1e-6  # of a scale to the data's spread, at which the data see only a power law
LEAST_EXTREME_RATIO = 1e-120  # which keeps such a scale among the doubles, at a tiny alpha
# The weights of the power law that crossovers start with; and the region's probability over that
# weight, from where the light tail is nearly all of the region to where it is nearly none.
POWER_WEIGHTS = 1e-2, 1e-4, 1e-7, 1e-10
MASS_RATIOS = 1.0, 0.1, 0.02, 0.005, 0.002
# A tail is nearly light through beta too, at these alphas among others. Without them, data that
# span several decades above a threshold end on a lower peak of small alpha.
SKEWED_ALPHAS = 0.8, 1.2


def beside_alpha_1(likelihood: Likelihood, space: Space, quantiles: Quantiles) -> list[Parameters]:
    """Starts that the grid lacks when loc is held in S1.

    The location in S0 is then loc + beta tan(pi alpha / 2) scale. So a skewed law of alpha near 1
    can lie anywhere. Each is placed as if loc were free, and gets the alpha that takes it there.
    """
    loc, free = space.held["loc"], {k: value for k, value in space.held.items() if k != "loc"}
    shapes = [(1.0, beta) for beta in ([free["beta"]] if "beta" in free else BETAS) if beta]
    scan = Scan(likelihood, space._replace(held=free), quantiles, shapes)
    starts = []
    for p in scan.laws(scan.everywhere()[0]):
        alpha = 2 / math.pi * math.atan2(p.loc - loc, p.beta * p.scale) % 2
        if alpha > space.least_alpha:
            starts.append(Parameters("S1", alpha, p.beta, loc, p.scale))
    return starts


def _with_mode(p: Parameters, mode: float) -> Parameters:
    return p.moved(loc=mode - p.rough_mode)


def beside_edge(
    space: Space, found: list[Ascent], depths: Quantiles | None
) -> Iterator[Parameters]:
    """More starts, if the best peak's law has an edge. The caller adds their peaks to `found`.

    Beyond the edge lies only a faint tail, and each count of values that are left to that tail can
    have a peak of its own. A start with less skew and one with more show whether there are several.
    If so, the edge is tried at several quantiles of the data, unless `depths` is None.
    """

    def best() -> Parameters:
        return max(found, key=lambda peak: peak.value).parameters.to(space.for_starts)

    p = best()
    if "beta" in space.held or abs(p.beta) < EDGE_BETA or p.alpha > EDGE_ALPHA:
        return
    side = math.copysign(1, p.beta)
    for beta in (MILD_BETA, STEEP_BETA) if abs(p.beta) < STEEP_BETA else (MILD_BETA,):
        yield _with_mode(p.moved(beta=side * beta), p.loc + p.rough_mode)
    if depths and sum(side * peak.parameters.beta > 0 for peak in found) > 1:
        for mode in depths(EDGE_LEVELS if side > 0 else 1 - EDGE_LEVELS).tolist():
            yield _with_mode(best().moved(beta=side * STEEP_BETA), mode)


def _nearly_light(space: Space, tail: int, weight: float) -> tuple[float, float, float] | None:
    """alpha and beta whose tail has a power law of about that weight, and the weight they give."""
    most = space.most_alpha
    alpha, beta = space.held.get("alpha"), space.held.get("beta")
    if alpha is None:
        beta = beta or 0.0
        alpha = most - min(weight / (1 + tail * beta), most / 4) if 1 + tail * beta else most
    elif beta is None:
        beta = tail * (min(weight / (most - alpha), 1) - 1) if alpha < most else 0.0
    weight = (most - alpha) * (1 + tail * beta)
    return (alpha, beta, weight) if 0 < weight < 2 * POWER_WEIGHTS[0] else None


def crossovers(likelihood: Likelihood, space: Space, quantiles: Quantiles) -> list[Parameters]:
    """Laws whose light tail gives way to a faint power law within the region.

    Such a law can have a peak of its own, which no start in the law's bulk leads to. There is one
    for each weight, and more at SKEWED_ALPHAS if the shape is free. Each is moved to the data.
    """
    low, high = likelihood.observations.region[0][0], likelihood.observations.region[-1][1]
    median, found = quantiles.median, []
    tail = 1 if median - low <= high - median else -1  # the data crowd towards the bulk
    if not space.is_stable:
        tail = int(low > 0)
    if not tail or math.isinf(low if tail > 0 else high):
        return []
    is_shape_free = {"alpha", "beta"} <= set(space.free)
    spaces = [space, *(space.holding(alpha=alpha) for alpha in SKEWED_ALPHAS if is_shape_free)]
    shapes = dict.fromkeys(_nearly_light(s, tail, w) for s in spaces for w in POWER_WEIGHTS)
    for alpha, beta, weight in filter(None, shapes):
        masses = weight * np.array(MASS_RATIOS)[:, None]
        levels = masses * (1 - QUARTILES if tail > 0 else QUARTILES)
        scan = Scan(likelihood, space, quantiles, [(alpha, beta)])
        found += scan.laws(scan.refined(scan.matched("isf" if tail > 0 else "ppf", levels))[0])
    return found


def _extreme_waits(region: Region, alpha: float) -> list[tuple[float, float]]:
    """(loc, scale) beyond each end, where the law's tail is a power of (t / scale)^alpha."""
    ratio = max(EXTREME_RATIO ** (1 + 1 / alpha), LEAST_EXTREME_RATIO)
    scales = region[0][0] * ratio, region[-1][1] / ratio
    return [(0.0, scale) for scale in scales if 0 < scale < math.inf]


def _extreme_stable(region: Region, quantiles: Quantiles) -> list[tuple[float, float]]:
    """A narrow law in the region's widest gap and beyond each end, and a wide one across it all."""
    low, high, spread = region[0][0], region[-1][1], quantiles.spread
    gaps = [(before[1], after[0]) for before, after in itertools.pairwise(region)]
    locs = [sum(max(gaps, key=lambda gap: gap[1] - gap[0])) / 2] if gaps else []
    locs += [x for x in (low - spread, high + spread) if math.isfinite(x)]
    found = [(loc, EXTREME_RATIO * spread) for loc in locs]
    if math.isfinite(high - low):
        found.append((quantiles.median, (high - low) / EXTREME_RATIO))
    return found


def extreme_scales(space: Space, quantiles: Quantiles) -> list[Parameters]:
    """Laws whose scale is so small, or so large, that it no longer shows within the region."""
    region = quantiles.observations.region
    alpha = space.held.get("alpha", math.sqrt(space.most_alpha / 2))
    found = _extreme_stable(region, quantiles) if space.is_stable else _extreme_waits(region, alpha)
    return [space.admit(Parameters(space.for_starts, alpha, 0.0, *place)) for place in found]
