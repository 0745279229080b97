"""The distribution functions of a user's map. Each value has an estimate of its error behind it."""

import math
from collections.abc import Callable

import numpy as np

from ..._base.arguments import Array
from ..._base.caller import quiet, warn
from ..._base.chunks import chunks
from ..._base.regions import Region
from ..probe.margins import MAX_UNRESOLVED
from ..probe.probe import Probe
from ..user_map import UNIT, Mask
from .areas import TINY, Probability, log_ratio
from .cells import TooManyKinksError
from .density import log_density
from .measure import CHUNK, Measure
from .quantiles import quantiles

LONG_ARRAY = 128  # points, from which polynomials serve
# Where f has many kinks, polynomials serve only from LONG_KINKED_ARRAY points. If they take too
# long, up to MOST_KINKED_POINTS get their own areas.
LONG_KINKED_ARRAY, MOST_KINKED_POINTS = 1024, 2**15
NEAR_1 = 0.99  # above it, the logarithm of a probability comes from its complement


def _warn_of_estimates(name: str, x: Array, is_estimate: Mask) -> None:
    if count := np.count_nonzero(is_estimate):
        warn(
            f"{name} is only an estimate at {count:,} of {len(x):,} points, the first at "
            f"x={float(x[is_estimate][0])!r}: its error there may pass {MAX_UNRESOLVED:g} of the "
            "value, but is negligible beside the whole law. A tail keeps its digits only where f "
            "has it at u = 0 or v = 0, and does not round its argument",
            RuntimeWarning,
        )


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
        a, b = x[apart], y[apart]

        def within(part: slice, is_long: bool) -> Probability:
            probability = self.measure.within(a[part], b[part], a[part] == -np.inf, True, is_long)
            return self.measure.exact_at_ends(a[part], b[part], probability)

        probability, _ = self._checked("cdf(x, y)", a, within, len(x), CHUNK, logarithm)
        p[apart] = self._share(probability, logarithm)
        return p

    def _checked(
        self,
        name: str,
        x: Array,
        find: Callable[[slice, bool], Probability],
        length: int,
        at_once: int,
        logarithm: bool,
    ) -> tuple[Array, bool]:
        """The probabilities at x, and whether they came from polynomials.

        `find` gives those of a slice, by polynomials or else by areas. `length` is the call's.
        """
        areas = self.measure.areas

        def find_all(at_once: int, is_long: bool) -> tuple[Array, bool]:
            value, is_estimate = np.empty(len(x)), np.zeros(len(x), bool)
            for part in chunks(len(x), at_once):
                probability = find(part, is_long)
                value[part] = probability.value
                is_estimate[part] = self._check(name, x[part], probability, logarithm)
            _warn_of_estimates(name, x, is_estimate)
            return value, is_long

        if not areas.kinks.are_many:
            return find_all(at_once, length >= LONG_ARRAY)
        if length >= LONG_KINKED_ARRAY:
            try:
                return find_all(at_once, True)
            except TooManyKinksError:
                if length > MOST_KINKED_POINTS:
                    raise
        return find_all(areas.at_once, False)  # a few at a time, so that a refusal comes early

    def _check(self, name: str, x: Array, probability: Probability, logarithm: bool) -> Mask:
        """Which are mere estimates. It raises for those that will not do even as such."""
        mass = self.measure.mass
        if not probability.error.any():
            return np.zeros(len(x), bool)
        # A probability that underflows, error and all, is as right as it can be.
        allowed = np.maximum(MAX_UNRESOLVED * probability.value, 0 if logarithm else TINY * mass)
        is_poor: Mask = ~(probability.error <= allowed)
        is_negligible = (probability.error <= MAX_UNRESOLVED * mass) & (not logarithm)
        for point in x[is_poor & ~is_negligible][:1].tolist():
            tail = (point, math.inf) if name.endswith("sf") else (-math.inf, point)
            self.measure.refuse(f"{name} at x={point!r}", (tail,))
        return is_poor

    def _share(self, value: Array, logarithm: bool) -> Array:
        """Of the region's."""
        mass = self.measure.mass
        value = np.minimum(value, mass)
        return log_ratio(value, mass) if logarithm else value / mass

    def _at_finite(self, name: str, x: Array, length: int) -> Array:
        logarithm, is_upper = name.startswith("log"), name.endswith("sf")
        if name.endswith("pdf"):
            y, is_estimate = log_density(self.measure, x, allows_estimates=not logarithm)
            _warn_of_estimates(name, x, is_estimate)
            return y if logarithm else np.exp(y)

        def tail(part: slice, is_long: bool) -> Probability:
            return self._tail(x[part], is_upper, is_long)

        value, is_long = self._checked(name, x, tail, length, max(len(x), 1), logarithm)
        y = self._share(value, logarithm)
        if logarithm:
            near_1 = np.flatnonzero(y > math.log(NEAR_1))
            complement = self._tail(x[near_1], not is_upper, is_long).value
            y[near_1] = np.log1p(-complement / self.measure.mass) + 0.0
        return y

    def _tail(self, x: Array, is_upper: bool, is_long: bool) -> Probability:
        probability = (self._tail_by_subcells if is_long else self.measure.tail)(x, is_upper)
        if not len(x) or not self.measure.support.is_reached_by(x):
            return probability
        far = np.full(len(x), np.inf)
        a, b = (x, far) if is_upper else (-far, x)
        return self.measure.exact_at_ends(a, b, probability)

    def _tail_by_subcells(self, x: Array, is_upper: bool) -> Probability:
        """The error is given as 0 wherever a whole subcell is known to be good."""
        value, error = np.empty(len(x)), np.zeros(len(x))
        for part, subcells, subcell in self.measure.subcells_holding(x):
            origin = subcell + subcells.count * is_upper
            within = subcells.curves.probability(origin, subcells.curves.share_at(origin, x[part]))
            value[part] = subcells.base.value.take(origin) + within
            if (doubtful := subcells.is_doubtful.take(origin)).any():
                origin, within = origin[doubtful], within[doubtful]
                error_within = subcells.error_within(origin, within)
                error[part][doubtful] = subcells.base.error[origin] + error_within
        if error.any() and (poor := ~(error <= MAX_UNRESOLVED * value)).any():
            value[poor], error[poor] = self.measure.tail(x[poor], is_upper)
        return Probability(value, error)
