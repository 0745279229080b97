"""What was observed: exact values and censored pairs, their counts, and their truncation.

A *pair* is the two ends between which a censored observation lies. Truncation is what could have
been recorded at all: one *region* for every observation, or *bounds* for each. Equal observations
are kept once, with a count, so that a histogram of a million values costs no more than its bins.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._base.arguments import Array
from ..._base.equal_rows import equal_runs
from ..._base.regions import LINE, Region

Index: TypeAlias = NDArray[np.intp] | NDArray[np.bool_] | slice


def take(array: Array, index: Index) -> Array:
    """Some rows of an array. One of a single element stands for every row, and stays as it is."""
    return array if len(array) == 1 else array[index]


class Bounds(NamedTuple):
    """Each observation's own truncation points. A side that all of them share has one element."""

    lows: Array
    highs: Array

    def take(self, index: Index) -> "Bounds":
        """The bounds of some of the observations."""
        return Bounds(take(self.lows, index), take(self.highs, index))

    @property
    def hull(self) -> Region:
        """The one interval from the least low to the greatest high."""
        return ((float(self.lows.min()) + 0.0, float(self.highs.max()) + 0.0),)


class Observations(NamedTuple):
    """Values and pairs are in order, and are repeated only with different bounds."""

    values: Array  # of shape (n,)
    counts: Array  # (n,): how often each value was observed, which need not be whole
    pairs: Array  # (m, 2)
    pair_counts: Array  # (m,)
    region: Region  # if there are bounds, their hull
    bounds: Bounds | None = None  # each side (n + m,) or (1,): the values', and then the pairs'

    @property
    def size(self) -> int:
        """The number of distinct observations."""
        return len(self.values) + len(self.pairs)

    @property
    def total(self) -> float:
        """The number of observations, with their repeats."""
        return float(self.counts.sum() + self.pair_counts.sum())

    @property
    def is_truncated(self) -> bool:
        """Whether an observation could have gone unrecorded."""
        return self.region != LINE or self.bounds is not None

    @property
    def truncated_sides(self) -> tuple[bool, bool]:
        """Whether any observation is truncated below, and whether any is above."""
        if self.bounds is None:
            return math.isfinite(self.region[0][0]), math.isfinite(self.region[-1][1])
        return math.isfinite(self.bounds.lows.max()), math.isfinite(self.bounds.highs.min())

    def shifted(self, origin: float) -> "Observations":
        """The same observations, measured from another origin."""
        return self._replace(
            values=self.values - origin,
            pairs=self.pairs - origin,
            region=tuple((low - origin, high - origin) for low, high in self.region),
            bounds=self.bounds and Bounds(self.bounds.lows - origin, self.bounds.highs - origin),
        )

    def without_bounds(self) -> "Observations":
        """The observations without their own bounds, and so with all equal ones merged."""
        if self.bounds is None:
            return self
        (values,), counts = tally([self.values], self.counts)
        ends, pair_counts = tally(list(self.pairs.T), self.pair_counts)
        return Observations(values, counts, np.column_stack(ends), pair_counts, self.region)

    def rough_values(self) -> tuple[Array, Array]:
        """Values in order and their counts, with a point of each pair standing for it."""
        if not len(self.pairs):
            return self.values, self.counts
        low, high = self.pairs.T
        points = np.where(np.isinf(low), high, np.where(np.isinf(high), low, low / 2 + high / 2))
        known = np.isfinite(points)
        values = np.append(self.values, points[known])
        order = np.argsort(values, kind="stable")
        return values[order], np.append(self.counts, self.pair_counts[known])[order]


def tally(fields: Sequence[Array], counts: Array | None) -> tuple[list[Array], Array]:
    """The distinct rows of some arrays, in order, and their counts. None counts each row once.

    An array of one element stands for every row.
    """
    size = max(map(len, fields)) if len(fields[0]) else 0
    if not size:
        return list(fields), np.empty(0)
    if len(fields) == 1 and counts is None:  # the common case, which needs no indices
        values, repeats = np.unique(fields[0], return_counts=True)
        return [values], repeats.astype(float)
    order, starts = equal_runs([field for field in fields if len(field) == size])
    counts = np.ones(size) if counts is None else counts[order]
    if len(starts) < size:
        order, counts = order[starts], np.add.reduceat(counts, starts)
    return [field[order] if len(field) == size else field for field in fields], counts


def tallied(
    values: Array,
    counts: Array | None,
    pairs: Array,
    pair_counts: Array | None,
    region: Region,
    bounds: Bounds | None,
) -> Observations:
    """Observations from rows in any order, and with any repeats."""
    of_values = bounds.take(slice(len(values))) if bounds else ()
    of_pairs = bounds.take(slice(len(values), None)) if bounds else ()
    (values, *value_sides), counts = tally([values, *of_values], counts)
    (starts, ends, *pair_sides), pair_counts = tally([*pairs.T, *of_pairs], pair_counts)
    if bounds:
        sides = zip(bounds, value_sides, pair_sides, strict=True)
        bounds = Bounds(*(side if len(side) == 1 else np.append(a, b) for side, a, b in sides))
    pairs = np.column_stack([starts, ends])
    return Observations(values, counts, pairs, pair_counts, region, bounds)


def overlaps(region: Region, pairs: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each pair, the index of the first interval that it overlaps, and one past the last."""
    lows, highs = np.array(region).T
    return np.searchsorted(highs, pairs[:, 0], "right"), np.searchsorted(lows, pairs[:, 1])
