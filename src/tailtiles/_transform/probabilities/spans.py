"""A region's distribution functions as kept polynomials, for long arrays, quantiles and densities.

A span is the part of a cell in one interval of the region, or a gap between two. Its probability is
measured from each end in turn, as S (exp(z q(z)) - 1), where z is the share of the span's length in
t, and q the mean slope so far. That keeps its digits however near x comes to the end.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..._base.arguments import Array
from ..._base.regions import Region
from ..._native import core
from ..probe.margins import MAX_UNRESOLVED
from ..user_map import Index, Mask
from .areas import Amount, log_ratio
from .cells import NODES, Slopes, State, Table, error_within, log_distance, moved

NEWTON_TOLERANCE = 1e-8  # of the last step, which leaves its square
MOST_STEPS = 64
DOUBTFUL = MAX_UNRESOLVED / 2
SHARES = (1 + NODES) / 2


class Spans:
    """A side is a span as measured from its low end; or, counting on from `count`, its high end."""

    def __init__(
        self, table: Table, region: Region, mass: float, within: Callable[..., Amount]
    ) -> None:
        """`within` gives the region's probability between two points, with each or without."""
        bounds, self.table = np.ravel(region), table
        seams = table["low"][np.searchsorted(bounds, table["low"], "right") % 2 == 1]
        seams = np.r_[-np.inf, np.union1d(seams, bounds), np.inf]
        self.low, self.high, self.count = seams[:-1], seams[1:], len(seams) - 1
        self.cell = core.last_not_above(table["low"].copy(), self.low)
        is_inside = (np.searchsorted(bounds, self.low, "right") % 2 == 1) & (self.low < self.high)
        self.state = np.where(is_inside, table["state"][self.cell], State.FLAT)
        self.is_smooth = self.state == State.SMOOTH
        self.slope_error = np.where(self.is_smooth, table["slope_error"][self.cell], 0)
        self.mass, self._within = mass, within
        self.side_low, self.side_high = np.tile(self.low, 2), np.tile(self.high, 2)
        self.is_open = np.tile(self.state < State.FLAT, 2)  # a side whose cell is not final
        self.side_of_key = np.roll(np.arange(2 * self.count), self.count)

    @cached_property
    def base(self) -> Amount:
        """For each side, the probability that lies behind its end."""
        far = np.full(self.count, np.inf)
        amount = self._within(np.r_[-far, self.high], np.r_[self.low, far], True, True)
        for each in amount:  # the two outermost spans have nothing behind them
            each[0] = each[-1] = 0
        return amount

    @cached_property
    def curves(self) -> "Curves":
        """The polynomials."""
        return Curves(self)

    @cached_property
    def masses(self) -> Array:
        """Roughly, and with no atom on a seam."""
        below, above = np.split(self.base.value, 2)
        rough: Array = np.maximum(below[-1] - below - above, 0)
        return rough

    @cached_property
    def keys(self) -> Array:
        """In order: minus the probability above each span's low end, and then that up to it."""
        above = np.append(np.inf, self._within(self.low[1:], np.inf, False, True).value)
        below = self.base.value[: self.count]
        return np.concatenate([np.maximum.accumulate(-above), np.maximum.accumulate(below)])

    @cached_property
    def is_doubtful(self) -> Mask:
        """Whether a side's error may anywhere come near to what is refused."""
        is_poor = (self.state == State.DIRECT) | ~(self.slope_error <= DOUBTFUL)
        is_doubtful: Mask = np.tile(is_poor, 2) | ~(self.base.error <= DOUBTFUL * self.base.value)
        return is_doubtful

    def error_within(self, side: Index, within: Array) -> Array:
        """That of so much probability, as the polynomial gives it."""
        span = side % self.count
        error = error_within(self.table, self.cell[span], self.curves.level[side], within)
        unfitted = np.where(self.state[span] == State.DIRECT, np.inf, 0)
        return np.where(self.is_smooth[span], error, unfitted)

    def holding(self, x: Array) -> Index:
        """The span of each x. A seam belongs to the one above it."""
        return core.last_not_above(self.low, x)


class Curves:
    """Arrays and polynomials with an entry for each side. Those that are not smooth give 0."""

    def __init__(self, spans: Spans) -> None:
        smooth, count = spans.is_smooth, spans.count
        self.is_smooth = both = np.tile(smooth, 2)
        low, high, cell = spans.low[smooth], spans.high[smooth], spans.cell[smooth]
        slopes, pole = Slopes.of(spans.table), spans.table["pole"][cell]
        t, level, length = slopes.locate(cell, low, high)
        rise = length * slopes.mean(cell, t, length)

        def spread(first: Array, second: Array, elsewhere: float) -> Array:
            values = np.full((2 * count, *first.shape[1:]), elsewhere, float)
            values[both] = np.concatenate([first, second])
            return values

        self.end = spread(low, high, 0)
        self.pole = spread(pole, pole, np.inf)
        self.distance = spread(distance := log_distance(low, high, pole), distance, 1)
        self.level, self.rise = spread(level, level * np.exp(rise), 0), spread(rise, -rise, 1)
        self._signed_level = self.level * np.sign(self.rise)
        self._signed_distance = np.repeat([1.0, -1.0], count) * self.distance
        self._log_level = log_ratio(self.level, spans.mass)
        self.cell_length = spread(length, length, 0)

        cell, t, length = cell[:, None], t[:, None], length[:, None]
        ways = (t, length), (t + length, -length)
        means = [way * slopes.mean(cell, start, way * SHARES) for start, way in ways]
        local = [way * slopes.mean(cell, start + way * SHARES, np.zeros(1)) for start, way in ways]
        self._mean = core.Polynomials(spread(means[0], means[1], 1))
        self._slope = core.Polynomials(spread(local[0], local[1], 1))

    def share_at(self, side: Index, x: Array) -> Array:
        """z at x."""
        distance = log_distance(self.end.take(side), x, self.pole.take(side))
        return distance / self.distance.take(side)

    def point_at(self, side: Index, z: Array) -> Array:
        """x at z."""
        distance = z * self._signed_distance.take(side)
        return moved(self.end.take(side), self.pole.take(side), distance)

    def _growth(self, side: Index, z: Array) -> Array:
        return z * self._mean(side, 2 * z - 1)

    def probability(self, side: Index, z: Array) -> Array:
        """Between the side's end and z."""
        return self.level.take(side) * abs(np.expm1(self._growth(side, z)))

    def log_density(self, side: Index, z: Array, x: Array) -> Array:
        """That of the region, at a point that is given both ways."""
        slope = abs(self._slope(side, 2 * z - 1)) / self.distance.take(side)
        arm = np.log(abs(x - self.pole.take(side)))
        log_density: Array = (
            self._log_level.take(side) + self._growth(side, z) + np.log(slope) - arm
        )
        return log_density

    def _solve(self, side: Index, growth: Array, z: Array) -> Array:
        """Newton's method from a guess. Any point that needs a second step keeps a bracket."""
        centred = 2 * z - 1
        step = (z * self._mean(side, centred) - growth) / self._slope(side, centred)
        found = (z - step).clip(0, 1)
        left = np.flatnonzero(~(abs(step) <= NEWTON_TOLERANCE * z))
        z, low, high = found[left], np.zeros(len(left)), np.ones(len(left))
        for _ in range(MOST_STEPS):
            if not len(left):
                break
            step = (self._growth(side[left], z) - growth[left]) / self._slope(side[left], 2 * z - 1)
            low, high = np.where(step < 0, z, low), np.where(step > 0, z, high)
            new = z - step
            found[left] = z = np.where((low <= new) & (new <= high), new, (low + high) / 2)
            goes_on = ~(abs(step) <= NEWTON_TOLERANCE * z) & (low < high)
            left, z, low, high = left[goes_on], z[goes_on], low[goes_on], high[goes_on]
        return found

    @cached_property
    def _guess(self) -> core.Polynomials:
        """z over the share of the side's whole rise, as a polynomial in that share."""
        side = np.repeat(np.arange(len(self.rise)), len(SHARES))
        shares = np.tile(SHARES, len(self.rise))
        z = self._solve(side, shares * self.rise[side], shares)
        return core.Polynomials((z / shares).reshape(-1, len(SHARES)))

    def share_with(self, side: Index, probability: Array) -> Array:
        """The z at which so much lies behind, or 1 if the span holds less."""
        rise, level = self.rise.take(side), self._signed_level.take(side)
        shares = np.fmax(np.fmin(np.log1p(probability / level) / rise, 1), 0)
        return self._solve(
            side, shares * rise, (shares * self._guess(side, 2 * shares - 1)).clip(0, 1)
        )
