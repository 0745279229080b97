"""Where isolines cross lines of the unit square, and the sums that the areas are added to.

The isoline of x is the curve on which f = x. Along a line in one patch f is monotone, so there is
one crossing, which the core's root-finder brackets. One call of f serves all the lines at once.

Crossings are an array[member, line], whose members are those of the core's tt_crossing.
"""

import numpy as np

from ..._base.arguments import Array
from ..._native import core
from ..probe.probe import Probe
from ..user_map import ZOOM, Index, Mask
from .kinks import find_kinks

# The points that take as long as the overhead of a call of f. Without it, many small calls would
# not count against the budget.
CALL_COST = 200
# A crossing lies in the bracket from LOW to HIGH, at LOW + OFFSET. The offset may be a fraction of
# an ulp. ERROR is what f's rounding may do to that position.
LOW, HIGH, OFFSET, ERROR = range(4)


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
        self.probe, self.kinks = probe, find_kinks(probe)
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
