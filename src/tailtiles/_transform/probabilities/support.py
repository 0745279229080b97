"""Where a map's law ends, and whether that is known.

Three things need the ends of the support. `ppf(0)` and `ppf(1)` return them, `cdf` and `sf` are
exactly 0 or 1 beyond them, and the density at one is a limit from one side.

The law is that of f(U, V) on the open unit square. The user's breaks cut the square into patches,
in each of which f is monotone in u and in v. So an end is what f tends to in a corner of a patch.
But f is only trusted up to some last point short of that corner: doubles stop 1e-16 from 1, and
formulas fail near an edge. The *probe*, which tried f on grids of nodes when the map was made, has
found that point. The strips beyond it are the *margins*. Two witnesses say what lies in them, and
either can be wrong.

- The *trend* extrapolates f's last moves to a limit. That is good if the moves shrink quickly. If
  they shrink slowly, it cannot tell `gamma.isf(u, 100)`, which ends at 0, from a normal quantile,
  which never ends.
- The *edge value* is f with u or v set to exactly 0 or 1. It tells those two apart. But f may fail
  there, or be finite only through rounding, as tan(pi * u / 2) is at u = 1.

`Corner.end` weighs the two witnesses in one corner. `Support` takes the outermost of the corners'
ends, and checks it against every other value that the probe saw. An end that is not known is put
too far out, so that the zeros beyond it are still right. Only where f has stopped moving is a
finite edge value that lies far out taken for a failure of the formula, and left out.

`sign` is 1 for the upper end and -1 for the lower. So `sign * x` grows outwards, and one piece of
code serves both. An array of two entries, such as a point, has one for u and one for v.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..probe.lines import Fault
from ..probe.margins import Margins, trends_towards_edge
from ..probe.trend import LIMIT_DOUBT, SLOW, Trends
from ..refusals import MOST_UNRESOLVED
from ..user_map import HUGE, NEAR_EDGE, NUDGE, ZOOM, Mask
from .areas import LEAST_DISTANCE, Areas, just_below

# f's rounding may move a value by so many ulps. With no allowance, an f that overshoots its limit
# by an ulp would seem to turn back, or to pass its end.
ULPS = 4
# If an end lies within ULPS outside a number of so many digits, the tail is empty from that number
# on. Else a map that ends at 2, and rounds to 2.0000000000000004, would not have sf(2) = 0.
GOOD_DIGITS = 13
# tan(pi * u / 2) is finite at u = 1, since pi is rounded: it has the value that its trend predicts
# at 4e-17 from the edge. An edge value that the trend reaches farther from the edge than
# ROUNDED_EDGE is such an artefact, and no end.
ROUNDED_EDGE = 1e-18
# An edge value of so few digits is never an artefact, but a cap, as in min(-log(1 - u), 40).
ROUND_DIGITS = 4
# At the last trusted point, the rounding of u itself bends f's trend. The trend that decides
# whether f is unbounded is taken so many times farther from the edge, up to NEAR_EDGE farther.
INWARD_STEP = 256
# Turns and jumps beyond an end are ignored if they cover less of the square than this, which is 16
# gaps between the doubles under 1. They then only show that 1 - u is rounded, and would leave the
# ends of good maps unknown.
FAINT_AREA = 16 * NUDGE
# If f's last move towards the edge is at least this multiple of the one before, f grows as a power.
# Its large values are all whole numbers, and must not have it treated as a discrete map.
POWER_LAW = 1.5


class End(NamedTuple):
    """A bound that no value of f passes, which may be infinite.

    If `is_known`, the support ends there. If not, the support may end sooner: the bound still says
    where a tail is 0, but `ppf` refuses to return it.
    """

    value: float
    is_known: bool


def ulps(x: Array | float) -> Array:
    """The allowance for f's rounding at x. It is 0 at an infinity."""
    return np.asarray(np.nan_to_num(ULPS * np.spacing(np.abs(x))))


class Corner:
    """One corner of a patch, as a candidate for the end on the side `sign`.

    `point` is the last trusted point there, `value` is f at that point, and `depth` is the point
    minus the corner. `gains` has, for each axis, f's last outward move as that argument nears its
    edge. `is_gaining` marks the axes on which that move is positive, and more than rounding.
    """

    def __init__(self, margins: Margins, index: int, sign: int) -> None:
        self.probe, self.sign = margins.probe, sign
        self.point, self.depth = margins.points[:, index], margins.depths[:, index]
        self.value = float(margins.trends.here[index])
        along_each_axis = self._trends(np.eye(2, dtype=bool))
        self.gains = sign * along_each_axis.move
        self.is_gaining = (self.gains > 0) & along_each_axis.moving
        self.edge = np.round(self.point - self.depth, 15)  # the corner, less the rounding
        self.is_outer = (self.edge == 0) | (self.edge == 1)  # a side of the square, and not a break

    def _trends(self, axes: Mask) -> Trends:
        """A trend for each column of axes[axis, trend], which marks the arguments that move."""
        return trends_towards_edge(self.probe, self.point[:, None], self.depth[:, None] * axes)

    def _edge_value(self, axes: Mask) -> float:
        """f with the marked arguments at 0 or 1. One that faces a break stays where it is.

        It is NaN if f fails there, or gives a value that is farther in than `value`.
        """
        x = self.probe.f.on_edge(np.where(axes & self.is_outer, self.edge, self.point))
        if not self.sign * (x - self.value) >= -ulps(self.value):
            return math.nan
        return self.sign * math.inf if abs(x) >= HUGE else x

    def end(self) -> End:
        """What f tends to in this corner."""
        if self.sign * self.value >= HUGE:  # f has as good as overflowed
            return End(self.sign * math.inf, True)
        return self._end_if_gaining() if self.is_gaining.any() else self._end_if_settled()

    def _end_if_settled(self) -> End:
        """The end where f's outward moves have sunk to the size of its rounding."""
        # Such moves may yet have no bound: 1e12 + ndtri(u) shows that only on the edge. If f is
        # infinite only when an argument that has not moved it at all is on the edge too, that may
        # be a failure of the formula, so the end is not known.
        edge_value = self._edge_value(self.gains > 0)
        if math.isinf(edge_value) or math.isinf(self._edge_value(self.gains >= 0)):
            return End(self.sign * math.inf, math.isinf(edge_value))
        # Otherwise the end is next to `value`, and the witnesses only decide its last digits.
        limit = float(self._trends(np.ones((2, 1), bool)).limits[0])
        is_close = abs(edge_value - self.value) <= MOST_UNRESOLVED * abs(self.value)
        if math.isinf(limit) or not is_close:
            return End(limit if math.isfinite(limit) else self.value, True)
        return End(limit if abs(edge_value - limit) <= ulps(edge_value) / 2 else edge_value, True)

    def _end_if_gaining(self) -> End:
        """The end where f is still moving outwards. The first of four cases that holds decides."""
        trend = self._trends(self.is_gaining[:, None])
        limit, ratio = float(trend.limits[0]), trend.ratio[0]  # a move over the one before it
        # Every argument that gains at all goes to its edge, or failing that, those that clearly do.
        if math.isnan(edge_value := self._edge_value(self.gains > 0)):
            edge_value = self._edge_value(self.is_gaining)
        # f is never tried on a break, where it may belong to either patch. So if f gains towards
        # one, a finite edge value falls short of the end.
        if math.isfinite(edge_value) and (self.is_gaining & ~self.is_outer).any():
            edge_value = math.nan
        is_believed = not math.isnan(edge_value) and not self._is_artefact(edge_value, trend)

        # 1. f converges quickly. An edge value that is near the limit, but differs by more than
        # rounding, corrects it. Else the limit stands, if its own doubt is negligible or the edge
        # value confirms it.
        if ratio <= SLOW and math.isfinite(limit):
            way_left, size = abs(limit - self.value), max(self.probe.size, abs(limit))
            if is_believed and ulps(edge_value) / 2 < abs(edge_value - limit) <= way_left:
                return End(edge_value, True)
            if LIMIT_DOUBT * way_left <= MOST_UNRESOLVED * size or edge_value == limit:
                return End(limit, True)
        # 2. A discrete map may take one step too many on the edge: SciPy's discrete ppf(0) is one
        # below the least value. So its edge value is only a bound.
        is_discrete = self.probe.is_discrete or (self.value % 1 == 0 and abs(self.value) < 2**53)
        if is_discrete and math.isfinite(edge_value) and ratio < POWER_LAW:
            return End(edge_value, False)
        # 3. The trend cannot tell, and the edge value can.
        if is_believed:
            return End(edge_value, True)
        # 4. Neither witness gives a finite end. Many laws end at 0, and seem unbounded while they
        # creep towards it, so an infinite end is only known once f is on the outer side of 0.
        has_passed_0 = self.sign * self.value > 0
        return End(self.sign * math.inf, has_passed_0 and self._is_unbounded())

    def _is_artefact(self, edge_value: float, trend: Trends) -> bool:
        """Whether an edge value is only what f, by its trend, gives a little short of the edge."""
        if math.isinf(edge_value) or float(f"{edge_value:.{ROUND_DIGITS}g}") == edge_value:
            return False
        # By the trend, f reaches the edge value with this share of the depth still to go.
        share_left = trend.share_beyond((edge_value - self.value) / trend.move)[0]
        return bool(share_left * abs(self.depth[self.is_gaining]).max() > ROUNDED_EDGE)

    def _is_unbounded(self) -> bool:
        """Whether f's trend has no limit, as it is seen from INWARD_STEP times farther in."""
        depth = (self.depth * self.is_gaining)[:, None]
        inwards = np.sign(depth) * np.minimum(INWARD_STEP * abs(depth), NEAR_EDGE)
        trend = trends_towards_edge(self.probe, self.point[:, None] + inwards, depth + inwards)
        return bool(self.sign * trend.limits[0] == math.inf)


class Support:
    """The ends of the whole law, whatever region it is truncated to.

    `seen[sign]` is the outermost value that f took at a trusted point. `end(sign)` is the End. It
    is found on first need and kept, so that f is called on the square's edge only if some x is as
    far out as `seen`, or the end itself is asked for.
    """

    def __init__(self, areas: Areas) -> None:
        self.areas, self.margins = areas, (margins := areas.margins)
        # f at the last trusted points, and its extremes on the probe's even grid.
        values = np.r_[margins.trends.here, margins.probe.even.x.min(), margins.probe.even.x.max()]
        self.seen = {-1: float(values.min()), 1: float(values.max())}
        self._nearly_seen = {sign: x - sign * ulps(x) for sign, x in self.seen.items()}
        self.end = cache(self._find_end)

    def _leading_corners(self, sign: int) -> list[Corner]:
        """The corners that may hold the end. Judging each of the others would cost calls of f."""
        margins, trends = self.margins, self.margins.trends
        values = sign * trends.here
        greatest = margins.greatest(values, margins.is_corner)
        # A patch's outermost corner leads to its end. But in a saddle, where f's direction along
        # one axis depends on the other argument, any corner that still gains may overtake it.
        may_overtake = margins.probe.saddles()[margins.patch] & (sign * trends.move > 0)
        leads = margins.is_corner & ((values == greatest[margins.patch]) | may_overtake)
        # A corner in which f has settled only counts if it is the outermost of all the patches.
        leads &= trends.moving | (values == greatest.max())
        return [Corner(margins, index, sign) for index in np.flatnonzero(leads).tolist()]

    def _find_end(self, sign: int) -> End:
        """The outermost of the corners' ends, unless the probe saw f go farther."""
        ends = [corner.end() for corner in self._leading_corners(sign)]
        outermost = max(ends, key=lambda end: (sign * end.value, end.is_known))
        if sign * ((seen := self.seen[sign]) - outermost.value) > ulps(seen):
            outermost = End(seen, True)
        if self._has_untrusted_values_beyond(sign, outermost.value):
            return End(sign * math.inf, False)
        # An end that has all but underflowed is 0: SciPy's beta quantile stops at 2e-308 on its way
        # there. A law whose values are all that small, such as that of 1e-305 * u, keeps its end.
        is_next_to_0 = abs(outermost.value) < min(LEAST_DISTANCE, NUDGE * self.margins.probe.size)
        return outermost._replace(value=0.0) if is_next_to_0 else outermost

    def _has_untrusted_values_beyond(self, sign: int, end: float) -> bool:
        """Whether f passes this end at nodes of the probe where it is not trusted.

        Such values may be real, or may be failures of the formula, so they leave the end unknown.
        """
        # f may turn or jump near an edge, as where(v < 1e-7, 100, v) does. Each deviation is the
        # range between f at such a node and at the trusted one before it: all reals for a NaN.
        least, most, areas = self.areas.limits.deviations
        is_nan = np.isinf(least) & np.isinf(most)
        is_beyond = sign * ((most if sign > 0 else least) - end) > ulps(end)
        if areas[is_beyond & ~is_nan].sum() > FAINT_AREA * ZOOM**2:
            return True
        # Or the probe may have taken a flat stretch for a *stall*, where rounding freezes f, as in
        # clip(-log(u) - 38, 0, 4). Rounding cannot explain a move where 1 - u is exactly 1, so the
        # value that f moves on to counts, however small its area. Only the edge at 0 has nodes so
        # deep, and there f moves from a stalled node k + 1 to node k.
        probe = self.margins.probe
        for axis in 0, 1:  # x[node, line], with the nodes rising along this axis
            x, faults = probe.edge.x.swapaxes(0, axis), probe.faults[axis].swapaxes(0, axis)
            is_deep = (probe.nodes[axis] < NUDGE / 4)[1:, None]
            moves_on = (faults[1:] == Fault.STALL) & is_deep & (abs(np.diff(x, axis=0)) > 0)
            if np.any(sign * (x[:-1][moves_on] - end) > ulps(end)):
                return True
        return False

    def _start_of_empty_tail(self, sign: int) -> float:
        """The innermost x at which P(X > x) is 0 if the sign is 1, or else P(X <= x)."""
        end = np.array([self.end(sign).value])
        if np.isinf(end[0]):
            return float(end[0])
        if self.areas.atoms(end).value[0]:  # P(X <= x) includes an atom at x, and P(X > x) does not
            return float(end[0] if sign > 0 else just_below(end)[0])
        rounded = float(f"{end[0]:.{GOOD_DIGITS}g}")
        return rounded if 0 < sign * (end[0] - rounded) <= ulps(rounded) else float(end[0])

    def has_empty_tail(self, sign: int, x: Array) -> Mask:
        """For each x, whether P(X > x) is exactly 0 if the sign is 1, or else P(X <= x)."""
        is_outside: Mask = sign * x >= sign * self._nearly_seen[sign]
        if (is_outside & np.isfinite(x)).any():  # only then is the end needed
            is_outside &= sign * x >= sign * self._start_of_empty_tail(sign)
        return is_outside

    def is_reached_by(self, x: Array) -> bool:
        """Whether any x is as far out as f was seen to go. If none is, the ends do not matter."""
        return bool(x.min() <= self._nearly_seen[-1] or x.max() >= self._nearly_seen[1])

    def is_at_an_end(self, x: Array) -> Mask:
        """For each x, whether it is within f's rounding of either end."""
        if not self.is_reached_by(x):
            return np.zeros(len(x), bool)
        ends = np.array([[self.end(-1).value], [self.end(1).value]])
        is_at_an_end: Mask = (abs(x - ends) <= ulps(ends)).any(axis=0)
        return is_at_an_end
