"""The log-likelihood of observations under any law.

It is the sum of log f(x) over the values and log P(pair) over the pairs, less log P(region), or
log P(bounds), for each observation. What costs is a new shape, for which the core builds tables.
So each law is taken as loc + scale X, and all the laws of one shape share the unit law X.
"""

import functools
import math
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.arguments import MITTAG_LEFFLER, Array
from ..._base.chunks import chunks
from ..._base.ranges import expand_ranges
from ..._base.regions import LINE
from ..._native import core
from ..data.observations import Bounds, Observations, overlaps, tally
from .parameters import Parameters
from .probabilities import Evaluator, Stack, log_probabilities, whole_law

CHUNK = 1 << 15  # values at a time, so that the temporaries stay in cache
SHAPES_KEPT = 8  # with fewer, one Hessian's differences would build a shape's tables twice
LEAST_LOG_MASS = -1e9  # below it, the region's rounding error would swamp the likelihood


def _parts_of_pairs(observations: Observations) -> tuple[Bounds, NDArray[np.intp]]:
    """What could have been recorded of each pair, as lows and highs, and each one's first part.

    A pair has a part in each of the region's intervals that it overlaps.
    """
    pairs, bounds = observations.pairs, observations.bounds
    if bounds:
        own = bounds.take(slice(len(observations.values), None))
        return Bounds(*(end.clip(*own) for end in pairs.T)), np.arange(len(pairs))
    first, last = overlaps(observations.region, pairs)
    counts = last - first
    owner, interval = expand_ranges(first, counts)
    lows, highs = np.array(observations.region)[interval].T
    return Bounds(*(end.clip(lows, highs) for end in pairs[owner].T)), np.cumsum(counts) - counts


def _distinct_bounds(observations: Observations, bounds: Bounds) -> tuple[Bounds, Array]:
    """The distinct bounds and their counts. A thousand policies may share three deductibles."""
    counts = observations.counts
    if len(observations.pairs):
        counts = np.append(counts, observations.pair_counts)
    # Counting along one side is quick, and spares a copy of bounds that hardly repeat.
    if 2 * len(np.unique(max(bounds, key=len))) > len(counts):
        return bounds, counts
    sides, counts = tally(bounds, counts)
    return Bounds(*sides), counts


class Likelihood:
    """The log-likelihood of some observations, as a function of `Parameters`.

    Its value is multiplied by `weight_factor`, as if every weight were.
    """

    def __init__(self, observations: Observations, weight_factor: float = 1.0) -> None:
        self.observations, self.weight_factor = observations, weight_factor
        self.total = weight_factor * observations.total  # the observations that it counts for
        self.unit_law = functools.lru_cache(SHAPES_KEPT)(whole_law)
        self._known: dict[Parameters, float] = {}  # a search ranks the same laws again and again

        values, counts, pairs, _, region, bounds = observations
        self._count_of_values = float(counts.sum())
        has_repeats = (counts != 1).any()
        self._chunks = [
            (values[rows], counts[rows] if has_repeats else None)
            for rows in chunks(len(values), CHUNK)
        ]
        self._region = None if bounds or region == LINE else np.array(region).T.copy()
        if len(pairs):
            self._parts, self._first_parts = _parts_of_pairs(observations)
        if bounds:
            self._bounds, self._bound_counts = _distinct_bounds(observations, bounds)

    def __call__(self, p: Parameters) -> float:
        """The log-likelihood of the law p, or -inf where doubles cannot hold that law."""
        value = self._known.get(p)
        if value is None:
            value = self._known[p] = self._at(p)
        return value

    def _at(self, p: Parameters) -> float:
        shape, scale, is_wait = p[:3], p.scale, p.parameterization == MITTAG_LEFFLER
        if not (math.isfinite(p.loc) and 0 < scale < math.inf):
            return -math.inf
        if is_wait and scale < sys.float_info.min:  # a subnormal scale has lost its digits
            return -math.inf
        loc = p.unit_loc
        if is_wait and not self._can_divide_by(scale):
            distribution, scale = whole_law(*shape, scale), 1.0
        else:
            distribution = self.unit_law(*shape)
        log_mass = self._log_mass(distribution, loc, scale)
        if not log_mass >= LEAST_LOG_MASS:
            return -math.inf
        value = self.weight_factor * self.of_law(distribution, loc, scale) - self.total * log_mass
        return float(value) if value < math.inf else -math.inf

    def of_stack(self, stack: Stack, loc: Array, scale: Array) -> Array:
        """Many laws' values, to about 1e-10. `loc`, `scale` and the result are (shapes, places)."""
        loc, scale = loc[..., None], scale[..., None]
        value = self.weight_factor * self.of_law(stack, loc, scale)
        if self._region is not None:
            lows, highs = self._region
            log_mass = np.logaddexp.reduce(log_probabilities(stack, lows, highs, loc, scale), -1)
            value = np.where(log_mass >= LEAST_LOG_MASS, value - self.total * log_mass, -np.inf)
        return np.where(value < np.inf, value, -np.inf)

    def _can_divide_by(self, scale: float) -> bool:
        """Whether every wait over the scale is a double, which at a tiny alpha it may not be."""
        least, most = self._magnitudes
        return least / scale >= sys.float_info.min and most / scale < math.inf

    @functools.cached_property
    def _magnitudes(self) -> tuple[float, float]:
        """The least and the greatest positive number in the observations."""
        values, _, pairs, _, region, bounds = self.observations
        arrays = values, pairs, np.array(region), *(bounds or ())
        return (
            min(float(x.min(where=x > 0, initial=math.inf)) for x in arrays),
            max(float(x.max(where=x < math.inf, initial=0.0)) for x in arrays),
        )

    def _log_mass(self, distribution: core.Distribution, loc: float, scale: float) -> float:
        """The log of the region's probability; 0 if each observation has bounds of its own."""
        if self._region is None:
            return 0.0
        # The mass counts once for each observation, so it is taken to full precision.
        starts, ends = (self._region - loc) / scale
        return float(np.logaddexp.reduce(distribution.between(starts, ends, True)))

    def of_law(self, law: Evaluator, loc: Any = 0.0, scale: Any = 1.0) -> Any:
        """The log-likelihood of loc + scale X, where X has the given law.

        Each observation is conditioned on its own bounds here, but not on the region. `loc` and
        `scale` are numbers, or arrays whose last axis has length 1 and is left out of the result.
        """
        value = -self._count_of_values * np.log(scale[..., 0] if type(law) is Stack else scale)
        for values, counts in self._chunks:
            log_f = law.evaluate("logpdf", (values - loc) / scale)
            value += np.add.reduce(log_f if counts is None else log_f * counts, -1)
        if len(counts := self.observations.pair_counts):
            log_p = log_probabilities(law, *self._parts, loc, scale)
            if log_p.shape[-1] > len(counts):
                log_p = np.logaddexp.reduceat(log_p, self._first_parts, -1)
            value += np.add.reduce(log_p * counts, -1)
        for rows in chunks(len(self._bound_counts), CHUNK) if self.observations.bounds else ():
            log_masses = log_probabilities(law, *self._bounds.take(rows), loc, scale)
            value -= np.add.reduce(log_masses * self._bound_counts[rows], -1)
            value = np.where(log_masses.min(-1) >= LEAST_LOG_MASS, value, -np.inf)
        return value
