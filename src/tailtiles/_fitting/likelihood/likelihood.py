"""The log-likelihood of observations under any law."""

import functools
import math
import sys

import numpy as np
from numpy.typing import NDArray

from ..._base import regions
from ..._base.arguments import MITTAG_LEFFLER, Array
from ..._base.chunks import chunks
from ..._native import core
from ..data.observations import Bounds, Observations, overlaps, take, tally
from .parameters import Parameters

CHUNK = 1 << 15  # values at a time, so that the temporaries stay in cache
SHAPES_KEPT = 8  # enough for one Hessian's differences
# An interval that holds less than this share of its tail is so narrow that the density at its
# middle is more accurate than a difference of probabilities.
NARROW = 1e-5
# Where logcdf is nearer to 0 than this, it is about to underflow, and only logsf is accurate.
LEAST_UPPER_TAIL = 1e-280
LEAST_LOG_MASS = -1e9  # below it, the region's rounding error would swamp the likelihood


def whole_law(
    family: str, alpha: float, beta: float, scale: float = 1.0
) -> tuple[core.Branches, core.Distribution]:
    """The untruncated law of that shape, at loc 0."""
    branches = core.Branches(family, alpha, beta, 0, scale)
    return branches, core.Distribution(branches, np.array(regions.LINE))


def log_probabilities(
    distribution: core.Distribution, lows: Array, highs: Array, loc: float = 0, scale: float = 1
) -> Array:
    """That loc + scale X lies in each interval. Either side may have one element for them all."""
    starts, ends = (lows - loc) / scale, (highs - loc) / scale
    if len(starts) >= len(ends) and ends.min() == math.inf:
        return distribution.evaluate("logsf", starts)
    if len(ends) >= len(starts) and starts.max() == -math.inf:
        return distribution.evaluate("logcdf", ends)
    # logcdf keeps its relative accuracy as it nears 0, so its differences serve in both tails.
    inner, outer = distribution.evaluate("logcdf", starts), distribution.evaluate("logcdf", ends)
    share = -np.expm1(inner - outer)
    log_p: Array = np.where(outer == -np.inf, outer, outer + np.log(share))
    is_narrow = share < NARROW * np.minimum(-inner, 1)
    if (far := np.broadcast_to(inner > -LEAST_UPPER_TAIL, log_p.shape)).any():
        outer, inner = (distribution.evaluate("logsf", take(z, far)) for z in (starts, ends))
        share = -np.expm1(inner - outer)
        log_p[far] = np.where(outer == -np.inf, outer, outer + np.log(share))
        is_narrow[far] = share < NARROW
    if is_narrow.any():
        widths = (take(highs, is_narrow) - take(lows, is_narrow)) / scale
        middles = take(starts, is_narrow) + widths / 2
        log_p[is_narrow] = distribution.evaluate("logpdf", middles) + np.log(widths)
    return log_p


def _parts_of_pairs(observations: Observations) -> tuple[Array, NDArray[np.intp]]:
    """What could have been recorded of each pair, as lows and highs, and each one's first part.

    A pair has a part in each of the region's intervals that it overlaps.
    """
    pairs, bounds = observations.pairs, observations.bounds
    if bounds:
        own = bounds.take(slice(len(observations.values), None))
        return np.clip(pairs.T, own.lows, own.highs), np.arange(len(pairs))
    first, last = overlaps(observations.region, pairs)
    first_parts = np.cumsum(last - first) - (last - first)
    owner = np.repeat(np.arange(len(first)), last - first)
    interval = first[owner] + np.arange(len(owner)) - first_parts[owner]
    lows, highs = np.array(observations.region)[interval].T
    return np.clip(pairs[owner].T, lows, highs), first_parts


def _distinct_bounds(observations: Observations) -> tuple[Bounds, Array]:
    """With their counts. A thousand policies may share three deductibles."""
    if observations.bounds is None:
        return Bounds(np.empty(0), np.empty(0)), np.empty(0)
    counts = observations.counts
    if len(observations.pairs):
        counts = np.append(counts, observations.pair_counts)
    # Counting along one side is quick, and spares a copy of bounds that hardly repeat.
    if 2 * len(np.unique(max(observations.bounds, key=len))) > len(counts):
        return observations.bounds, counts
    sides, counts = tally(observations.bounds, counts)
    return Bounds(*sides), counts


class Likelihood:
    """Every loc and scale of one shape shares that shape's interpolants.

    Its value is multiplied by `weight_factor`, as if every weight were.
    """

    def __init__(self, observations: Observations, weight_factor: float = 1.0) -> None:
        self.observations, self.weight_factor = observations, weight_factor
        self.unit_law = functools.lru_cache(SHAPES_KEPT)(whole_law)
        self._total, self._exact_total = observations.total, float(observations.counts.sum())
        self._has_repeats = bool(np.any(observations.counts != 1))
        self._known: dict[Parameters, float] = {}  # a search ranks the same laws again and again
        self._intervals = np.array(observations.region)
        (self._part_lows, self._part_highs), self._first_parts = _parts_of_pairs(observations)
        self._bounds, self._bound_counts = _distinct_bounds(observations)

    @property
    def total(self) -> float:
        """The number of observations that it counts for."""
        return self.weight_factor * self._total

    def __call__(self, p: Parameters) -> float:
        """-inf where doubles cannot hold the law."""
        if p not in self._known:
            self._known[p] = self._at(p)
        return self._known[p]

    def _at(self, p: Parameters) -> float:
        if not (math.isfinite(p.loc) and 0 < p.scale < math.inf):
            return -math.inf
        if p.family == "S1" and p.alpha == 1:  # where `scale` also moves the law
            p = p.to("S0")
        if p.family == MITTAG_LEFFLER and p.scale < sys.float_info.min:  # it has lost its digits
            return -math.inf
        if p.family == MITTAG_LEFFLER and not self._can_divide_by(p.scale):
            branches, distribution = whole_law(p.family, p.alpha, p.beta, p.scale)
            p = p.moved(scale=1.0)
        else:
            branches, distribution = self.unit_law(p.family, p.alpha, p.beta)
        log_mass = self._log_mass(branches, p)
        if log_mass < LEAST_LOG_MASS:
            return -math.inf
        value = self.of_law(distribution, p.loc, p.scale) - self._total * log_mass
        return self.weight_factor * value if value < math.inf else -math.inf

    def _can_divide_by(self, scale: float) -> bool:
        """Whether the waits over it are all doubles. At a tiny alpha, likely ones need not be."""
        least, most = self._magnitudes
        return least / scale >= sys.float_info.min and most / scale < math.inf

    @functools.cached_property
    def _magnitudes(self) -> tuple[float, float]:
        """The least and the greatest positive number in the observations."""
        values, _, pairs, _, _, bounds = self.observations
        arrays = values, pairs, self._intervals, *(bounds or ())
        return (
            min(float(x.min(where=x > 0, initial=math.inf)) for x in arrays),
            max(float(x.max(where=x < math.inf, initial=0.0)) for x in arrays),
        )

    def _log_mass(self, branches: core.Branches, p: Parameters) -> float:
        """That of the region, unless each observation has bounds of its own."""
        if self.observations.region == regions.LINE or self.observations.bounds:
            return 0.0
        intervals = (self._intervals - p.loc) / p.scale
        first, last = branches.support
        overlap = np.maximum(intervals[:, 0], first) < np.minimum(intervals[:, 1], last)
        if not overlap.any():
            return -math.inf
        try:
            return core.Distribution(branches, intervals[overlap]).log_mass
        except ValueError:  # too far in a light tail
            return -math.inf

    def of_law(self, distribution: core.Distribution, loc: float = 0, scale: float = 1) -> float:
        """That of loc + scale X, where X has the given distribution.

        Each observation is conditioned on its own bounds here, but not on the region.
        """
        values, counts, _, pair_counts, _, _ = self.observations
        value = -self._exact_total * math.log(scale)
        for rows in chunks(len(values), CHUNK):
            log_f = distribution.evaluate("logpdf", (values[rows] - loc) / scale)
            value += (log_f * counts[rows] if self._has_repeats else log_f).sum()
        if len(pair_counts):
            log_p = log_probabilities(distribution, self._part_lows, self._part_highs, loc, scale)
            if len(log_p) > len(pair_counts):
                log_p = np.logaddexp.reduceat(log_p, self._first_parts)
            value += (log_p * pair_counts).sum()
        for rows in chunks(len(self._bound_counts), CHUNK):
            log_masses = log_probabilities(distribution, *self._bounds.take(rows), loc, scale)
            if not log_masses.min() >= LEAST_LOG_MASS:
                return -math.inf
            value -= (log_masses * self._bound_counts[rows]).sum()
        return float(value)
