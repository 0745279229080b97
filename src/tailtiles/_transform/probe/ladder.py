"""What f shows along lines across a patch, on nodes that crowd towards both of its edges.

Near an edge, ordinary formulas fail: they overflow on the way, divide 0 by 0, or round their
argument, as 1 - u does. Each line is followed outwards from the middle, and is trusted as far as f
keeps its direction and its resolution.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arguments import Array
from ..user_map import HUGE, NUDGE, Index, Mask, UserMap, has_turned

# Tiles start at the first of these distances from 0 at which f is defined. Each is a node.
REACHES = 2.0 ** np.array([-1074, -1022, -500, -250, -125])
# A map that rounds its argument, as in v - 0.5, moves at the first of these, and not at the second.
BEFORE_ROUNDING, AFTER_ROUNDING = 2.0**-50, 2.0**-60
STALLED = 1e-6  # the relative move that shows it
OFF_ROUND = 3**-0.5  # keeps nodes off the round numbers, at which maps have their zeros and jumps
DEEP_OCTAVES = 8  # between nodes that are nearer to 0 than NUDGE
EDGE_ROUNDING = 1e-7  # the relative error that f may have beside an edge, where terms often cancel
JUMP_BISECTIONS = 20

# A stair is a stretch over which f stays the same. These widths are over the distance to the edge.
FINEST_STAIR = 2.0**-44  # a narrower one is not looked for
ROUNDING_STAIR = 2.0**-18  # narrower ones in a patch's middle are rounding, unless f is whole there
EARLY_STAIR = 2.0**-16  # those of rounding pass through narrower ones as they grow
STAIR_ULPS, STAIR_DOUBLES = 32, 4  # a stair is higher than so many ulps, and wider than so many
STAIR_BISECTIONS = 6
STEEPEST_GROWTH = 4  # of a stair's width, as a power of the distance: that of 1 - u**4


class Fault(IntEnum):
    """Why a line is not trusted at a node."""

    NONE = 0
    STALL = 1
    JUMP = 2
    TURN = 3
    NAN = 4


class Ladder(NamedTuple):
    """One patch's nodes on one axis."""

    start: float
    stop: float
    nodes: Array
    even: slice  # those that are evenly spaced

    @classmethod
    def of(cls, start: float, stop: float, even_count: int, octaves: int) -> "Ladder":
        """With so many even nodes, and so many octaves between the others."""
        even = start + (stop - start) * (np.arange(even_count) + OFF_ROUND) / even_count
        even = np.unique(even.clip(start + NUDGE, stop - NUDGE))
        near = np.append(NUDGE, OFF_ROUND * 2.0 ** np.arange(-50, 0, octaves))
        deep = OFF_ROUND * 2.0 ** np.arange(-58, -1070, -DEEP_OCTAVES)
        below = np.unique(start + (near if start else np.r_[REACHES, deep, near]))
        above = np.unique(stop - near)
        below, above = below[below < even[0]], above[above > even[-1]]
        return cls(
            start, stop, np.r_[below, even, above], slice(len(below), len(below) + len(even))
        )

    @property
    def middle(self) -> int:
        """The node from which lines are followed."""
        return int(self.even.start + self.even.stop - 1) // 2

    @property
    def distances(self) -> Array:
        """From the nearer edge."""
        return np.minimum(self.nodes - self.start, self.stop - self.nodes)

    def outwards(self) -> tuple[Index, Index]:
        """The nodes from the far end of the even ones to each edge."""
        return np.arange(self.even.stop)[::-1], np.arange(self.even.start, len(self.nodes))


class Lines:
    """f on a ladder's nodes, in a column for each position on the other axis."""

    def __init__(self, f: UserMap, axis: int, ladder: Ladder, other: Array, x: Array) -> None:
        self.f, self.axis, self.ladder, self.other, self.x = f, axis, ladder, other, x

    def _at(self, position: Array, line: Index) -> Array:
        return self.f.along(self.axis, position, self.other[line])

    def _jumps(self) -> Mask:
        """The infinities that a line reaches by a jump from far below the largest double."""
        infinite, modest = np.isinf(self.x), abs(self.x) < HUGE
        node, line = np.nonzero(infinite[1:] & modest[:-1] | infinite[:-1] & modest[1:])
        wild = node + infinite[node + 1, line]
        tame = 2 * node + 1 - wild
        inside, outside = (self.ladder.nodes[k].view(np.int64) for k in (tame, wild))
        value = self.x[tame, line]
        for _ in range(JUMP_BISECTIONS if len(line) else 0):
            middle = (inside + outside) // 2
            finite = np.isfinite(x := self._at(middle.view(float), line))
            inside, outside = np.where(finite, middle, inside), np.where(finite, outside, middle)
            value = np.where(finite, x, value)
        jumps = np.zeros(self.x.shape, bool)
        jumps[wild, line] = abs(value) < HUGE
        return jumps

    def _stairs(self) -> tuple[Mask, Array]:
        """Where f moves as finely as doubles can show, and the width of any stair at a node."""
        nodes, distances = self.ladder.nodes, self.ladder.distances
        inwards = np.where(nodes - self.ladder.start == distances, 1.0, -1.0)
        moves, gaps = abs(np.diff(self.x, axis=0)), np.diff(nodes)
        move = np.zeros(self.x.shape)
        move[1:-1] = np.minimum(moves[1:], moves[:-1])
        reach = np.minimum(np.maximum(np.r_[gaps, 0], np.r_[0, gaps]), DEEP_OCTAVES * distances)
        least = np.maximum(FINEST_STAIR * distances, STAIR_DOUBLES * np.spacing(nodes))
        ulps = STAIR_ULPS * np.maximum(np.finfo(float).eps * abs(self.x), np.spacing(0.0))
        steps = np.maximum(least[:, None], ulps / move * reach[:, None])
        node, line = np.nonzero(steps < distances[:, None] / 2)

        def stays(step: Array) -> Mask:
            same: Mask = self._at(nodes[node] + inwards[node] * step, line) == self.x[node, line]
            return same

        fine, widths = np.zeros(self.x.shape, bool), np.zeros(self.x.shape)
        still = stays(steps[node, line])
        fine[node, line] = ~still
        node, line = node[still], line[still]
        narrow, wide = steps[node, line], distances[node]
        for _ in range(STAIR_BISECTIONS):
            same = stays(step := np.sqrt(narrow) * np.sqrt(wide))
            narrow, wide = np.where(same, step, narrow), np.where(same, wide, step)
        widths[node, line] = wide
        return fine, widths

    def _rounded_arguments(self) -> Mask:
        """The lines that stop at 1e-16 from 0: in a discrete map, the one sign of rounding."""
        if self.ladder.start or self.ladder.nodes[-1] < BEFORE_ROUNDING:
            return np.zeros(len(self.other), bool)
        before, after = np.searchsorted(self.ladder.nodes, [BEFORE_ROUNDING, AFTER_ROUNDING])
        return has_stalled(self.x[before], self.x[after - 1], self.x[0])

    def read(self) -> tuple[NDArray[np.int8], Array]:
        """Each node's first fault since the middle, and its grain: the stair that rounding leaves.

        A discrete map has stairs too. Those of rounding differ in that they grow out of nothing:
        on the way from the middle, f is first smooth, and then has very narrow ones. Or else they
        are very narrow even there.
        """
        distances, x = self.ladder.distances[:, None], self.x
        fine, widths = self._stairs()
        middle = self.ladder.middle
        is_rough = (widths[middle] > 0) & (widths[middle] < ROUNDING_STAIR * distances[middle])
        grain = widths * (is_rough & (x[middle] % 1 != 0))
        own = np.where(np.isnan(x), Fault.NAN, self._jumps() * Fault.JUMP).astype(np.int8)
        faults = np.zeros_like(own)
        rounded = self._rounded_arguments() & ~fine[middle]
        own[(self.ladder.nodes < NUDGE)[:, None] & rounded & (own == 0)] = Fault.STALL
        for way in self.ladder.outwards():
            half = way <= middle if way[-1] == 0 else way >= middle
            width, d, found = widths[way], distances[way], own[way] * half[:, None]
            if width.any():
                early = (
                    np.logical_or.accumulate(fine[way]) & (width > 0) & (width < EARLY_STAIR * d)
                )
                width = width * np.logical_or.accumulate(early)
                grain[way] = np.maximum(grain[way], width)
                # The last stair reaches the edge. It follows one that is nearly as wide as can be.
                coarse = width[:-2] / d[:-2] > (d[1:-1] / d[:-2]) ** STEEPEST_GROWTH
                stalls = coarse & (width[:-2] > 0) & (x[way[1:-1]] == x[way[2:]])
                found[1:-1][stalls & (found[1:-1] == 0)] = Fault.STALL
            found[has_turned(x[way], 0, EDGE_ROUNDING) & (found == 0)] = Fault.TURN
            first = found[np.argmax(found > 0, axis=0), np.arange(len(self.other))]
            since = (first * np.logical_or.accumulate(found > 0))[half]
            faults[way[half]] = np.maximum(faults[way[half]], since)
        return faults, np.maximum(grain, NUDGE * rounded)


def has_stalled(before: Array, after: Array, last: Array) -> Mask:
    """From f before and after its argument would be rounded away, and at the nearest to 0."""
    stalled: Mask = (after == last) & (abs(after - before) > STALLED * abs(before))
    return stalled
