"""The distribution functions of a user's map. Each value has an estimate of its error behind it."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NoReturn

import numpy as np

from ..._base.arguments import Array
from ..._base.caller import quiet
from ..._base.regions import Region, contains, describe
from ..._native import core
from ..probe.margins import MAX_UNRESOLVED, MIRROR
from ..probe.probe import Probe
from ..user_map import UNIT, Index
from .areas import TINY, Amount, just_below, log_ratio
from .cells import State, doubles, ordinals
from .measure import Measure
from .spans import Spans

LONG_ARRAY = 128  # points, from which polynomials serve
CHUNK = 2**13  # of them at a time, so that the temporaries stay in cache
NEAR_1 = 0.99  # above it, the logarithm of a probability comes from its complement
TIE = 1e-13  # a quantile's level that is this near to the top of a jump counts as at it
# At an end of the support, the mean densities over these shares of the law's size show its limit.
END_WIDTHS, CLEAR_TREND = 2.0 ** np.array([-10, -16]), 1.5


def _chunks(size: int) -> Iterator[slice]:
    return (slice(first, first + CHUNK) for first in range(0, size, CHUNK))


def _log_share(value: Array, mass: float) -> Array:
    return np.minimum(log_ratio(value, mass), 0)


class MapDistribution:
    """It meets the interface that the laws' members ask."""

    def __init__(self, probe: Probe, region: Region) -> None:
        self.measure, self.region = Measure(probe, region), region
        self.cells, self.mass = self.measure.cells, self.measure.mass
        if not self.measure.mass_error <= MAX_UNRESOLVED * self.mass:
            self._refuse(f"the probability of the region {describe(region)}", region)

    def _refuse(self, what: str, where: Region) -> NoReturn:
        raise ValueError(
            f"more than {MAX_UNRESOLVED:g} of {what} is unresolved, through f's rounding, or kinks "
            f"and jumps that are not listed as breaks. {self.measure.areas.margins.cause(where)}"
            f"{MIRROR}"
        )

    def _checked(self, amount: Amount, name: str, x: Array, is_log: bool) -> Array:
        """A probability that underflows, error and all, is no less right than any other."""
        allowed = np.maximum(MAX_UNRESOLVED * amount.value, 0 if is_log else TINY * self.mass)
        for point in x[~(amount.error <= allowed)][:1].tolist():
            side = (point, math.inf) if name.endswith("sf") else (-math.inf, point)
            self._refuse(f"{name} at x={point!r}", (side,))
        return amount.value

    @property
    @quiet
    def log_mass(self) -> float:
        """That of the region."""
        return float(_log_share(np.array(self.mass), UNIT**2))

    def require_mass(self) -> None:
        """Raise if there is no law to speak of."""
        if not self.mass:
            raise ValueError(
                f"no value of f lies in the region {describe(self.region)}: its probability is zero"
            )

    @quiet
    def evaluate(self, name: str, x: Array) -> Array:
        """One of the distribution functions, as a new array of x's shape."""
        self.require_mass()
        flat = x.ravel()
        if name in ("ppf", "isf"):
            return self._quantiles(flat, name == "isf").reshape(x.shape)
        is_log, is_upper = name.startswith("log"), name.endswith("sf")
        function: Callable[[Array], Array] = self._log_density
        if not name.endswith("pdf"):
            function = partial(self._probability, name, is_log, len(flat) >= LONG_ARRAY)
        if (finite := np.isfinite(flat)).all():
            y = function(flat)
        else:
            y = np.where(np.isnan(flat), np.nan, (flat > 0) != is_upper)
            y = y * 0 - np.inf if name.endswith("pdf") else np.log(y) if is_log else y
            y[finite] = function(flat[finite])
        return (np.exp(y) if name == "pdf" else y).reshape(x.shape)

    @quiet
    def between(self, x: Array, y: Array, logarithm: bool) -> Array:
        """P(x < X <= y), or its logarithm."""
        self.require_mass()
        value, apart = np.where(np.isnan(x) | np.isnan(y), np.nan, 0), np.flatnonzero(x < y)
        for part in _chunks(len(apart)):
            a, b = x[apart[part]], y[apart[part]]
            amount = self.measure.within(a, b, a == -np.inf, True, len(x) >= LONG_ARRAY)
            value[apart[part]] = self._checked(amount, "cdf(x, y)", a, logarithm)
        return _log_share(value, self.mass) if logarithm else np.minimum(value / self.mass, 1)

    # Probabilities

    def _by_areas(self, x: Array, is_upper: bool) -> Amount:
        points, back = np.unique(x, return_inverse=True)
        far = np.full(len(points), np.inf)
        ends = (points, far, False, True) if is_upper else (-far, points, True, True)
        value, error = self.measure.within(*ends)
        is_whole = points < self.measure.lows[0] if is_upper else points >= self.measure.highs[-1]
        return Amount(np.where(is_whole, self.mass, value)[back], error[back])

    def _spans_for(self, x: Array) -> Iterator[tuple[slice, Spans, Index]]:
        """Each chunk, with final spans for its points. The first that lacks one makes them all."""
        spans = self.measure.spans(self.cells.table)
        for part in _chunks(len(x)):
            index = spans.holding(x[part])
            if (spans.state < State.FLAT).take(index).any():
                rest = x[part.start :]
                spans = self.measure.spans(self.cells.holding(rest[contains(self.region, rest)]))
                index = spans.holding(x[part])
            yield part, spans, index

    def _error_in_span(self, spans: Spans, side: Index, within: Array) -> Array:
        error: Array = spans.base.error[side] + spans.error_within(side, within)
        return error

    def _by_spans(self, x: Array, is_upper: bool) -> Amount:
        """The error is given as 0 wherever a whole span is known to be good."""
        value, error = np.empty(len(x)), np.zeros(len(x))
        for part, spans, index in self._spans_for(x):
            side = index + spans.count * is_upper
            within = spans.curves.probability(side, spans.curves.share_at(side, x[part]))
            value[part] = spans.base.value.take(side) + within
            if (doubtful := spans.is_doubtful.take(side)).any():
                error[part][doubtful] = self._error_in_span(spans, side[doubtful], within[doubtful])
        if error.any() and (poor := ~(error <= MAX_UNRESOLVED * value)).any():
            value[poor], error[poor] = self._by_areas(x[poor], is_upper)
        return Amount(value, error)

    def _probability(self, name: str, is_log: bool, is_long: bool, x: Array) -> Array:
        method, is_upper = self._by_spans if is_long else self._by_areas, name.endswith("sf")
        value = self._checked(method(x, is_upper), name, x, is_log)
        if not is_log:
            return np.minimum(value / self.mass, 1)
        y, near_1 = _log_share(value, self.mass), value > NEAR_1 * self.mass
        y[near_1] = np.log1p(-method(x[near_1], not is_upper).value / self.mass) + 0.0
        return y

    # The density

    def _log_density_in_spans(self, x: Array, at: Array) -> Array:
        """At x, by the span that holds `at`. It is NaN where that is unresolved."""
        y = np.empty(len(x))
        for part, spans, span in self._spans_for(at):
            z = spans.curves.share_at(span, x[part])
            y[part] = spans.curves.log_density(span, z, x[part])
            is_poor = (spans.state == State.DIRECT) | ~(spans.slope_error <= MAX_UNRESOLVED)
            is_odd = is_poor.take(span) | (x[part] == spans.low.take(span)) & (x is at)
            y[part][is_odd] = np.nan
        return y

    def _log_density(self, x: Array) -> Array:
        y = self._log_density_in_spans(x, x)
        if (is_odd := np.isnan(y)).any():
            points, back = np.unique(x[is_odd], return_inverse=True)
            y[is_odd] = np.array([self._log_density_at_seam(point) for point in points])[back]
        return y

    def _log_density_at_seam(self, point: float) -> float:
        """The greater of its limits from both sides, as at a closed end of the support."""
        x, areas = np.array([point]), self.measure.areas
        if areas.atoms(x).value[0] > 0:
            raise ValueError(f"the law has an atom at x={float(point)!r}, so no density there")
        is_landmark = point == 0 or point in self.cells.landmarks
        is_skipped = areas.split(just_below(x)).next_value[0] > point
        if is_skipped and not (is_landmark or areas.split(x).in_margins[0]):
            return -math.inf
        sides = self._log_density_in_spans(np.repeat(x, 2), np.r_[just_below(x), x])
        if np.fmax(*sides) > -np.inf or not np.isnan(sides).any():
            return float(np.fmax(*sides))
        # Beside a pole or a zero, only the trend can be told.
        trends = []
        for direction in np.array([-1, 1])[np.isnan(sides)]:
            far = point + direction * self.cells.size * END_WIDTHS
            ends = np.minimum(point, far), np.maximum(point, far)
            value, error = self.measure.within(*ends, False, False)
            wide, narrow = np.where(error < 0.01 * value, value / self.mass / END_WIDTHS, np.nan)
            trends.append(narrow / wide)
        if is_landmark and (np.array(trends) > CLEAR_TREND).any():
            return math.inf
        if is_landmark and (np.array(trends) < 1 / CLEAR_TREND).all():
            return -math.inf
        self._refuse(f"the density at x={float(point)!r}", ((point, point),))

    # Quantiles

    def _bisect(self, low: Array, high: Array, target: Array, is_upper: bool) -> Array:
        """The least x in (low, high] that reaches the target, by areas alone."""
        first, last = ordinals(low), ordinals(high)
        while (apart := np.flatnonzero(last - first > 1)).size:
            middle = first[apart] + (last[apart] - first[apart]) // 2
            x = doubles(middle)
            amount = self._by_areas(x, is_upper)
            is_near = abs(amount.value - target[apart]) <= amount.error
            is_blurred = amount.error > MAX_UNRESOLVED * target[apart]
            for point in x[is_near & is_blurred][:1].tolist():
                self._refuse(f"the quantile near x={point!r}", ((point, point),))
            reaches = amount.value <= target[apart] if is_upper else amount.value >= target[apart]
            before_next = ordinals(self.measure.areas.split(x).next_value) - 1
            last[apart] = np.where(reaches, middle, last[apart])
            first[apart] = np.where(reaches, first[apart], np.maximum(middle, before_next))
        return doubles(last)

    def _sides_reaching(self, spans: Spans, keys: Array) -> Index:
        """A key is the amount below a quantile, or minus that above it."""
        index = core.last_not_above(spans.keys, keys - TIE * abs(keys) - TINY)
        return (index + spans.count) % (2 * spans.count)

    def _solve(self, spans: Spans, side: Index, keys: Array) -> Array:
        span, target, curves = side % spans.count, abs(keys), spans.curves
        within = np.maximum(target - spans.base.value.take(side), 0)
        x = curves.point_at(side, curves.share_with(side, within))
        low, high = spans.low.take(span), spans.high.take(span)
        x = np.where(curves.is_smooth.take(side), x.clip(low, high), high)
        if len(doubtful := np.flatnonzero(spans.is_doubtful.take(side))):
            error = self._error_in_span(spans, side[doubtful], within[doubtful])
            poor = doubtful[~(error <= MAX_UNRESOLVED * target[doubtful])]
            for is_upper in False, True:
                k = poor[(keys[poor] < 0) == is_upper]
                level = target[k] * (1 + TIE if is_upper else 1 - TIE)
                x[k] = self._bisect(low[k], high[k], level, is_upper)
        return x

    def _quantiles(self, q: Array, is_upper: bool) -> Array:
        mass = -self.mass if is_upper else self.mass
        keys = np.where(q <= 0.5, q, q - 1) * mass
        x, plain = np.full(len(q), np.nan), (q > 0) & (q < 1)
        if not plain.all():
            support = self.measure.areas.margins.support()
            bounds = self.measure.lows[0], self.measure.highs[-1]
            for sign, end, bound in zip((1, -1), support, bounds, strict=True):
                at_end = q == (is_upper == (sign > 0))
                x[at_end], keys[at_end] = end, sign * 2 * TINY
                plain |= at_end & (sign * bound > sign * end)
            x[plain] = self._reaching(keys[plain])
            return x
        return self._reaching(keys)

    def _reaching(self, keys: Array) -> Array:
        x, spans = np.empty(len(keys)), self.measure.spans(self.cells.table)
        for part in _chunks(len(keys)):
            side, rest = self._sides_reaching(spans, keys[part]), keys[part.start :]
            while (is_open := np.tile(spans.state < State.FLAT, 2)).take(side).any():
                every = self._sides_reaching(spans, rest)
                rest, every = rest[is_open[every]], every[is_open[every]]
                wanted = np.flatnonzero(np.bincount(spans.cell[every % spans.count]))
                spans = self.measure.spans(self.cells.advance(spans.table, wanted))
                side = self._sides_reaching(spans, keys[part])
                rest = np.r_[keys[part], rest] if part.stop < len(keys) else keys[part]
            x[part] = self._solve(spans, side, keys[part])
        return x
