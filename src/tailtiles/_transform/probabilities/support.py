"""The ends of a map's support, and whether they are known.

A patch's extremes lie in its corners. No trend tells `gamma.isf(u, 100)`, which ends at 0, from a
normal quantile, which never ends. So f is tried on the edge itself, and its trend judges that.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..probe.lines import Fault
from ..probe.margins import MAX_UNRESOLVED, Margins, trends_towards_edge
from ..probe.trend import LIMIT_DOUBT, SLOW, Trends
from ..user_map import HUGE, NEAR_EDGE, NUDGE, UNIT, Mask
from .areas import LEAST_DISTANCE, Areas, just_below

ULPS, GOOD_DIGITS = 4, 13  # by which f's rounding may move an end, and those that it leaves
# tan(pi * u / 2) is finite at u = 1, as pi is rounded. It has the value that is due at 4e-17 from
# the edge. A finite value that is due farther out than this is taken for such an artefact.
ROUNDED_EDGE = 1e-18
ROUND_DIGITS = 4  # but one of so few digits is a cap, as in min(-log(1 - u), 40)
INWARD_STEP = 256  # times its distance from the edge
FAINT_AREA = 16 * NUDGE  # what f gives on less of the square only shows that 1 - u is rounded
POWER_LAW = 1.5  # a trend's ratio above which f is surely unbounded, even if it moves in steps


class End(NamedTuple):
    """No value of f lies beyond it. If it is not known, the support may end sooner."""

    value: float
    is_known: bool


def ulps(x: Array | float) -> Array:
    """The allowance for rounding at x."""
    allowance: Array = np.nan_to_num(ULPS * np.spacing(np.abs(np.asarray(x, float))))
    return allowance


class Corner:
    """The last trusted point in a corner of a patch. `sign` is 1 for the upper end, or -1."""

    def __init__(self, margins: Margins, index: int, sign: int) -> None:
        self.probe, self.sign = margins.probe, sign
        self.point, self.depth = margins.points[:, index], margins.depths[:, index]
        self.value = float(margins.trends.here[index])
        on_axes = self._trends(np.eye(2, dtype=bool))
        self.gains = sign * on_axes.move  # along each axis, towards the edge
        self.is_moving = (self.gains > 0) & on_axes.moving
        self.edge = np.round(self.point - self.depth, 15)
        self.is_outer = (self.edge == 0) | (self.edge == 1)  # and not a break

    def _trends(self, axes: Mask) -> Trends:
        """One for each direction of axes[axis, direction]."""
        return trends_towards_edge(self.probe, self.point[:, None], self.depth[:, None] * axes)

    def _on_edge(self, axes: Mask) -> float:
        """f with these axes taken to the square's edge, or NaN if it fails or turns back there."""
        point = np.where(axes & self.is_outer, self.edge, self.point)
        x = float(self.probe.f.on_edge(point[:, None])[0])
        if not self.sign * (x - self.value) >= -ulps(self.value):
            return math.nan
        return self.sign * math.inf if abs(x) >= HUGE else x

    def _if_settled(self) -> End:
        """Where f moves by no more than its own rounding might."""
        x = self._on_edge(self.gains > 0)
        if math.isinf(x) or math.isinf(self._on_edge(self.gains >= 0)):
            return End(self.sign * math.inf, math.isinf(x))
        limit = float(self._trends(np.ones((2, 1), bool)).limits[0])
        is_close = abs(x - self.value) <= MAX_UNRESOLVED * abs(self.value)
        if math.isinf(limit) or not is_close:
            return End(limit if math.isfinite(limit) else self.value, True)
        return End(limit if abs(x - limit) <= ulps(x) / 2 else x, True)

    def _is_artefact(self, x: float, trend: Trends) -> bool:
        """Whether f's value on the edge only shows that it rounds its argument there."""
        if math.isinf(x) or float(f"{x:.{ROUND_DIGITS}g}") == x:
            return False
        share = trend.share_beyond((x - self.value) / trend.move)[0]
        return bool(share * abs(self.depth[self.is_moving]).max() > ROUNDED_EDGE)

    def end(self) -> End:
        """What f tends to."""
        if self.sign * self.value >= HUGE:
            return End(self.sign * math.inf, True)
        if not self.is_moving.any():
            return self._if_settled()
        trend = self._trends(self.is_moving[:, None])
        limit, ratio = float(trend.limits[0]), trend.ratio[0]
        if math.isnan(x := self._on_edge(self.gains > 0)):
            x = self._on_edge(self.is_moving)
        if math.isfinite(x) and (self.is_moving & ~self.is_outer).any():
            x = math.nan  # on a break, f belongs to one of two patches, and we cannot tell which
        is_believed = not math.isnan(x) and not self._is_artefact(x, trend)

        if ratio <= SLOW and math.isfinite(limit):  # f converges quickly
            way_left = abs(limit - self.value)
            size = max(self.probe.size, abs(limit))
            if is_believed and ulps(x) / 2 < abs(x - limit) <= way_left:
                return End(x, True)
            if LIMIT_DOUBT * way_left <= MAX_UNRESOLVED * size or x == limit:
                return End(limit, True)

        # A discrete map may take one step too many on the edge, as SciPy's ppf(0) does.
        is_discrete = self.probe.is_discrete or (self.value % 1 == 0 and abs(self.value) < 2**53)
        if is_discrete and math.isfinite(x) and ratio < POWER_LAW:
            return End(x, False)
        if is_believed:
            return End(x, True)
        # Many laws end at 0, and seem unbounded as long as they creep towards it.
        has_passed_0 = self.sign * self.value > 0
        return End(self.sign * math.inf, has_passed_0 and self._is_unbounded())

    def _is_unbounded(self) -> bool:
        """By the trend a little farther in, where the rounding of u and v no longer bends it."""
        depth = (self.depth * self.is_moving)[:, None]
        inwards = np.sign(depth) * np.minimum(INWARD_STEP * abs(depth), NEAR_EDGE)
        trend = trends_towards_edge(self.probe, self.point[:, None] + inwards, depth + inwards)
        return bool(self.sign * trend.limits[0] == math.inf)


class Support:
    """Of the untruncated law."""

    def __init__(self, areas: Areas) -> None:
        self.areas, self.margins = areas, (margins := areas.margins)
        values = np.r_[margins.trends.here, margins.probe.even.x.min(), margins.probe.even.x.max()]
        self.seen = float(values.min()), float(values.max())  # the extremes that f was seen to take
        low, high = self.seen
        self._nearly_seen = low + ulps(low), high - ulps(high)  # as far out, but for rounding

    def _behind_false_stalls(self) -> Array:
        """Values where f seemed to stall but moves on, as clip(-log(u) - 38, 0, 4) does."""
        probe, values = self.margins.probe, []
        for axis in 0, 1:
            x = np.moveaxis(probe.edge.x, axis, 0)
            is_stalled = np.moveaxis(probe.faults[axis], axis, 0) == Fault.STALL
            is_deep = (probe.nodes[axis] < NUDGE / 4)[1:, None]  # where 1 - u is exactly 1
            values.append(x[:-1][is_stalled[1:] & is_deep & (abs(np.diff(x, axis=0)) > 0)])
        return np.concatenate(values)

    def _has_values_beyond(self, sign: int, end: float) -> bool:
        """Whether f passes this end where it is not trusted, as where(v < 1e-7, 100, v) does."""
        least, most, areas = self.areas.limits.deviations
        is_nan = np.isinf(least) & np.isinf(most)
        is_beyond = sign * ((most if sign > 0 else least) - end) > ulps(end)
        if areas[is_beyond & ~is_nan].sum() > FAINT_AREA * UNIT**2:
            return True
        return bool(np.any(sign * (self._behind_false_stalls() - end) > ulps(end)))

    def _end(self, sign: int) -> End:
        margins, corners = self.margins, np.flatnonzero(self.margins.is_corner)
        values, is_saddle = sign * margins.trends.here[corners], margins.probe.saddles()
        patch = margins.probe.f.patches_of(margins.points[:, corners])
        greatest = np.full(is_saddle.shape, -np.inf)
        np.maximum.at(greatest, patch, values)
        # A patch's greatest corner leads to its end. In a saddle, another may yet overtake it.
        is_gaining = sign * margins.trends.move[corners] > 0
        may_lead = (values == greatest[patch]) | is_saddle[patch] & is_gaining
        # Of many patches, most have settled well inside the support.
        may_lead &= margins.trends.moving[corners] | (values == values.max(initial=-np.inf))
        ends = [Corner(margins, index, sign).end() for index in corners[may_lead]]
        outermost = max(ends, key=lambda end: (sign * end.value, end.is_known))
        seen = self.seen[sign > 0]
        if sign * (seen - outermost.value) > ulps(seen):
            outermost = End(seen, True)
        if self._has_values_beyond(sign, outermost.value):
            return End(sign * math.inf, False)
        # SciPy's beta quantile stops at 2e-308 on its way to 0.
        is_next_to_0 = abs(outermost.value) < min(LEAST_DISTANCE, NUDGE * margins.probe.size)
        return outermost._replace(value=0.0) if is_next_to_0 else outermost

    @cached_property
    def lower(self) -> End:
        """Found on first need, as it takes f to the edge of the square."""
        return self._end(-1)

    @cached_property
    def upper(self) -> End:
        """Likewise."""
        return self._end(1)

    def is_reached_by(self, x: Array) -> bool:
        """Whether any x is as far out as f was seen to go."""
        low, high = self._nearly_seen
        return bool(x.min() <= low or x.max() >= high)

    def _bound(self, sign: int) -> float:
        """Where one tail is exactly 0. Rounding may take f an ulp past an end at 2."""
        end = np.array([(self.upper if sign > 0 else self.lower).value])
        if np.isinf(end[0]):
            return float(end[0])
        if self.areas.atoms(end).value[0]:
            return float(end[0] if sign > 0 else just_below(end)[0])
        rounded = float(f"{end[0]:.{GOOD_DIGITS}g}")
        return rounded if 0 < sign * (end[0] - rounded) <= ulps(rounded) else float(end[0])

    def is_at_or_below(self, x: Array) -> Mask:
        """Whether the cdf is exactly 0 at each x."""
        is_outside: Mask = x <= self._nearly_seen[0]
        if (is_outside & np.isfinite(x)).any():
            is_outside &= x <= self._bound(-1)
        return is_outside

    def is_at_or_above(self, x: Array) -> Mask:
        """Whether it is exactly 1."""
        is_outside: Mask = x >= self._nearly_seen[1]
        if (is_outside & np.isfinite(x)).any():
            is_outside &= x >= self._bound(1)
        return is_outside

    def is_at_an_end(self, x: Array) -> Mask:
        """But for rounding."""
        if not self.is_reached_by(x):
            return np.zeros(len(x), bool)
        ends = np.array([[self.lower.value], [self.upper.value]])
        is_at_an_end: Mask = (abs(x - ends) <= ulps(ends)).any(axis=0)
        return is_at_an_end
