"""Points on isolines: where they cross lines of the unit square, and where their arcs are cut.

The isoline of x is the curve on which f = x. Along a line in one patch f is monotone, so there is
one crossing, which the core's root-finder brackets. One call of f serves all the lines at once.
Crossings are an array[member, line], whose members are those of the core's tt_crossing.

An arc is the part of an isoline that crosses a column of the square, from one side or edge to
another. On it u is a monotone function of v. Points are placed by t, the logit of v's position
between the arc's ends. That resolves a singularity at either end, and an arc that spans hundreds of
decades. With the ends v0 and v1,

    v = v0 + (v1 - v0) / (1 + exp(-t)).
"""

from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..._base.ranges import expand_ranges
from ..._native import core
from ..probe.probe import Probe
from ..user_map import ZOOM, Index, Mask
from .kinks import Kinks

# The points that take as long as the overhead of a call of f. Without it, many small calls would
# not count against the budget.
CALL_COST = 200
# A crossing lies in the bracket from LOW to HIGH, at LOW + OFFSET. The offset may be a fraction of
# an ulp. ERROR is what f's rounding may do to that position.
LOW, HIGH, OFFSET, ERROR = range(4)
# The first panels' ends, in t. They widen outwards, as far as doubles reach. A single panel would
# have no nodes near the middle of the arc, where most of its area lies.
FIRST_CUTS = np.array([-750, -324, -108, -36, -12, -4, 0, 4, 12, 36, 108, 324, 750.0])


class Sums:
    """Areas so far, times ZOOM**2, with an entry for each pair of a value of x and a patch."""

    def __init__(self, x: Array) -> None:
        self.x = x  # of each entry
        self.sides = np.zeros((2, len(x)))  # the areas where f <= x, and where f > x
        # `unconverged` is the part of the error from panels that never met their tolerance.
        self.error, self.unconverged = np.zeros((2, len(x)))
        self.next_value = np.full(len(x), np.inf)  # x, unless f was only ever seen to jump over it

    def by_entry(self, entry: Index, values: Array | Mask) -> Array:
        """The values' total for each entry. An entry may be named many times."""
        return np.bincount(entry, values, len(self.x)).astype(float, copy=False)


class Solver:
    """Finds crossings. It counts f's evaluations and the quadrature's panels, for the budgets."""

    def __init__(self, probe: Probe) -> None:
        self.probe, self.kinks = probe, Kinks(probe)
        self.evaluations = self.panels = 0

    def crossings(self, axis: int, other: Array, bracket: Array, sums: Sums, entry: Index) -> Array:
        """Where f passes each entry's x, within bracket[end, line] along one axis.

        Each line lies at `other` on the other axis. The error includes f's resolution. Any jump or
        NaN that the search meets is noted in the line's entry of the sums.
        """
        probe, x, undefined = self.probe, sums.x[entry], np.zeros(len(sums.x))

        def values(rows: Index | slice, position: Array) -> Array:
            self.evaluations += len(position) + CALL_COST
            point = (other[rows], position) if axis else (position, other[rows])
            if np.isnan(y := probe.f.unchecked(*point)).any():
                y, moved = probe.f.beside_nan(*point)
                np.maximum.at(undefined, entry[rows], moved)
            return y

        at_ends = [values(slice(None), end) for end in bracket]
        problems = np.column_stack([*probe.f.edges_around(axis, bracket[0]), x, *bracket, *at_ends])
        low, high, offset, error, above = core.crossings(values, problems)
        u, v = (other, high) if axis else (high, other)
        resolution = probe.resolution(u, v)[axis]
        # The step from one plateau of rounding to the next is no gap in the law.
        is_rounding = resolution > high - np.nextafter(high, 0)
        np.minimum.at(sums.next_value, entry, np.where(is_rounding, x, above))
        sums.error += ZOOM * undefined * ZOOM  # a strip along the edge, on either side of x
        return np.array([low, high, offset, np.maximum(error, resolution)])


class Arcs(NamedTuple):
    """Arrays with a last axis for the arcs. A range has its two ends on the first axis."""

    entry: Index  # of the sums, which has the arc's x and takes its areas
    is_above_first: Index  # 1 if f > x at the lower u, and otherwise 0
    u: Array  # the range of the arc's column, in which f is trusted
    v: Array  # the arc's own range
    overhang: Array  # the length in v beyond each end, over which the arc is taken to go straight
    overhang_error: Array  # [end, edge in u]: that length's error, if the arc ends on that edge


class Points(NamedTuple):
    """Points on arcs, in order along each arc."""

    arc: Index
    t: Array
    u: Array  # [member of a crossing, point]

    def ends(self, arc_count: int) -> Index:
        """The first and the last point of each arc."""
        every = np.arange(arc_count)
        first, after = np.searchsorted(self.arc, every), np.searchsorted(self.arc, every, "right")
        return np.array([first, after - 1])


def _cuts_between(cuts: Array, low: Array, high: Array) -> tuple[Index, Array]:
    """The ordered cuts that lie inside each range: the range's index, and the cut."""
    first = np.searchsorted(cuts, low, "right")
    counts = np.maximum(np.searchsorted(cuts, high) - first, 0)
    owner, index = expand_ranges(first, counts)
    return owner, cuts[index]


class Isolines:
    """Finds points on some arcs."""

    def __init__(self, solver: Solver, arcs: Arcs, sums: Sums) -> None:
        self.solver, self.arcs, self.sums = solver, arcs, sums
        self.widths = arcs.v[1] - arcs.v[0]
        # At each end, the size of t from which v is within an ulp of that end.
        self.last_t = np.maximum(np.log(self.widths) - np.log(np.spacing(arcs.v)), 0)

    def v_at(self, arc: Index, t: Array) -> tuple[Array, Array]:
        """v, and ZOOM times its slope in t."""
        odds, width = np.exp(-abs(t)), self.widths[arc]
        from_end = width * (odds / (1 + odds))
        v = np.where(t < 0, self.arcs.v[0, arc] + from_end, self.arcs.v[1, arc] - from_end)
        return v, ZOOM * width * odds / (1 + odds) ** 2

    def u_at(self, arc: Index, v: Array, bracket: Array) -> Array:
        """The crossings[member, ...] in u of arcs at v, within bracket[end, ...]."""
        entry = np.broadcast_to(self.arcs.entry[arc], v.shape).ravel()
        bracket = np.broadcast_to(bracket, (2, *v.shape)).reshape(2, -1)
        return self.solver.crossings(0, v.ravel(), bracket, self.sums, entry).reshape(4, *v.shape)

    def _points_at(self, arc: Index, t: Array) -> Points:
        return Points(arc, t, self.u_at(arc, self.v_at(arc, t)[0], self.arcs.u[:, arc]))

    def _t_at(self, arc: Index, v: Array) -> Array:
        start, stop = self.arcs.v[:, arc]
        t = np.log(v - start) - np.log(stop - v)
        inside: Array = t.clip(-self.last_t[0, arc], self.last_t[1, arc])
        return inside

    def first_points(self) -> Points:
        """The points at FIRST_CUTS, as far out on each arc as doubles can tell them apart."""
        t = FIRST_CUTS.clip(-self.last_t[0, :, None], self.last_t[1, :, None])
        arc, cut = np.nonzero(np.diff(t, prepend=-np.inf))
        return self._points_at(arc, t[arc, cut])

    def _at_kinks_in_u(self, u_range: Array) -> Points:
        """The points at which the arcs cross kinks in u. Here u is given, and v is sought."""
        arc, u = _cuts_between(self.solver.kinks.cuts[0], *u_range)
        entry, exact = self.arcs.entry[arc], np.zeros(len(u))
        v = self.solver.crossings(1, u, self.arcs.v[:, arc], self.sums, entry)
        # An error in v moves the arc, as far as the next kink.
        to_next = np.where(np.diff(arc, append=-1) == 0, np.diff(u, append=0), 0)
        self.sums.error += self.sums.by_entry(entry, (ZOOM * v[ERROR]) * (ZOOM * to_next))
        return Points(arc, self._t_at(arc, v[LOW] + v[OFFSET]), np.array([u, u, exact, exact]))

    def with_kinks(self, points: Points) -> Points:
        """The given points, joined by those at which the arcs cross the map's kinks."""
        first_u, last_u = u_ends = points.u[LOW, points.ends(len(self.widths))]
        arc, v = _cuts_between(self.solver.kinks.cuts[1], *self.arcs.v)
        in_v = self._points_at(arc, self._t_at(arc, v))
        in_u = self._at_kinks_in_u(np.sort(u_ends, axis=0))
        every = Points(*(np.concatenate(k, axis=-1) for k in zip(points, in_v, in_u, strict=True)))
        # Along a step one coordinate stays the same, so the order must come from both.
        progress = every.t + np.sign(last_u - first_u)[every.arc] * every.u[LOW]
        order = np.lexsort((progress, every.arc))
        return Points(every.arc[order], every.t[order], every.u[:, order])
