"""Where isolines cross lines of the unit square."""

from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..._native import core
from ..probe.probe import Probe
from ..user_map import UNIT, Index
from .kinks import find_kinks

CALL_COST = 200  # the points that take as long as the overhead of a call of f


class Crossings(NamedTuple):
    """Where f passes its targets along lines, as in the core's tt_crossing."""

    low: Array  # the bracket
    high: Array
    offset: Array  # of the crossing from `low`, which may be a fraction of an ulp
    error: Array  # of that position, from f's rounding
    above: Array  # f's least value above the target: the target itself, unless f jumps there


LOW, HIGH, OFFSET, ERROR = range(4)  # those members' places, where they are stacked in an array


class Sums(NamedTuple):
    """With an entry for each x and patch. Areas are multiplied by UNIT**2."""

    sides: Array  # where f <= x, and where f > x
    error: Array
    unconverged: Array  # the part of the error from panels that never met their tolerance
    next_value: Array  # the least value above x that f was seen to take

    def add_error(self, entry: Index, error: Array) -> None:
        """An entry may be named many times."""
        self.error[...] += np.bincount(entry, error, len(self.error))


class Solver:
    """It counts its work, so that callers can stop in time."""

    def __init__(self, probe: Probe) -> None:
        self.probe, self.kinks = probe, find_kinks(probe)
        self.evaluations = self.panels = 0

    def crossings(
        self,
        axis: int,
        other: Array,
        x: Array,
        edges: Array,
        bracket: Array,
        sums: Sums,
        entry: Index,
    ) -> Crossings:
        """Along flat arrays of lines, in patches with those edges.

        The error includes f's resolution. What the search learns on its way goes to each line's
        entry of the sums.
        """
        probe, undefined = self.probe, np.zeros(len(sums.error))

        def values(rows: Index | slice, position: Array) -> Array:
            self.evaluations += len(position) + CALL_COST
            point = (other[rows], position) if axis else (position, other[rows])
            if np.isnan(y := probe.f.unchecked(*point)).any():
                y, moved = probe.f.beside_nan(*point)
                np.maximum.at(undefined, entry[rows], moved)
            return y

        at_ends = [values(slice(None), end) for end in bracket]
        problems = np.column_stack([*edges, x, *bracket, *at_ends])
        low, high, offset, error, above = core.crossings(values, problems)
        u, v = (other, high) if axis else (high, other)
        resolution = probe.resolution(u, v)[axis]
        # The step from one plateau of rounding to the next is no gap in the law.
        is_rounding = resolution > high - np.nextafter(high, 0)
        above = np.where(is_rounding, x, above)
        np.minimum.at(sums.next_value, entry, above)
        sums.error[...] += UNIT * undefined * UNIT  # a strip along the edge, on either side of x
        return Crossings(low, high, offset, np.maximum(error, resolution), above)
