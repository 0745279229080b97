"""Where a map has kinks or steps that are not listed as breaks, as one that is made from data has.

No quadrature converges quickly across a kink. But those of `np.interp(u, ...)` or of
`values[index(u)]` lie at the same u on every line. So they are found once, and every arc is then
cut at them.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..._base.arguments import Array
from ..probe.lines import OFF_ROUND
from ..probe.probe import Probe
from ..user_map import NEAR_EDGE, Mask

FEW, MOST = 8, 2**14  # on a line: fewer are left to the quadrature, and more are not followed
SMOOTH = 1e-10  # the size of a smooth interval's last Chebyshev terms, over that of f
# A smooth function passes that test on intervals of this share of their distance from the edge.
WIDEST_KINK = 2.0**-7
NARROWEST = 2.0**-46  # of its position: a step is bracketed so closely
WIDENING = 16  # of a kink's bracket, to see it clearly on a second line
MOST_LINES = 8  # across an axis, each in another patch
NODES = (1 - np.cos(np.pi * np.arange(9) / 8)) / 2
TO_LAST_TERMS = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, len(NODES) - 1))[-2:]
_OCTAVES = OFF_ROUND * 2.0 ** np.arange(np.log2(NEAR_EDGE), 0)
FIRST_CUTS = np.r_[_OCTAVES, 1 - _OCTAVES[::-1]]  # shares of a patch's side


class Kinks(NamedTuple):
    """Of a map. A step counts as a kink."""

    cuts: tuple[Array, Array]  # on each axis, both ends of the bracket of each that runs straight
    number: int  # the most on a line, straight or not; above MOST if the search gave up

    def __str__(self) -> str:
        return (
            f"{'over' if self.number > MOST else 'about'} {min(self.number, MOST):,} kinks or steps"
        )

    @property
    def are_many(self) -> bool:
        """Whether areas are costly, so that each must be put to good use."""
        return self.number >= FEW

    @property
    def can_be_followed(self) -> bool:
        """Whether they are many, but few enough for each to get its own panels."""
        return FEW <= self.number <= MOST


def _is_rough(probe: Probe, axis: int, other: float, low: Array, high: Array) -> Mask:
    """Whether f fails to be a polynomial on each interval of a line. NaN and inf do not count."""
    x = probe.f.along(axis, low + (high - low) * NODES[:, None], np.array(other))
    last_terms = abs(TO_LAST_TERMS @ (x - x[0])).max(axis=0)
    is_rough: Mask = last_terms > SMOOTH * abs(x).max(axis=0) + probe.noise
    return is_rough


def _brackets(probe: Probe, axis: int, other: float) -> Array | None:
    """The [end, kink] of a line, by halving every rough interval. None if there are too many."""
    edges, cuts = probe.f.edges[axis], probe.f.at_shares(axis, FIRST_CUTS)
    intervals = np.array([cuts[:, :-1].ravel(), cuts[:, 1:].ravel()])
    intervals = intervals[:, _is_rough(probe, axis, other, *intervals)]
    found = [np.empty((2, 0))]
    while intervals.size:
        if intervals.shape[1] > MOST:
            return None
        low, high = intervals
        middle = low + (high - low) / 2
        halves = np.array([np.r_[low, middle], np.r_[middle, high]])
        goes_on = _is_rough(probe, axis, other, *halves) & np.tile(high - low > NARROWEST * high, 2)
        found.append(intervals[:, ~goes_on.reshape(2, -1).any(axis=0)])
        intervals = halves[:, goes_on]
    low, high = brackets = np.concatenate(found, axis=1)
    after = np.searchsorted(edges, low)
    from_edge = np.minimum(low - edges[after - 1], edges[after] - high)
    return brackets[:, high - low < WIDEST_KINK * from_edge]


def _on_axis(probe: Probe, axis: int) -> tuple[Array, int]:
    """The cuts, and the most kinks on a line."""
    across = probe.meshes[1 - axis]
    cuts, count = [np.empty(0)], 0
    for patch in across[:: -(-len(across) // MOST_LINES)]:
        first, second = patch.start + (patch.stop - patch.start) * np.array([1, 0.6]) * OFF_ROUND
        if (brackets := _brackets(probe, axis, first)) is None:
            return np.empty(0), MOST + 1
        low, high = brackets
        count = max(count, len(low))
        room = WIDENING * (high - low)
        is_straight = _is_rough(probe, axis, second, low - OFF_ROUND * room, high + room)
        if is_straight.sum() >= FEW:
            cuts.append(brackets[:, is_straight].ravel())
    return np.unique(np.concatenate(cuts)), count


def find_kinks(probe: Probe) -> Kinks:
    """A map of one argument has none that matter, since its isolines are straight."""
    x = probe.even.x
    if (x == x[:1]).all() or (x == x[:, :1]).all():
        return Kinks((np.empty(0), np.empty(0)), 0)
    (in_u, count_in_u), (in_v, count_in_v) = _on_axis(probe, 0), _on_axis(probe, 1)
    return Kinks((in_u, in_v), max(count_in_u, count_in_v))
