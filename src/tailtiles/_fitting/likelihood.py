"""The log-likelihood of observations under any law."""

import functools
import math

import numpy as np

from .._base import regions
from .._base.arguments import Array
from .._native import core
from .observations import Observations, overlaps
from .parameters import Parameters

CHUNK = 1 << 15  # values at a time, so that the temporaries stay in cache
SHAPES_KEPT = 8  # enough for one round of differences
# A pair that holds less than this share of its tail is so narrow that the density at its middle is
# more accurate than a difference of probabilities.
NARROW = 1e-5
LEAST_LOG_MASS = -1e9  # below it, the region's rounding error would swamp the likelihood


def unit_law(family: str, alpha: float, beta: float) -> tuple[core.Branches, core.Distribution]:
    """The whole law of that shape, at loc 0 and scale 1."""
    branches = core.Branches(family, alpha, beta, 0, 1)
    return branches, core.Distribution(branches, np.array(regions.LINE))


def _log_probabilities(distribution: core.Distribution, pairs: Array, widths: Array) -> Array:
    """Each from the tail that it lies in."""
    below, above = (distribution.evaluate(name, pairs) for name in ("logcdf", "logsf"))
    is_low = below[:, 1] < above[:, 0]
    whole = np.where(is_low, below[:, 1], above[:, 0])
    share = -np.expm1(np.where(is_low, below[:, 0], above[:, 1]) - whole)
    log_p = np.where(whole == -np.inf, whole, whole + np.log(share))
    if (narrow := share < NARROW).any():
        middles = pairs[narrow, 0] + widths[narrow] / 2
        log_p[narrow] = distribution.evaluate("logpdf", middles) + np.log(widths[narrow])
    return log_p


class Likelihood:
    """Every loc and scale of one shape shares that shape's interpolants."""

    def __init__(self, observations: Observations, weight_factor: float = 1.0) -> None:
        self.observations, self.weight_factor = observations, weight_factor
        self.unit_law = functools.lru_cache(SHAPES_KEPT)(unit_law)
        self._total, self._exact_total = observations.total, float(observations.counts.sum())
        self._has_repeats = bool(np.any(observations.counts != 1))
        self._bounds = bounds = np.array(observations.region)
        # A pair has a part in each of the region's intervals that it overlaps.
        first, last = overlaps(observations.region, observations.pairs)
        self._first_parts = np.cumsum(last - first) - (last - first)
        owner = np.repeat(np.arange(len(first)), last - first)
        within = bounds[first[owner] + np.arange(len(owner)) - self._first_parts[owner]]
        self._parts = np.clip(observations.pairs[owner], within[:, :1], within[:, 1:])

    @property
    def total(self) -> float:
        """The number of observations that it counts for."""
        return self.weight_factor * self._total

    def __call__(self, p: Parameters) -> float:
        """-inf where doubles cannot hold the law."""
        if not (math.isfinite(p.loc) and 0 < p.scale < math.inf):
            return -math.inf
        if p.family == "S1" and p.alpha == 1:  # where scale is no scale
            p = p.to("S0")
        branches, distribution = self.unit_law(p.family, p.alpha, p.beta)
        log_mass = self._log_mass(branches, p)
        if log_mass < LEAST_LOG_MASS:
            return -math.inf
        value = self.of_law(distribution, p.loc, p.scale) - self._total * log_mass
        return self.weight_factor * value if value < math.inf else -math.inf

    def _log_mass(self, branches: core.Branches, p: Parameters) -> float:
        if self.observations.region == regions.LINE:
            return 0.0
        bounds = (self._bounds - p.loc) / p.scale
        low, high = np.clip(bounds, *branches.support).T
        if not (low < high).any():
            return -math.inf
        try:
            return core.Distribution(branches, bounds[low < high]).log_mass
        except ValueError:  # too far in a light tail
            return -math.inf

    def of_law(self, distribution: core.Distribution, loc: float = 0, scale: float = 1) -> float:
        """That of loc + scale X, where X has the given distribution."""
        values, counts, _, pair_counts, _ = self.observations
        value = -self._exact_total * math.log(scale)
        for start in range(0, len(values), CHUNK):
            log_f = distribution.evaluate("logpdf", (values[start : start + CHUNK] - loc) / scale)
            value += (log_f * counts[start : start + CHUNK] if self._has_repeats else log_f).sum()
        if len(pair_counts):
            widths = (self._parts[:, 1] - self._parts[:, 0]) / scale
            log_p = _log_probabilities(distribution, (self._parts - loc) / scale, widths)
            value += (np.logaddexp.reduceat(log_p, self._first_parts) * pair_counts).sum()
        return float(value)
