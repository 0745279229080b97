"""What f shows along lines across a patch, on nodes that crowd towards both of its edges.

Near an edge, ordinary formulas fail: they overflow on the way, divide 0 by 0, or round their
argument, as 1 - u does. Each line is followed outwards from the middle, and is trusted as far as f
keeps its direction and its resolution.

Rounding shows as plateaus: stretches over which f stays the same. Their width is f's resolution. A
discrete map has plateaus too, which are no fault, so most of this module tells the two kinds apart.

Arrays have the shape [node, line].
"""

from collections.abc import Callable
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ..._base.arguments import Array
from ..user_map import HUGE, NUDGE, Index, Mask, UserMap, has_turned

# Tiles start at the first of these distances from 0 at which f is defined. Each is also a node, so
# that the probe has judged the tiles' corners.
REACHES = 2.0 ** np.array([-1074, -1022, -500, -250, -125])
# A map that rounds its argument, as in v - 0.5, still moves between these two distances from 0, and
# never after the second.
BEFORE_ROUNDING, AFTER_ROUNDING = 2.0**-50, 2.0**-60
STALLED = 1e-6  # the least such move, relatively; with less, f has merely reached its limit
OFF_ROUND = 3**-0.5  # keeps nodes off the round numbers, at which maps have their zeros and jumps
DEEP_OCTAVES = 8  # between nodes nearer to 0 than NUDGE, where a thousand octaves must be covered
EDGE_ROUNDING = 1e-7  # the relative error that f may have beside an edge, where terms often cancel
JUMP_BISECTIONS = 20  # with too few, a true overflow is not seen to pass HUGE, and seems a jump

# A plateau's width is given as a share of its distance from the edge.
FINEST_PLATEAU = 2.0**-44  # a narrower plateau is not looked for: almost any formula has those
# A narrower plateau in a patch's middle is rounding, as in (u**-1e-6 - 1) / 1e-6, unless f is a
# whole number there, as floor(1e9 * u) is.
ROUNDING_PLATEAU = 2.0**-18
EARLY_PLATEAU = 2.0**-16  # rounding starts with narrower plateaus, and a cap with a wide one
# A plateau is looked for only over a step in which f should move by so many ulps, and which spans
# so many doubles. Over a shorter step, even an exact f stays the same.
PLATEAU_ULPS, PLATEAU_DOUBLES = 32, 4
PLATEAU_BISECTIONS = 6  # these give a plateau's width to within a factor of 2
# Plateaus of rounding may widen as this power of the distance, as those of 1 - u**4 do. With a
# lower power, that stall would be taken for an atom.
STEEPEST_GROWTH = 4


class Fault(IntEnum):
    """Why a line is not trusted at a node."""

    NONE = 0
    STALL = 1  # f's own rounding has stopped it
    JUMP = 2  # to infinity, as by an overflow on the way
    TURN = 3  # f is not monotone
    NAN = 4


class Mesh:
    """One patch's nodes on one axis: even in the middle, and graded towards both edges.

    `even` is the slice of the evenly spaced nodes, and `middle` the node from which lines are
    followed. `distances` are from the nearer edge. `part` is the slice that the mesh takes up among
    the nodes of all the patches on its axis.
    """

    def __init__(self, start: float, stop: float, first: int, count: int, octaves: int) -> None:
        """`count` nodes are even, and the others `octaves` apart. `part` begins at `first`."""
        even = start + (stop - start) * (np.arange(count) + OFF_ROUND) / count
        even = np.unique(even.clip(start + NUDGE, stop - NUDGE))
        near = np.append(NUDGE, OFF_ROUND * 2.0 ** np.arange(-50, 0, octaves))
        deep = OFF_ROUND * 2.0 ** np.arange(-58, -1070, -DEEP_OCTAVES)
        below = np.unique(start + (near if start else np.r_[REACHES, deep, near]))
        above = np.unique(stop - near)
        below, above = below[below < even[0]], above[above > even[-1]]
        self.start, self.stop, self.nodes = start, stop, np.r_[below, even, above]
        self.even = slice(len(below), len(below) + len(even))
        self.middle = len(below) + (len(even) - 1) // 2
        self.distances = np.minimum(self.nodes - start, stop - self.nodes)
        self.part = slice(first, first + len(self.nodes))


def _bisect(holds: Callable[[Array], Mask], ends: Array, steps: int, by_bits: bool) -> Array:
    """Narrow positive ends[2, bracket], where `holds` is true at the first and not at the second.

    A bracket may span many octaves, so its middle is the middle double, or the geometric mean.
    """
    for _ in range(steps if ends.size else 0):
        middle = (ends.view(np.int64).sum(0) // 2).view(float) if by_bits else np.sqrt(ends).prod(0)
        ends = np.where(holds(middle), [middle, ends[1]], [ends[0], middle])
    return ends


class Lines:
    """f on a mesh's nodes, as x[node, line]. Each line has its position on the other axis."""

    def __init__(self, f: UserMap, axis: int, mesh: Mesh, other: Array, x: Array) -> None:
        self.f, self.axis, self.mesh, self.other, self.x = f, axis, mesh, other, x

    def _at(self, position: Array, line: Index) -> Array:
        """f at one position on each of these lines."""
        return self.f.along(self.axis, position, self.other[line])

    def _jumps(self) -> Mask:
        """The nodes at which f has jumped to infinity from far below the largest double.

        So sqrt(u**-2 - 1) jumps from 1e154. A true overflow, as of u**-2 itself, is no fault.
        """
        infinite, modest = np.isinf(self.x), abs(self.x) < HUGE
        node, line = np.nonzero(infinite[1:] & modest[:-1] | infinite[:-1] & modest[1:])
        at_infinity = node + infinite[node + 1, line]
        before = 2 * node + 1 - at_infinity
        ends = self.mesh.nodes[np.array([before, at_infinity])]
        ends = _bisect(lambda at: np.isfinite(self._at(at, line)), ends, JUMP_BISECTIONS, True)
        jumps = np.zeros(self.x.shape, bool)
        jumps[at_infinity, line] = abs(self._at(ends[0], line)) < HUGE  # the last finite value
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
        ends = np.array([steps[node, line], distances[node]])
        widths[node, line] = _bisect(stays, ends, PLATEAU_BISECTIONS, False)[1]
        return fine, widths

    def _rounded_arguments(self) -> Mask:
        """The lines that stop at 1e-16 from 0: in a discrete map, the one sign of rounding."""
        if self.mesh.start or self.mesh.nodes[-1] < BEFORE_ROUNDING:
            return np.zeros(len(self.other), bool)
        before, after = np.searchsorted(self.mesh.nodes, [BEFORE_ROUNDING, AFTER_ROUNDING])
        return has_stalled(self.x[before], self.x[after - 1], self.x[0])

    def _faults_at_nodes(self, is_rounded: Mask) -> NDArray[np.int8]:
        """The faults that show at a node itself, whatever came before it on the line."""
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

    def read(self) -> tuple[NDArray[np.int8], Array]:
        """Each node's first fault since the middle, and f's resolution there.

        The resolution is the width of the plateaus that rounding leaves, or 0 if there are none.
        """
        mesh, (is_smooth, widths) = self.mesh, self._plateaus()
        is_rounded = self._rounded_arguments() & ~is_smooth[mesh.middle]
        resolution = np.maximum(widths * self._rough_throughout(widths), NUDGE * is_rounded)
        at_nodes = self._faults_at_nodes(is_rounded)
        faults = np.zeros_like(at_nodes)
        # The two ways lead from the far end of the even nodes to each edge.
        for way in np.arange(mesh.even.stop)[::-1], np.arange(mesh.even.start, len(mesh.nodes)):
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
    """The widths of the plateaus that come from rounding, for nodes in order towards an edge.

    Unlike a discrete map's, such plateaus grow out of nothing: on the way from the middle, f is
    first smooth, and then has very narrow ones.
    """
    is_narrow = (widths > 0) & (widths < EARLY_PLATEAU * distances)
    has_begun = np.logical_or.accumulate(np.logical_or.accumulate(is_smooth) & is_narrow)
    return np.where(has_begun, widths, 0)


def _stalls(x: Array, widths: Array, distances: Array) -> Mask:
    """The nodes from which f's rounding has stopped it for good, in order towards an edge.

    A stalled f has the same value at the next node. But so has a capped one, such as
    min(ndtri(1 - u), 5.5), whose cap is a true atom. Only in a stall is the plateau at the node
    before already so wide that the next can have grown to reach the edge.
    """
    share_of_way = widths[:-2] / distances[:-2]
    can_reach_edge = share_of_way > (distances[1:-1] / distances[:-2]) ** STEEPEST_GROWTH
    stalls = np.zeros(x.shape, bool)
    stalls[1:-1] = can_reach_edge & (x[1:-1] == x[2:])
    return stalls


def _first_so_far(faults: NDArray[np.int8]) -> NDArray[np.int8]:
    """Each line's first fault, at its own node and all those after it."""
    has_fault = faults != Fault.NONE
    first = faults[has_fault.argmax(axis=0), np.arange(faults.shape[1])]
    so_far: NDArray[np.int8] = first * np.logical_or.accumulate(has_fault)
    return so_far


def has_stalled(before: Array, after: Array, last: Array) -> Mask:
    """Whether f rounds its argument, from f at BEFORE_ROUNDING, AFTER_ROUNDING and nearest 0."""
    stalled: Mask = (after == last) & (abs(after - before) > STALLED * abs(before))
    return stalled
