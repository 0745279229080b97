"""Where a map has kinks or steps that are not listed as breaks, as one that is made from data has.

No quadrature converges quickly across a kink. But those of `np.interp(u, ...)` or of
`values[index(u)]` lie at the same u on every line. So they are found once, and every arc is then
cut at them. An interval of a line is rough if f's last Chebyshev terms on it are large. Halving
every rough interval closes in on each kink, and a second line shows which of them run straight.

Intervals and brackets have the shape [end, interval].
"""

import numpy as np

from ..._base.arguments import Array
from ..probe.lines import OFF_ROUND
from ..probe.probe import Probe
from ..user_map import NEAR_EDGE, Mask
from .rule import Rule

# On a line. Fewer kinks are cheaper left to the quadrature, and more would take too long to follow.
LEAST_KINKS, MOST_KINKS = 8, 2**14
# The size of a smooth interval's last Chebyshev terms, over that of f. Much less would take f's
# rounding for kinks.
SMOOTH = 1e-10
# Even a smooth function is rough on intervals wider than this share of their distance from the
# edge, so a bracket that wide is no kink.
WIDEST_KINK = 2.0**-7
NARROWEST = 2.0**-46  # of its position: a step stays rough, so its bracket stops at this width
WIDENING = 16  # of a kink's bracket on the second line, where it is else too narrow to seem rough
MOST_LINES = 8  # across an axis, each in another patch; more would slow a map with many breaks
RULE = Rule(8, 2)
# The first intervals' ends, as shares of a patch's side. They halve towards both edges.
_OCTAVES = OFF_ROUND * 2.0 ** np.arange(np.log2(NEAR_EDGE), 0)
FIRST_CUTS = np.r_[_OCTAVES, 1 - _OCTAVES[::-1]]


def _is_rough(probe: Probe, axis: int, other: float, low: Array, high: Array) -> Mask:
    """Whether f fails to be a polynomial on each interval of a line. NaN and inf do not count."""
    x = probe.f.along(axis, low + (high - low) * ((1 + RULE.nodes[:, None]) / 2), np.array(other))
    last_terms = abs(RULE.weights[1:] @ (x - x[0])).max(axis=0)
    is_rough: Mask = last_terms > SMOOTH * abs(x).max(axis=0) + probe.noise
    return is_rough


def _brackets(probe: Probe, axis: int, other: float) -> Array | None:
    """The brackets of the kinks on one line, or None if there are too many."""
    cuts = probe.f.at_shares(axis, FIRST_CUTS)
    intervals = np.array([cuts[:, :-1].ravel(), cuts[:, 1:].ravel()])
    intervals = intervals[:, _is_rough(probe, axis, other, *intervals)]
    found = [np.empty((2, 0))]
    while intervals.size:
        if intervals.shape[1] > MOST_KINKS:
            return None
        low, high = intervals
        middle = low + (high - low) / 2
        halves = np.array([np.r_[low, middle], np.r_[middle, high]])
        goes_on = _is_rough(probe, axis, other, *halves) & np.tile(high - low > NARROWEST * high, 2)
        found.append(intervals[:, ~goes_on.reshape(2, -1).any(axis=0)])
        intervals = halves[:, goes_on]
    low, high = brackets = np.concatenate(found, axis=1)
    start, stop = probe.f.edges_around(axis, low)
    return brackets[:, high - low < WIDEST_KINK * np.minimum(low - start, stop - high)]


def _on_axis(probe: Probe, axis: int) -> tuple[Array, int]:
    """The cuts on one axis, and the most kinks on a line along it."""
    across = probe.meshes[1 - axis]
    cuts, count = [np.empty(0)], 0
    for patch in across[:: -(-len(across) // MOST_LINES)]:
        first, second = patch.start + (patch.stop - patch.start) * np.array([1, 0.6]) * OFF_ROUND
        if (brackets := _brackets(probe, axis, first)) is None:
            return np.empty(0), MOST_KINKS + 1
        low, high = brackets
        count = max(count, len(low))
        room = WIDENING * (high - low)
        is_straight = _is_rough(probe, axis, second, low - OFF_ROUND * room, high + room)
        if is_straight.sum() >= LEAST_KINKS:
            cuts.append(brackets[:, is_straight].ravel())
    return np.unique(np.concatenate(cuts)), count


class Kinks:
    """A map's kinks, among which its steps count.

    `cuts[axis]` has both ends of the bracket of each straight kink. `number` is the most on a line,
    straight or not, and is above MOST_KINKS if the search gave up. If they `are_many`, the map
    counts as kinked. They `can_be_followed` if they are also few enough to get panels of their own.
    """

    def __init__(self, probe: Probe) -> None:
        x = probe.even.x
        # No kink matters if f ignores an argument, since its isolines are then straight.
        is_ignored = (x == x[:1]).all() or (x == x[:, :1]).all()
        found = [(np.empty(0), 0) if is_ignored else _on_axis(probe, axis) for axis in (0, 1)]
        self.cuts, self.number = [cuts for cuts, _ in found], max(count for _, count in found)
        self.has_cuts = any(map(len, self.cuts))
        self.are_many = self.number >= LEAST_KINKS
        self.can_be_followed = LEAST_KINKS <= self.number <= MOST_KINKS

    def __str__(self) -> str:
        count = f"over {MOST_KINKS:,}" if self.number > MOST_KINKS else f"about {self.number:,}"
        return f"{count} kinks or steps"
