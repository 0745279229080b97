"""A region's distribution functions as kept polynomials, for long arrays, quantiles and densities.

A cell's polynomial knows nothing of the region, and is slow to integrate afresh for each x. So it
is rewritten for each subcell: the part of a cell in one interval of the region, or a gap between
two intervals. The probability from an end of a subcell to x is

    S |exp(z q(z)) - 1|.

Here S is the tail sum of `cell_table.py` at that end, z is the share of the subcell's length in t
that lies between the end and x, and q is the mean slope of log S over that part. This keeps its
digits however near x comes to the end.

An origin is an end from which a subcell is measured: the low end for the cdf, and the high end for
the sf. Arrays by origin have all the low ends first, so subcell k has the origins k and k + count.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..._base.arguments import Array
from ..._base.regions import Region
from ..._native import core
from ..refusals import MOST_UNRESOLVED
from ..user_map import Index, Mask
from .areas import Probability, log_ratio
from .cell_table import NODES, Slopes, State, Table, cell_of, error_within, log_distance, moved

NEWTON_TOLERANCE = 1e-8  # of the last step, whose square is the error that it leaves
MOST_STEPS = 64  # of Newton's method; by then, bisection alone has run out of digits
# Where a subcell's errors are all under this, its points skip a check that is most of their cost.
DOUBTFUL = MOST_UNRESOLVED / 2
SHARES = (1 + NODES) / 2  # the nodes, in z


class Subcells:
    """The subcells that a region makes of a table of cells. They cover the whole line in order."""

    def __init__(
        self, table: Table, region: Region, mass: float, within: Callable[..., Probability]
    ) -> None:
        """`within` gives the region's probability between two points, with each or without."""
        bounds, self.table = np.ravel(region), table
        boundaries = table["low"][np.searchsorted(bounds, table["low"], "right") % 2 == 1]
        boundaries = np.r_[-np.inf, np.union1d(boundaries, bounds), np.inf]
        self.low, self.high, self.count = boundaries[:-1], boundaries[1:], len(boundaries) - 1
        self.cell = cell_of(table, self.low)
        is_inside = (np.searchsorted(bounds, self.low, "right") % 2 == 1) & (self.low < self.high)
        self.state = np.where(is_inside, table["state"][self.cell], State.FLAT)
        self.is_smooth = self.state == State.SMOOTH
        self.slope_error = np.where(self.is_smooth, table["slope_error"][self.cell], 0)
        self.mass, self._within = mass, within
        self.low_by_origin, self.high_by_origin = np.tile(self.low, 2), np.tile(self.high, 2)
        self.is_open = np.tile(self.state < State.FLAT, 2)  # an origin whose cell is not final
        self.origin_of_tail = np.roll(np.arange(2 * self.count), self.count)  # in `signed_tails`

    @cached_property
    def base(self) -> Probability:
        """The probability below each low end, and then that above each high end."""
        far = np.full(self.count, np.inf)
        probability = self._within(np.r_[-far, self.high], np.r_[self.low, far], True, True)
        for each in probability:  # the two outermost subcells have nothing behind them
            each[0] = each[-1] = 0
        return probability

    @cached_property
    def curves(self) -> "Curves":
        """The subcells' polynomials."""
        return Curves(self)

    @cached_property
    def masses(self) -> Array:
        """Each subcell's probability, roughly, and with no atom on a boundary."""
        below, above = np.split(self.base.value, 2)
        rough: Array = np.maximum(below[-1] - below - above, 0)
        return rough

    @cached_property
    def signed_tails(self) -> Array:
        """Minus the probability above each subcell's low end, and then the probability up to it.

        They are in order, so one search finds the origin for a quantile in either tail.
        """
        far = np.full(self.count - 1, np.inf)
        above = np.append(np.inf, self._within(self.low[1:], far, False, True).value)
        below = self.base.value[: self.count]
        return np.concatenate([np.maximum.accumulate(-above), np.maximum.accumulate(below)])

    @cached_property
    def is_doubtful(self) -> Mask:
        """Whether an origin's error may anywhere come near to what is refused."""
        is_poor = (self.state == State.DIRECT) | ~(self.slope_error <= DOUBTFUL)
        is_doubtful: Mask = np.tile(is_poor, 2) | ~(self.base.error <= DOUBTFUL * self.base.value)
        return is_doubtful

    def error_within(self, origin: Index, within: Array) -> Array:
        """The polynomial's error in a probability `within` a subcell, measured from an origin."""
        subcell = origin % self.count
        error = error_within(self.table, self.cell[subcell], self.curves.tail_sum[origin], within)
        unfitted = np.where(self.state[subcell] == State.DIRECT, np.inf, 0)
        return np.where(self.is_smooth[subcell], error, unfitted)

    def holding(self, x: Array) -> Index:
        """The subcell of each x. A boundary belongs to the one above it."""
        return core.last_not_above(self.low, x)


class Curves:
    """The subcells' polynomials, with an entry for each origin. Any but a smooth subcell gives 0.

    `end` is the origin's x, and `tail_sum` is S there. Across the subcell, log S grows by `rise`,
    log |x - centre| moves by `distance`, and t moves by `cell_length`.
    """

    def __init__(self, subcells: Subcells) -> None:
        smooth, count = subcells.is_smooth, subcells.count
        self.is_smooth = both = np.tile(smooth, 2)
        low, high, cell = subcells.low[smooth], subcells.high[smooth], subcells.cell[smooth]
        slopes, centre = Slopes(subcells.table), subcells.table["centre"][cell]
        t, tail_sum, length = slopes.locate(cell, low, high)
        rise = length * slopes.mean(cell, t, length)

        def spread(first: Array, second: Array, elsewhere: float) -> Array:
            """For every origin, from the values at the smooth subcells' low and high ends."""
            values = np.full((2 * count, *first.shape[1:]), elsewhere, float)
            values[both] = np.concatenate([first, second])
            return values

        self.end = spread(low, high, 0)
        self.centre = spread(centre, centre, np.inf)
        distance = log_distance(low, high, centre)
        self.distance = spread(distance, distance, 1)
        self.tail_sum = spread(tail_sum, tail_sum * np.exp(rise), 0)
        self.rise = spread(rise, -rise, 1)
        self._signed_tail_sum = self.tail_sum * np.sign(self.rise)
        self._signed_distance = np.repeat([1.0, -1.0], count) * self.distance
        self._log_tail_sum = log_ratio(self.tail_sum, subcells.mass)
        self.cell_length = spread(length, length, 0)

        # q and the slope of log S, as polynomials in z from each end.
        cell, t, length = cell[:, None], t[:, None], length[:, None]
        ways = (t, length), (t + length, -length)
        means = [way * slopes.mean(cell, start, way * SHARES) for start, way in ways]
        local = [way * slopes.mean(cell, start + way * SHARES, np.zeros(1)) for start, way in ways]
        self._mean = core.Polynomials(spread(means[0], means[1], 1))
        self._slope = core.Polynomials(spread(local[0], local[1], 1))

    def share_at(self, origin: Index, x: Array) -> Array:
        """z at x."""
        distance = log_distance(self.end.take(origin), x, self.centre.take(origin))
        return distance / self.distance.take(origin)

    def point_at(self, origin: Index, z: Array) -> Array:
        """x at z."""
        distance = z * self._signed_distance.take(origin)
        return moved(self.end.take(origin), self.centre.take(origin), distance)

    def _growth(self, origin: Index, z: Array) -> Array:
        """The change in log S from the origin to z."""
        return z * self._mean(origin, 2 * z - 1)

    def probability(self, origin: Index, z: Array) -> Array:
        """The probability between the origin and z."""
        return self.tail_sum.take(origin) * abs(np.expm1(self._growth(origin, z)))

    def log_density(self, origin: Index, z: Array, x: Array) -> Array:
        """The log density of the truncated law, at a point that is given both as z and as x."""
        slope = abs(self._slope(origin, 2 * z - 1)) / self.distance.take(origin)
        log_tail_sum = self._log_tail_sum.take(origin) + self._growth(origin, z)
        radius = abs(x - self.centre.take(origin))
        return log_tail_sum + np.log(slope) - np.log(radius)

    def _solve(self, origin: Index, growth: Array, z: Array) -> Array:
        """The z at which log S has grown by so much, by Newton's method from a guess.

        One step is nearly always enough. A point that needs more keeps a bracket.
        """
        centred = 2 * z - 1
        step = (z * self._mean(origin, centred) - growth) / self._slope(origin, centred)
        found = (z - step).clip(0, 1)
        left = np.flatnonzero(~(abs(step) <= NEWTON_TOLERANCE * z))
        z, low, high = found[left], np.zeros(len(left)), np.ones(len(left))
        for _ in range(MOST_STEPS):
            if not len(left):
                break
            miss = self._growth(origin[left], z) - growth[left]
            step = miss / self._slope(origin[left], 2 * z - 1)
            low, high = np.where(step < 0, z, low), np.where(step > 0, z, high)
            new = z - step
            found[left] = z = np.where((low <= new) & (new <= high), new, (low + high) / 2)
            goes_on = ~(abs(step) <= NEWTON_TOLERANCE * z) & (low < high)
            left, z, low, high = left[goes_on], z[goes_on], low[goes_on], high[goes_on]
        return found

    @cached_property
    def _guess(self) -> core.Polynomials:
        """z over the share of the origin's whole rise, as a polynomial in that share."""
        origin = np.repeat(np.arange(len(self.rise)), len(SHARES))
        shares = np.tile(SHARES, len(self.rise))
        z = self._solve(origin, shares * self.rise[origin], shares)
        return core.Polynomials((z / shares).reshape(-1, len(SHARES)))

    def share_with(self, origin: Index, probability: Array) -> Array:
        """The z with this probability between it and the origin, or 1 if the subcell holds less."""
        rise, tail_sum = self.rise.take(origin), self._signed_tail_sum.take(origin)
        shares = np.fmax(np.fmin(np.log1p(probability / tail_sum) / rise, 1), 0)
        guess = (shares * self._guess(origin, 2 * shares - 1)).clip(0, 1)
        return self._solve(origin, shares * rise, guess)
