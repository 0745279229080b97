"""The distribution functions of a user's map: each value is returned, warned of or refused.

Each has an estimate of its error behind it. With e for MOST_UNRESOLVED, a probability is

    returned       if its error is at most e times itself;
    warned of      if its error is at most e times the region's mass, so that a plot's grid works;
    refused        otherwise, and in place of a warning if its logarithm was asked for.

`density.py` and `quantiles.py` have the rules for their own values. Arrays are flat, except in
`evaluate`. `name` is that of the member, from "pdf" to "isf".
"""

from collections.abc import Iterable

import numpy as np

from ..._base.arguments import Array
from ..._base.caller import quiet, warn
from ..._base.regions import Region
from ..probe.probe import Probe
from ..refusals import MOST_UNRESOLVED
from ..user_map import ZOOM, Mask
from .areas import TINY, Probability, log_ratio
from .density import log_density
from .measure import CHUNK, Measure, tail_range
from .policy import PROBABILITIES
from .quantiles import quantiles

# Above this, a probability's logarithm comes from its complement. Else log(1 - 1e-12) would keep
# four digits.
NEAR_1 = 0.99


def _warn_of_estimates(name: str, x: Array, is_estimate: Mask) -> None:
    """Give one warning for all the estimates in a call."""
    if count := np.count_nonzero(is_estimate):
        warn(
            f"{name} is only an estimate at {count:,} of {len(x):,} points, the first at "
            f"x={float(x[is_estimate][0])!r}: its error there may pass {MOST_UNRESOLVED:g} of the "
            "value, but is negligible beside the whole law. A tail keeps its digits only where f "
            "has it at u = 0 or v = 0, and does not round its argument",
            RuntimeWarning,
        )


class MapDistribution:
    """The `Distribution`, of `_base/distribution.py`, for a map on a region."""

    def __init__(self, probe: Probe, region: Region) -> None:
        self.measure = Measure(probe, region)

    @property
    @quiet
    def log_mass(self) -> float:
        """The logarithm of the region's probability."""
        return min(float(log_ratio(np.array(self.measure.mass), ZOOM**2)), 0.0)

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

        def find(by_polynomials: bool) -> Array:
            parts = self.measure.policy.parts(len(a), CHUNK, by_polynomials)
            found = ((k, self._range(a[k], b[k], by_polynomials)) for k in parts)
            return self._checked("cdf(x, y)", a, found, logarithm)

        p[apart] = self.measure.policy.run(PROBABILITIES, len(x), find)
        return p

    def _at_finite(self, name: str, x: Array, length: int) -> Array:
        """A density or a tail at the finite points of a call that has `length` in all."""
        logarithm, is_upper = name.startswith("log"), name.endswith("sf")
        if name.endswith("pdf"):
            y, is_estimate = log_density(self.measure, x, allows_estimates=not logarithm)
            _warn_of_estimates(name, x, is_estimate)
            return y if logarithm else np.exp(y)

        def find(by_polynomials: bool) -> Array:
            parts = self.measure.policy.parts(len(x), max(len(x), 1), by_polynomials)
            found = ((k, self._tail(x[k], is_upper, by_polynomials)) for k in parts)
            y = self._checked(name, x, found, logarithm)
            if logarithm:
                near_1 = np.flatnonzero(y > np.log(NEAR_1))
                complement = self._tail(x[near_1], not is_upper, by_polynomials).value
                y[near_1] = np.log1p(-complement / self.measure.mass) + 0.0
            return y

        return self.measure.policy.run(PROBABILITIES, length, find)

    def _checked(
        self, name: str, x: Array, found: Iterable[tuple[slice, Probability]], logarithm: bool
    ) -> Array:
        """The truncated law's probabilities at x, or their logarithms, unless one is refused.

        `found` gives those of the whole law, for one slice of x after another.
        """
        mass, values, is_poor = self.measure.mass, np.empty(len(x)), np.zeros(len(x), bool)
        for part, (value, error) in found:
            values[part] = np.minimum(value, mass)
            if error.any():
                # A probability that underflows, error and all, is as right as it can be.
                allowed = np.maximum(MOST_UNRESOLVED * value, 0 if logarithm else TINY * mass)
                is_poor[part] = ~(error <= allowed)
                is_negligible = (error <= MOST_UNRESOLVED * mass) & (not logarithm)
                for point in x[part][is_poor[part] & ~is_negligible][:1].tolist():
                    tail = (point, np.inf) if name.endswith("sf") else (-np.inf, point)
                    self.measure.refuse(f"{name} at x={point!r}", (tail,))
        _warn_of_estimates(name, x, is_poor)
        return log_ratio(values, mass) if logarithm else values / mass

    def _range(self, a: Array, b: Array, by_polynomials: bool) -> Probability:
        """The region's part in (a, b], made exact beyond the support. An atom at -inf counts."""
        probability = self.measure.within(a, b, a == -np.inf, True, by_polynomials)
        return self.measure.exact_at_ends(a, b, probability)

    def _tail(self, x: Array, is_upper: bool, by_polynomials: bool) -> Probability:
        """The region's part up to each x, or above it, made exact beyond the support."""
        probability = (self._tail_by_subcells if by_polynomials else self.measure.tail)(x, is_upper)
        if not len(x) or not self.measure.support.is_reached_by(x):
            return probability
        return self.measure.exact_at_ends(*tail_range(x, is_upper), probability)

    def _tail_by_subcells(self, x: Array, is_upper: bool) -> Probability:
        """A tail by polynomials, and by areas at any point where those are too poor.

        The error is given as 0 wherever a whole subcell is known to be good.
        """
        value, error = np.empty(len(x)), np.zeros(len(x))
        for part, subcells, subcell in self.measure.subcells_holding(x):
            origin = subcell + subcells.count * is_upper
            within = subcells.curves.probability(origin, subcells.curves.share_at(origin, x[part]))
            value[part] = subcells.base.value.take(origin) + within
            if (doubtful := subcells.is_doubtful.take(origin)).any():
                origin, within = origin[doubtful], within[doubtful]
                error_within = subcells.error_within(origin, within)
                error[part][doubtful] = subcells.base.error[origin] + error_within
        if error.any() and (poor := ~(error <= MOST_UNRESOLVED * value)).any():
            value[poor], error[poor] = self.measure.tail(x[poor], is_upper)
        return Probability(value, error)
