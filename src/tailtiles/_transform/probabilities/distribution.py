"""The distribution functions of a user's map. Each value has an estimate of its error behind it."""

import math

import numpy as np

from ..._base.arguments import Array
from ..._base.caller import quiet
from ..._base.chunks import chunks
from ..._base.regions import Region
from ..probe.margins import MAX_UNRESOLVED
from ..probe.probe import Probe
from ..user_map import UNIT
from .areas import TINY, Amount, log_ratio
from .density import log_density
from .measure import CHUNK, Measure
from .quantiles import quantiles

LONG_ARRAY = 128  # points, from which polynomials serve
NEAR_1 = 0.99  # above it, the logarithm of a probability comes from its complement


class MapDistribution:
    """It meets the interface that the laws' members ask."""

    def __init__(self, probe: Probe, region: Region) -> None:
        self.measure = Measure(probe, region)

    @property
    @quiet
    def log_mass(self) -> float:
        """That of the region."""
        return min(float(log_ratio(np.array(self.measure.mass), UNIT**2)), 0.0)

    @quiet
    def evaluate(self, name: str, x: Array) -> Array:
        """One of the distribution functions, as a new array of x's shape."""
        self.measure.require_mass()
        flat = x.ravel()
        if name in ("ppf", "isf"):
            y = quantiles(self.measure, flat, name == "isf")
        elif (finite := np.isfinite(flat)).all():
            y = self._at_finite(name, flat, len(flat))
        else:
            is_whole = (flat < 0) if name.endswith("sf") else (flat > 0) & name.endswith("cdf")
            y = np.where(np.isnan(flat), np.nan, is_whole)
            y = np.log(y) if name.startswith("log") else y
            y[finite] = self._at_finite(name, flat[finite], len(flat))
        return y.reshape(x.shape)

    @quiet
    def between(self, x: Array, y: Array, logarithm: bool) -> Array:
        """P(x < X <= y), or its logarithm."""
        self.measure.require_mass()
        p = np.where(np.isnan(x) | np.isnan(y), np.nan, -np.inf if logarithm else 0)
        apart = np.flatnonzero(x < y)
        for part in chunks(len(apart), CHUNK):
            a, b = x[apart[part]], y[apart[part]]
            amount = self.measure.within(a, b, a == -np.inf, True, len(x) >= LONG_ARRAY)
            p[apart[part]] = self._share(amount, "cdf(x, y)", a, logarithm)
        return p

    def _share(self, amount: Amount, name: str, x: Array, logarithm: bool) -> Array:
        """Of the region's. One that underflows, error and all, is as right as it can be."""
        mass = self.measure.mass
        allowed = np.maximum(MAX_UNRESOLVED * amount.value, 0 if logarithm else TINY * mass)
        for point in x[~(amount.error <= allowed)][:1].tolist():
            side = (point, math.inf) if name.endswith("sf") else (-math.inf, point)
            self.measure.refuse(f"{name} at x={point!r}", (side,))
        value = np.minimum(amount.value, mass)
        return log_ratio(value, mass) if logarithm else value / mass

    def _at_finite(self, name: str, x: Array, length: int) -> Array:
        logarithm, is_upper = name.startswith("log"), name.endswith("sf")
        if name.endswith("pdf"):
            y = log_density(self.measure, x)
            return y if logarithm else np.exp(y)
        tail = self._tail_by_spans if length >= LONG_ARRAY else self.measure.tail
        y = self._share(tail(x, is_upper), name, x, logarithm)
        if logarithm:
            near_1 = np.flatnonzero(y > math.log(NEAR_1))
            y[near_1] = np.log1p(-tail(x[near_1], not is_upper).value / self.measure.mass) + 0.0
        return y

    def _tail_by_spans(self, x: Array, is_upper: bool) -> Amount:
        """The error is given as 0 wherever a whole span is known to be good."""
        value, error = np.empty(len(x)), np.zeros(len(x))
        for part, spans, span in self.measure.spans_holding(x):
            side = span + spans.count * is_upper
            within = spans.curves.probability(side, spans.curves.share_at(side, x[part]))
            value[part] = spans.base.value.take(side) + within
            if (doubtful := spans.is_doubtful.take(side)).any():
                side, within = side[doubtful], within[doubtful]
                error[part][doubtful] = spans.base.error[side] + spans.error_within(side, within)
        if error.any() and (poor := ~(error <= MAX_UNRESOLVED * value)).any():
            value[poor], error[poor] = self.measure.tail(x[poor], is_upper)
        return Amount(value, error)
