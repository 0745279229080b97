"""What f shows along lines across a patch, on nodes that crowd towards both of its edges.

Near an edge, ordinary formulas fail: they overflow on the way, divide 0 by 0, or round their
argument, as 1 - u does. Each line is followed outwards from the middle, and is trusted as far as f
keeps its direction and its resolution.
"""

from enum import IntEnum
from typing import NamedTuple, TypeAlias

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

# A plateau is a stretch over which f stays the same. Widths are over the distance to the edge.
FINEST_PLATEAU = 2.0**-44  # a narrower one is not looked for
# Narrower ones in a patch's middle are rounding, as in (u**-1e-6 - 1) / 1e-6, unless f is a whole
# number there, as floor(1e9 * u) is.
ROUNDING_PLATEAU = 2.0**-18
EARLY_PLATEAU = 2.0**-16  # those of rounding start narrower than this, unlike a cap's
# One is looked for only where f should move by so many ulps, and over so many doubles.
PLATEAU_ULPS, PLATEAU_DOUBLES = 32, 4
PLATEAU_BISECTIONS = 6
STEEPEST_GROWTH = 4  # of a plateau's width, as a power of the distance: that of 1 - u**4


class Fault(IntEnum):
    """Why a line is not trusted at a node."""

    NONE = 0
    STALL = 1
    JUMP = 2
    TURN = 3
    NAN = 4


Faults: TypeAlias = NDArray[np.int8]


class Mesh(NamedTuple):
    """One patch's nodes on one axis: even in the middle, and graded towards both edges."""

    start: float
    stop: float
    nodes: Array
    even: slice  # those that are evenly spaced

    @classmethod
    def of(cls, start: float, stop: float, even_count: int, octaves: int) -> "Mesh":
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
    """f on a mesh's nodes, as x[node, line]. Each line has its position on the other axis."""

    def __init__(self, f: UserMap, axis: int, mesh: Mesh, other: Array, x: Array) -> None:
        self.f, self.axis, self.mesh, self.other, self.x = f, axis, mesh, other, x

    def _at(self, position: Array, line: Index) -> Array:
        return self.f.along(self.axis, position, self.other[line])

    def _jumps(self) -> Mask:
        """The infinities that a line reaches by a jump from far below the largest double."""
        infinite, modest = np.isinf(self.x), abs(self.x) < HUGE
        node, line = np.nonzero(infinite[1:] & modest[:-1] | infinite[:-1] & modest[1:])
        at_infinity = node + infinite[node + 1, line]
        before = 2 * node + 1 - at_infinity
        # Bisect the doubles between the two nodes, to find the last finite value.
        inside, outside = (self.mesh.nodes[k].view(np.int64) for k in (before, at_infinity))
        value = self.x[before, line]
        for _ in range(JUMP_BISECTIONS if len(line) else 0):
            middle = (inside + outside) // 2
            finite = np.isfinite(x := self._at(middle.view(float), line))
            inside, outside = np.where(finite, middle, inside), np.where(finite, outside, middle)
            value = np.where(finite, x, value)
        jumps = np.zeros(self.x.shape, bool)
        jumps[at_infinity, line] = abs(value) < HUGE
        return jumps

    def _least_steps(self) -> Array:
        """From each node, a step over which a smooth f would clearly move."""
        nodes, distances = self.mesh.nodes, self.mesh.distances
        moves, gaps = abs(np.diff(self.x, axis=0)), np.diff(nodes)
        move = np.zeros(self.x.shape)  # the lesser of those to the two neighbouring nodes
        move[1:-1] = np.minimum(moves[1:], moves[:-1])
        gap = np.minimum(np.maximum(np.r_[gaps, 0], np.r_[0, gaps]), DEEP_OCTAVES * distances)
        clear_move = PLATEAU_ULPS * np.maximum(np.finfo(float).eps * abs(self.x), np.spacing(0.0))
        finest = np.maximum(FINEST_PLATEAU * distances, PLATEAU_DOUBLES * np.spacing(nodes))
        steps: Array = np.maximum(finest[:, None], clear_move / move * gap[:, None])
        return steps

    def _plateaus(self) -> tuple[Mask, Array]:
        """Where f moves as finely as doubles can show, and the width of any plateau at a node."""
        nodes, distances = self.mesh.nodes, self.mesh.distances
        inwards = np.where(nodes - self.mesh.start == distances, 1.0, -1.0)
        steps = self._least_steps()
        node, line = np.nonzero(steps < distances[:, None] / 2)

        def stays(step: Array) -> Mask:
            same: Mask = self._at(nodes[node] + inwards[node] * step, line) == self.x[node, line]
            return same

        fine, widths = np.zeros(self.x.shape, bool), np.zeros(self.x.shape)
        still = stays(steps[node, line])
        fine[node, line] = ~still
        node, line = node[still], line[still]
        narrow, wide = steps[node, line], distances[node]
        for _ in range(PLATEAU_BISECTIONS):
            same = stays(step := np.sqrt(narrow) * np.sqrt(wide))
            narrow, wide = np.where(same, step, narrow), np.where(same, wide, step)
        widths[node, line] = wide
        return fine, widths

    def _rounded_arguments(self) -> Mask:
        """The lines that stop at 1e-16 from 0: in a discrete map, the one sign of rounding."""
        if self.mesh.start or self.mesh.nodes[-1] < BEFORE_ROUNDING:
            return np.zeros(len(self.other), bool)
        before, after = np.searchsorted(self.mesh.nodes, [BEFORE_ROUNDING, AFTER_ROUNDING])
        return has_stalled(self.x[before], self.x[after - 1], self.x[0])

    def _faults_at_nodes(self, is_rounded: Mask) -> Faults:
        """Those that show at a node itself, whatever came before it on the line."""
        faults = np.where(np.isnan(self.x), Fault.NAN, self._jumps() * Fault.JUMP).astype(np.int8)
        is_rounded_away = (self.mesh.nodes < NUDGE)[:, None] & is_rounded
        faults[is_rounded_away & (faults == Fault.NONE)] = Fault.STALL
        return faults

    def _rough_throughout(self, widths: Array) -> Mask:
        """The lines whose plateaus are very narrow even at the middle, and so are all rounding."""
        middle = self.mesh.middle
        widest = ROUNDING_PLATEAU * self.mesh.distances[middle]
        is_rough: Mask = (widths[middle] > 0) & (widths[middle] < widest)
        is_rough &= self.x[middle] % 1 != 0
        return is_rough

    def read(self) -> tuple[Faults, Array]:
        """Each node's first fault since the middle, and f's resolution there.

        The resolution is the width of the plateaus that rounding leaves, or 0 if there are none.
        """
        mesh, (is_smooth, widths) = self.mesh, self._plateaus()
        is_rounded = self._rounded_arguments() & ~is_smooth[mesh.middle]
        resolution = np.maximum(widths * self._rough_throughout(widths), NUDGE * is_rounded)
        at_nodes = self._faults_at_nodes(is_rounded)
        faults = np.zeros_like(at_nodes)
        for way in mesh.outwards():
            x, distances = self.x[way], mesh.distances[way, None]
            rounding = _from_rounding(widths[way], is_smooth[way], distances)
            resolution[way] = np.maximum(resolution[way], rounding)

            # A way starts before the middle, so that f has a direction by the time it gets there.
            is_outer_half = way <= mesh.middle if way[-1] == 0 else way >= mesh.middle
            found = at_nodes[way] * is_outer_half[:, None]
            found[_stalls(x, rounding, distances) & (found == Fault.NONE)] = Fault.STALL
            found[has_turned(x, 0, EDGE_ROUNDING) & (found == Fault.NONE)] = Fault.TURN
            outer = way[is_outer_half]
            faults[outer] = np.maximum(faults[outer], _first_so_far(found)[is_outer_half])
        return faults, resolution


def _from_rounding(widths: Array, is_smooth: Mask, distances: Array) -> Array:
    """The widths of those plateaus that come from rounding, for nodes in order towards an edge.

    A discrete map has plateaus too. Those of rounding differ in that they grow out of nothing: on
    the way from the middle, f is first smooth, and then has very narrow ones.
    """
    is_narrow = (widths > 0) & (widths < EARLY_PLATEAU * distances)
    has_begun = np.logical_or.accumulate(np.logical_or.accumulate(is_smooth) & is_narrow)
    return np.where(has_begun, widths, 0)


def _stalls(x: Array, widths: Array, distances: Array) -> Mask:
    """The nodes from which f's rounding has stopped it for good, in the same order.

    f then has the same value at the next node. So it has under a cap, as in min(ndtri(1 - u), 5.5),
    which is a true atom. But in a stall, the plateau at the node before is already so wide that the
    next can have grown to reach the edge.
    """
    share_of_way = widths[:-2] / distances[:-2]
    can_reach_edge = share_of_way > (distances[1:-1] / distances[:-2]) ** STEEPEST_GROWTH
    stalls = np.zeros(x.shape, bool)
    stalls[1:-1] = can_reach_edge & (x[1:-1] == x[2:])
    return stalls


def _first_so_far(faults: Faults) -> Faults:
    """Each line's first fault, at its own node and all those after it."""
    has_fault = faults != Fault.NONE
    first = faults[has_fault.argmax(axis=0), np.arange(faults.shape[1])]
    so_far: Faults = first * np.logical_or.accumulate(has_fault)
    return so_far


def has_stalled(before: Array, after: Array, last: Array) -> Mask:
    """From f before and after its argument would be rounded away, and at the nearest to 0."""
    stalled: Mask = (after == last) & (abs(after - before) > STALLED * abs(before))
    return stalled
