"""The areas of the unit square on which f is below and above given values.

They are kept apart for each patch, so that a valley between two modes is no difference of halves.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array
from ..._base.chunks import chunks
from ..probe.margins import Margins
from ..probe.probe import Probe
from ..user_map import UNIT, Index
from .isolines import Arcs, Quadrature
from .limits import Limits
from .solver import Solver, Sums

AT_ONCE, COLUMNS_AT_ONCE = 128, 2**16  # values of x; and pairs of one with a column
KINKED_PIECES = 2**11  # that an arc with many kinks is soon cut into
TINY = float(np.finfo(float).tiny)
KEPT_NUMBERS = 2**19
MINOR = 2.0**-70  # a column is left out where its area is this small a share of the smaller side
LEAST_DISTANCE = 1e-300  # from 0, within which values may have underflowed
ATOM = 16  # times its error, which a probability at a single value must exceed


class Split(NamedTuple):
    """What values of x make of the square. Areas are multiplied by UNIT**2."""

    error: Array  # of the quadrature, and from f's rounding
    unconverged: Array  # the part of that from panels that never met their tolerance
    in_margins: Array  # the area there whose side is in doubt
    next_value: Array  # above x, if f was seen to jump over x wherever it passes it; or else x
    below: Array  # with a last axis for the patches
    above: Array


class Amount(NamedTuple):
    """Probabilities times UNIT**2, and estimates of their errors."""

    value: Array
    error: Array


def log_ratio(value: Array, mass: float) -> Array:
    """It is finite where the ratio underflows."""
    ratio = value / mass
    if (is_normal := ratio >= TINY).all():
        return np.log(ratio)
    return np.where(is_normal, np.log(ratio), np.log(value) - np.log(mass))


def just_below(x: Array) -> Array:
    """The value up to which areas leave out x itself. NaN stands for one below -inf."""
    return np.where(x == -np.inf, np.nan, np.nextafter(x, -np.inf))


class Areas:
    """A value's areas depend on it alone, and never on the others that it is asked for with."""

    def __init__(self, probe: Probe) -> None:
        self.probe, self.margins = probe, Margins(probe)
        self.limits = Limits(self.margins)
        self.ranges = ranges = probe.trusted_columns()
        self.corners = probe.f(ranges[0, :, None], ranges[1, None, :])
        index = probe.f.patches_of(ranges[:, 0])
        self.edges = np.array([[e[k], e[k + 1]] for e, k in zip(probe.f.edges, index, strict=True)])
        shape = tuple(len(edges) - 1 for edges in probe.f.edges)
        self.patch, self.patch_count = np.ravel_multi_index(index, shape), shape[0] * shape[1]
        # A patch's columns stand for its margins too.
        outermost = np.diff(self.patch, prepend=-1), np.diff(self.patch, append=-1)
        self.v_limits = np.where(outermost, self.edges[1], ranges[1])
        self.heights = UNIT * (self.edges[0, 1] - self.edges[0, 0])
        self.areas = self.heights * (UNIT * (self.v_limits[1] - self.v_limits[0]))
        self.solver = Solver(probe)
        self.kinks = self.solver.kinks
        self._kept: dict[int, Array] = {}

    def _add_crossed(self, x: Array, column: Index, total: Index, sums: Sums) -> None:
        """The points at which the isoline meets a column's two edges in u cut it in three."""
        is_above, (first, last) = self.corners[..., column] > x, self.ranges[1][:, column]
        cuts = np.zeros((4, 2, len(x)))  # low, high, offset and slack, on each edge
        cuts[:2] = first
        edge, k = np.nonzero(is_above[:, 0] != is_above[:, 1])
        own = column[k]
        u, edges, bracket = self.ranges[0, edge, own], self.edges[1][:, own], self.ranges[1][:, own]
        found = self.solver.crossings(1, u, x[k], edges, bracket, sums, total[k])
        cuts[:, edge, k] = found[:4]
        start, stop = self.v_limits[:, column]
        cuts[2] = np.where(is_above[:, 0] == is_above[:, 1], start - first, cuts[2])

        # In order along v: the column's start, the two cuts, and its stop.
        earlier = ((cuts[0, 1] - cuts[0, 0]) + (cuts[2, 1] - cuts[2, 0]) < 0).astype(np.intp)
        every, none = np.arange(len(x)), np.zeros(len(x))
        ends = np.stack(
            [
                [first, first, start - first, none],
                cuts[:, earlier, every],
                cuts[:, 1 - earlier, every],
                [last, last, stop - last, none],
            ],
            axis=1,
        )
        low, high, offset, slack = ends
        widths = UNIT * np.diff(low, axis=0) + UNIT * np.diff(offset, axis=0)
        has_passed = np.array([[none, earlier == e, none + 1] for e in (0, 1)], bool)
        sides = np.where(has_passed, is_above[:, 1:], is_above[:, :1])  # [edge, piece]
        is_arc = (sides[0] != sides[1]) & (high[:-1] < low[1:])

        # Any other piece is on one side, or else so narrow that it is shared between both.
        areas, size = np.where(is_arc, 0, widths) * self.heights[column], len(sums.error)
        share = sides.mean(axis=0)
        for side, part in enumerate((1 - share, share)):
            sums.sides[side] += np.bincount(total, (areas * part).sum(axis=0), size)
        upright = (slack[1:3] * ~(is_arc[:2] | is_arc[1:])).max(axis=0)
        sums.error[...] += np.bincount(total, UNIT * upright * self.heights[column], size)

        piece, k = np.nonzero(is_arc)
        if len(k):
            both = piece + np.arange(2)[:, None]
            on_edge = np.array([none, earlier, 1 - earlier, none])[both, k][:, None]
            arcs = Arcs(
                x[k],
                total[k],
                sides[0, piece, k].astype(np.intp),
                self.edges[0][:, column[k]],
                self.edges[1][:, column[k]],
                self.ranges[0][:, column[k]],
                np.array([high[piece, k], low[piece + 1, k]]),
                np.array([(high - low - offset)[piece, k], offset[piece + 1, k]]),
                slack[both, k][:, None] * (on_edge == np.arange(2)[:, None]),
            )
            Quadrature(self.solver, arcs, sums).run()

    def _compute(self, x: Array) -> Array:
        """A row for each x: the members of Split, side by side."""
        size = len(x) * self.patch_count
        total = np.arange(len(x))[:, None] * self.patch_count + self.patch
        least, most = self.corners.min(axis=(0, 1)), self.corners.max(axis=(0, 1))
        is_below, is_above = most <= x[:, None], ~(least <= x[:, None])
        sides = [
            np.bincount(total.ravel(), (m * self.areas).ravel(), size) for m in (is_below, is_above)
        ]
        sums = Sums(np.array(sides), np.zeros(size), np.zeros(size), np.full(size, np.inf))
        is_minor = self.areas < MINOR * UNIT**2
        for columns in ~is_minor, is_minor:
            k, column = np.nonzero(~is_below & ~is_above & columns)
            matters = self.areas[column] > MINOR * sums.sides.min(axis=0)[total[k, column]]
            if matters.any():
                k, column = k[matters], column[matters]
                self._add_crossed(x[k], column, total[k, column], sums)
        below, above, error, unconverged, next_value = (
            each.reshape(len(x), -1) for each in (*sums.sides, *sums[1:])
        )
        next_value = np.where(
            below > 0, next_value, np.maximum(self.limits.least.ravel(), x[:, None])
        ).min(axis=1)
        in_columns = np.where(is_above, least, np.inf).min(axis=1, initial=np.inf)
        next_value = np.minimum(next_value, in_columns)
        in_margins = self.limits.area_across(x)
        return np.column_stack(
            [error.sum(axis=1), unconverged.sum(axis=1), in_margins, next_value, below, above]
        )

    @property
    def at_once(self) -> int:
        """The values of x whose arrays are of a fair size."""
        pieces = len(self.patch) + sum(map(len, self.kinks.cuts))
        return max(COLUMNS_AT_ONCE // max(pieces, KINKED_PIECES * self.kinks.are_many, 1), 1)

    def cost(self, x: Array) -> float:
        """About the evaluations of f that the areas at all these values take, judged by a few."""
        before, few = self.solver.evaluations, np.quantile(x, [0.1, 0.4, 0.6, 0.9], method="lower")
        self._compute(few)
        return (self.solver.evaluations - before) * len(x) / len(few)

    def split(self, x: Array) -> Split:
        """At an array of any shape."""
        keys, back = np.unique((x + 0.0).view(np.int64), return_inverse=True)
        kept, rows = self._kept, np.empty((len(keys), 4 + 2 * self.patch_count))
        missing = []
        for k, key in enumerate(keys.tolist()):
            if (row := kept.get(key)) is None:
                missing.append(k)
            else:
                rows[k] = row
        for part in chunks(len(missing), min(AT_ONCE, self.at_once)):
            some = missing[part]
            rows[some] = new = self._compute(keys[some].view(float))
            if len(kept) * (rows.shape[1] + 20) > KEPT_NUMBERS:
                kept = self._kept = {}
            kept.update(zip(keys[some].tolist(), new, strict=True))
        rows = rows[back.reshape(x.shape)]
        error, unconverged, in_margins, next_value = np.moveaxis(rows[..., :4], -1, 0)
        return Split(
            error, unconverged, in_margins, next_value, *np.split(rows[..., 4:], 2, axis=-1)
        )

    def between(self, a: Array, b: Array) -> tuple[Amount, Array]:
        """P(a < X <= b) for flat arrays, and the size of the terms that it is a difference of."""
        found = np.zeros((3, len(a)))
        for some in chunks(len(a), self.at_once):
            s = self.split(np.array([a[some], b[some]]))
            is_low = s.below[1] <= s.above[0]
            larger, smaller = np.where(is_low, s.below[::-1], s.above)
            is_empty = b[some] < s.next_value[0]
            value, terms = np.maximum(larger - smaller, 0).sum(axis=1), larger.sum(axis=1)
            error = s.error.sum(axis=0) + np.spacing(terms) * (terms > 0)
            found[:, some] = np.where(is_empty, 0, [value, error, terms])
            found[1, some] += s.in_margins.sum(axis=0)
        return Amount(found[0], found[1]), found[2]

    def atoms(self, x: Array) -> Amount:
        """The probability of each x itself. One that is within the noise counts as none."""
        (value, error), _ = self.between(just_below(x), x)
        is_atom = value > ATOM * error
        if is_atom.any():  # nor is it one where a density has only been rounded to few doubles
            near = np.maximum(ATOM * np.spacing(abs(x[is_atom])), LEAST_DISTANCE)
            around = self.between(x[is_atom] - near, x[is_atom] + near)[0].value
            is_atom[is_atom] = ~(around > 2 * value[is_atom]) | np.isinf(x[is_atom])
        return Amount(value * is_atom, error * is_atom)
