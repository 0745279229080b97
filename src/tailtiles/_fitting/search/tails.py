"""Starts for data that lie in a far tail, where the law's bulk does not show."""

import itertools
import math

import numpy as np

from ..._base.arguments import MITTAG_LEFFLER
from ..._base.regions import Region
from ..likelihood.likelihood import Likelihood
from ..likelihood.parameters import Parameters, Space
from .scan import QUARTILES, Quantiles, Scan

FAR = 2.0  # a region that is so many scales from the location lies in a far tail
EXTREME_RATIO = 1e-6  # of a scale to the data's spread, at which the data see only a power law
LEAST_EXTREME_RATIO = 1e-120  # which keeps such a scale among the doubles, at a tiny alpha
# The weights of the power law that crossovers start with; and the region's probability over that
# weight, from where the light tail is nearly all of the region to where it is nearly none.
POWER_WEIGHTS = 1e-2, 1e-4, 1e-7, 1e-10
MASS_RATIOS = 1.0, 0.1, 0.02, 0.005, 0.002


def far_tail(region: Region, median: float, p: Parameters) -> int:
    """1 or -1 if the region lies in p's far right or left tail, and otherwise 0."""
    centre = p.to("S0").loc if p.family == "S1" else p.loc
    if any(low - FAR * p.scale < centre < high + FAR * p.scale for low, high in region):
        return 0
    return 1 if median > centre else -1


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
    for each weight, placed as suits the data best.
    """
    low, high = likelihood.observations.region[0][0], likelihood.observations.region[-1][1]
    median, found = quantiles.median, []
    tail = 1 if median - low <= high - median else -1  # the data crowd towards the bulk
    if space.family == MITTAG_LEFFLER:
        tail = int(low > 0)
    if not tail or math.isinf(low if tail > 0 else high):
        return []
    shapes = dict.fromkeys(_nearly_light(space, tail, weight) for weight in POWER_WEIGHTS)
    for alpha, beta, weight in filter(None, shapes):
        masses = weight * np.array(MASS_RATIOS)[:, None]
        levels = masses * (1 - QUARTILES if tail > 0 else QUARTILES)
        scan = Scan(likelihood, space, quantiles, [(alpha, beta)])
        found += scan.laws(scan.matched("isf" if tail > 0 else "ppf", levels))
    return found


def _extreme_waits(region: Region, alpha: float) -> list[tuple[float, float]]:
    """A Mittag-Leffler law's tails are powers of (t / scale)^alpha, on either side of its scale."""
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


def extreme_scales(region: Region, space: Space, quantiles: Quantiles) -> list[Parameters]:
    """Laws whose scale is so small, or so large, that it no longer shows within the region."""
    alpha = space.held.get("alpha", math.sqrt(space.most_alpha / 2))
    if space.family == MITTAG_LEFFLER:
        found = _extreme_waits(region, alpha)
    else:
        found = _extreme_stable(region, quantiles)
    family = space.family if "loc" in space.held else "S0"
    return [space.admit(Parameters(family, alpha, 0.0, loc, scale)) for loc, scale in found]
